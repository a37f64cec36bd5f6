"""Allocating memory for many tensors at once.

Page faults on fresh 4 KiB pages cost more than decoding into them, and NumPy asks Linux for huge
pages only from 4 MiB up. So medium-sized tensors share one mapping of huge pages. Each starts on a
page boundary, and releases its own pages when it is freed.
"""

import mmap
import sys
import weakref
from contextlib import suppress

import numpy as np

from ..support.arrays import Array

_MEDIUM_SIZES = range(2**17, 2**22)
_MIN_MAPPING_BYTES = 2**23


def empty_buffers(sizes: list[int]) -> list[Array]:
    """Allocate an uninitialised byte array for each size."""
    medium = [size for size in sizes if size in _MEDIUM_SIZES]
    if sum(medium) < _MIN_MAPPING_BYTES or not (mapped := _on_huge_pages(medium)):
        return [np.empty(size, np.uint8) for size in sizes]
    remaining = iter(mapped)
    return [next(remaining) if n in _MEDIUM_SIZES else np.empty(n, np.uint8) for n in sizes]


if sys.platform == "linux":

    def _on_huge_pages(sizes: list[int]) -> list[Array] | None:
        rooms = [size + -size % mmap.PAGESIZE for size in sizes]
        try:
            mapping = mmap.mmap(-1, sum(rooms), mmap.MAP_PRIVATE)
            mapping.madvise(mmap.MADV_HUGEPAGE)
        except (OSError, AttributeError):  # the kernel or this Python was built without them
            return None
        buffers, start = [], 0
        for size, room in zip(sizes, rooms, strict=True):
            # Every view of this array keeps it alive, since its own base is no array.
            buffers.append(np.frombuffer(mapping, np.uint8, size, start))
            weakref.finalize(buffers[-1], _release, mapping, start, room).atexit = False
            start += room
        return buffers

    def _release(mapping: mmap.mmap, start: int, size: int) -> None:
        with suppress(OSError):  # locked pages stay until the whole mapping goes
            mapping.madvise(mmap.MADV_DONTNEED, start, size)

else:

    def _on_huge_pages(sizes: list[int]) -> list[Array] | None:
        return None
