"""Seeking: finding the block that holds a given byte of the decompressed data."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import IO, NamedTuple

from .index import Indexes
from .pieces import check_kind, read_fully
from .records import DATA, END, MARK, Head, Kind, Record, Walk

# A checkpoint is saved after this many bytes of data or this many records, whichever comes first.
_BYTES_APART, _RECORDS_APART = 2**20, 16


class Found(NamedTuple):
    """The block that holds the target position, or else the end of the file."""

    start: int  # the block's position in the decompressed data
    walk: Walk  # stands just before the block's record, and so does the file
    target: int  # or the end of the data, if that comes first


class Atlas:
    """Maps positions to blocks, by skipping from head to head and by using the streams' indexes.

    A position counts bytes of decompressed data. An offset counts bytes of the compressed file,
    from where the file stood when the atlas was made.

    Checkpoints make later seeks quick: `_walks[i]` is a walk that stands at the position
    `_positions[i]`, and the positions are strictly increasing.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._origin, self._read = file, file.tell(), partial(read_fully, file)
        self._indexes = Indexes(file, self._origin)
        self._positions, self._walks = [0], [Walk()]

    def find(self, target: int, size_of_text: Callable[[Record, int], int]) -> Found:
        """Walk from the nearest checkpoint at or before `target` to the block that holds it.

        The size of a text block in UTF-8 is not in its head. `size_of_text(record, distance)` must
        return it, where `distance` is from the start of the block to the target.
        """
        nearest = bisect_right(self._positions, target) - 1
        position, walk = self._positions[nearest], self._walks[nearest].copy()
        remembered, records = position, 0
        asked = None  # the start of the last stream whose index was consulted
        while head := self._head(walk):
            if head.tag == MARK and head.header.kind == Kind.BYTES and asked != walk.start:
                asked = walk.start
                if shortcut := self._indexes.shortcut(walk, target - position):
                    walk, skipped = shortcut
                    position += skipped
                continue
            if position - remembered >= _BYTES_APART or records >= _RECORDS_APART:
                self._remember(position, walk)
                remembered, records = position, 0
            size = head.symbols if head.tag == DATA else 0
            if size and head.header.kind == Kind.TEXT:
                size = size_of_text(walk.copy().take(head, self._read), target - position)
            if position + size > target:
                self._go_to(walk.offset)
                return Found(position, walk, target)
            self._pass(head, walk)
            position, records = position + size, records + 1
        return Found(position, walk, position)

    def _head(self, walk: Walk) -> Head | None:
        self._go_to(walk.offset)
        if head := walk.head(self._read):
            check_kind(head.header)
        return head

    def _pass(self, head: Head, walk: Walk) -> None:
        if head.tag == END:
            walk.take(head, self._read)
        else:
            self._go_to(head.payload_end)
            walk.pass_over(head, self._read)

    def _remember(self, position: int, walk: Walk) -> None:
        after = bisect_right(self._positions, position)
        if self._positions[after - 1] == position:
            self._walks[after - 1] = walk.copy()
        else:
            self._positions.insert(after, position)
            self._walks.insert(after, walk.copy())

    def _go_to(self, offset: int) -> None:
        self._file.seek(self._origin + offset)
