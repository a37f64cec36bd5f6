"""Reading tensors from a compressed safetensors file."""

import weakref
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any, Self

from ..container.api import BaseLike
from ..container.bases import opened_base
from ..container.cores import thread_count
from ..container.ranges import RangeReader
from ..container.safetensors_header import SafetensorsHeader, TensorEntry, read_header
from ..errors import PrefixCodeError, quoted
from ..support.files import Source, naming, reading
from .frameworks import maker_for
from .memory import empty_buffers


def load_file(
    path: Source, framework: str = "pt", *, base: BaseLike | None = None
) -> dict[str, Any]:
    """Load all the tensors of a compressed safetensors file.

    Args:
        path: A path, or a seekable binary file object.
        framework: "pt" for PyTorch tensors, on the CPU, or "np" for NumPy arrays.
        base: The base that the file was saved or compressed with, if any.

    Returns:
        A dict from name to tensor, in file order. Each tensor has its own writable memory.

    Raises:
        CorruptDataError: The file is damaged, or is not a compressed safetensors file.
        PrefixCodeError: The base is missing or wrong.
        ImportError: The framework is "pt", and PyTorch is not installed.
    """
    with safe_open(path, framework, base=base) as file:
        return file._get_all()  # noqa: SLF001


class safe_open:
    """Open a compressed safetensors file, to load tensors one at a time.

    Only the blocks that contain a requested tensor are decompressed. Use it in a `with` block,
    which closes the file. It can be shared between threads, and between forked processes if it was
    opened by path.

    Up to 128 MiB of partly read blocks are cached. For a larger model whose tensors are far smaller
    than a block (2 MiB), reading in file order is faster.

    Args:
        path: A path, or a seekable binary file object.
        framework: "pt" for PyTorch tensors, on the CPU, or "np" for NumPy arrays.
        base: The base that the file was saved or compressed with, if any.

    Raises:
        CorruptDataError: The file is damaged, or is not a compressed safetensors file.
        PrefixCodeError: The base is missing or wrong.
        ImportError: The framework is "pt", and PyTorch is not installed.
    """

    def __init__(
        self, path: Source, framework: str = "pt", *, base: BaseLike | None = None
    ) -> None:
        self._path, self._make = path, maker_for(framework)
        with ExitStack() as owned, naming(path):
            file, earlier = (
                owned.enter_context(reading(path)),
                owned.enter_context(opened_base(base)),
            )
            reader = RangeReader(file, thread_count(None), earlier)
            self._header = _header_of(reader)
            self._reader: RangeReader | None = reader
            self._close = weakref.finalize(self, owned.pop_all().close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._reader = None
        self._close()

    def keys(self) -> list[str]:
        """The names of the tensors, sorted."""
        return sorted(self._header.tensors)

    def metadata(self) -> dict[str, str] | None:
        """The dict of strings that was saved with the tensors, or None."""
        return None if self._header.metadata is None else dict(self._header.metadata)

    def get_tensor(self, name: str) -> Any:
        """Decompress one tensor into newly allocated memory.

        Args:
            name: One of `keys()`.
        """
        return self._load([self._entry(name)])[0]

    def get_slice(self, name: str) -> "TensorSlice":
        """A lazy view of a tensor, with the methods `get_shape()` and `get_dtype()`.

        Index it to load part of the tensor. Only the rows that the first index spans are
        decompressed.

        Args:
            name: One of `keys()`.
        """
        return TensorSlice(self._entry(name), lambda entry: self._load([entry])[0])

    def _get_all(self) -> dict[str, Any]:
        entries = self._header.tensors
        return dict(zip(entries, self._load(list(entries.values())), strict=True))

    def _entry(self, name: str) -> TensorEntry:
        with naming(self._path):
            if name not in self._header.tensors:
                raise PrefixCodeError(f"there is no tensor {quoted(name)}; keys() lists them")
        return self._header.tensors[name]

    def _load(self, entries: Sequence[TensorEntry]) -> list[Any]:
        """Load tensors that are adjacent in the file, in one read."""
        with naming(self._path):
            if (reader := self._reader) is None:
                raise PrefixCodeError("the file is closed")
            buffers = empty_buffers([entry.end - entry.start for entry in entries])
            if entries:
                reader.read_into(entries[0].start, buffers)
            return list(map(self._make, entries, buffers))


class TensorSlice:
    """A tensor that is loaded only when it is indexed. `safe_open.get_slice` returns it."""

    def __init__(self, entry: TensorEntry, load: Callable[[TensorEntry], Any]) -> None:
        self._entry, self._load = entry, load

    def get_shape(self) -> list[int]:
        """The shape in the safetensors header."""
        return list(self._entry.shape)

    def get_dtype(self) -> str:
        """The dtype in the safetensors header, such as "BF16"."""
        return self._entry.dtype

    def __getitem__(self, index: Any) -> Any:
        entry, indices = self._entry, index if isinstance(index, tuple) else (index,)
        has_rows = entry.shape and entry.end > entry.start and entry.dtype != "F4"
        if has_rows and indices:
            first, rest, rows = indices[0], indices[1:], range(entry.shape[0])
            if type(first) is int and -len(rows) <= first < len(rows):
                return self._rows(rows[first], rows[first] + 1)[0, *rest]
            if isinstance(first, slice) and (span := rows[first]).step > 0:
                return self._rows(span.start, max(span.start, span.stop))[:: span.step, *rest]
        return self._load(entry)[index]

    def _rows(self, first: int, stop: int) -> Any:
        entry = self._entry
        row_bytes = (entry.end - entry.start) // entry.shape[0]
        start, end = entry.start + first * row_bytes, entry.start + stop * row_bytes
        shape = (stop - first, *entry.shape[1:])
        return self._load(entry._replace(shape=shape, start=start, end=end))


def _header_of(reader: RangeReader) -> SafetensorsHeader:
    position = 0

    def read(size: int) -> bytes:
        nonlocal position
        data = reader.read(position, size)
        position += len(data)
        return data

    return read_header(read, reader.size)
