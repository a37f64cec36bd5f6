"""The base for delta compression: earlier data, from which blocks store only their differences."""

import io
import mmap
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..errors import PrefixCodeError
from ..support.arrays import Array
from ..support.files import PATH_TYPES, Source, is_same_file, name_of, reading
from ..support.system import system
from .content import as_content
from .pieces import read_fully
from .ranges import RangeReader, safe_to_fork
from .records import HEADER_BYTES, HEADERS, MAGIC, Kind
from .references import KINDS_WITH_A_BASE, BaseError, MissingBaseError, the_base
from .streams import unpack

_KEPT_BYTES = 2**25  # a small block cache: a base is read mostly in order, and only in part
_HEADERS_OF_BYTES = {header.pack() for header in HEADERS if header.kind == Kind.BYTES}


class Base:
    """Any `base` argument as `size` bytes with thread-safe random access.

    A compressed base is decompressed on demand. `name` is the file's name without its folder, or
    "".

    A `str` is a path. Apart from compression, the reader's base must have the same bytes as the
    writer's: an .npy file does not stand for its array.
    """

    def __init__(self, source: Any) -> None:
        is_open_file = hasattr(source, "read") and not isinstance(source, mmap.mmap)
        is_file = is_open_file or isinstance(source, str | os.PathLike)
        self.name = Path(name_of(source)).name if is_file else ""
        self.is_used = False  # set once a block that refers to it has been written
        self._status: os.stat_result | None = None
        with ExitStack() as owned, self._as_base_errors():
            if is_file:
                file = owned.enter_context(reading(source))
                with suppress(OSError, AttributeError):
                    self._status = os.fstat(file.fileno())
            self._bytes = _of_file(file) if is_file else _of_data(source)
            self.size, self._owned = self._bytes.size, owned.pop_all()

    def read(self, start: int, size: int) -> bytes:
        """Read `size` bytes, or fewer at the end."""
        buffer = np.empty(min(size, self.size - start), np.uint8)
        self.read_into(start, buffer)
        return buffer.tobytes()

    def read_into(self, start: int, buffer: Array) -> None:
        """Fill `buffer` from `start` on. The range must lie within the base."""
        with self._as_base_errors():
            self._bytes.read_into(start, [buffer])

    def check_output(self, output: Source) -> None:
        """Refuse to overwrite the base, without which the output could not be decompressed."""
        with suppress(OSError, AttributeError):
            there = os.stat(output if isinstance(output, PATH_TYPES) else output.fileno())  # noqa: PTH116
            if self._status and is_same_file(self._status, there):
                raise BaseError("the output would replace its own base")

    def close(self) -> None:
        """Close the file, if it was given by its path."""
        self._owned.close()

    @contextmanager
    def _as_base_errors(self) -> Iterator[None]:
        """Turn errors into `BaseError`, so they are not mistaken for damage to the data."""
        try:
            yield
        except MissingBaseError:
            raise BaseError(
                f"{the_base(self.name)} is itself stored against a base; decompress it first"
            ) from None
        except PrefixCodeError as error:
            raise BaseError(f"{the_base(self.name)} cannot be used: {error}") from None


@contextmanager
def opened_base(source: Any) -> Iterator[Base | None]:
    """Open the `base` argument for the duration of a `with` block. None gives None."""
    with ExitStack() as owned:
        yield None if source is None else owned.enter_context(closing(Base(source)))


class _InMemory:
    def __init__(self, values: Array) -> None:
        self._values, self.size = values.view(np.uint8), values.nbytes

    def read_into(self, start: int, buffers: Sequence[Array]) -> None:
        (buffer,) = buffers
        buffer[:] = self._values[start : start + len(buffer)]


class _InFile:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._lock = safe_to_fork(file), threading.Lock()
        self._file.seek(0, io.SEEK_END)
        self.size = self._file.tell()

    def read_into(self, start: int, buffers: Sequence[Array]) -> None:
        (buffer,) = buffers
        with self._lock:
            self._file.seek(start)
            data = read_fully(self._file, len(buffer))
        if len(data) < len(buffer):
            raise PrefixCodeError("it changed while it was being read")
        buffer[:] = np.frombuffer(data, np.uint8)


def _of_file(file: IO[bytes]) -> _InFile | RangeReader | _InMemory:
    if isinstance(file, io.TextIOBase) or not system.is_seekable(file):
        raise PrefixCodeError("it must be a binary file that can seek, not text or a pipe")
    file.seek(0)
    header = read_fully(file, HEADER_BYTES)
    file.seek(0)
    if header in _HEADERS_OF_BYTES:
        return RangeReader(file, threads=1, cache_bytes=_KEPT_BYTES)
    return _of_data(file.read()) if header.startswith(MAGIC) else _InFile(file)


def _of_data(data: Any) -> _InMemory:
    values, kind = _numbers_of(data)
    if kind == Kind.BYTES and values[: len(MAGIC)].tobytes() == MAGIC:
        values, _ = _numbers_of(unpack(values.data, 1, None))
    return _InMemory(values)


def _numbers_of(data: Any) -> tuple[Array, Kind]:
    try:
        content = as_content(data)
        if content.header.kind in KINDS_WITH_A_BASE:
            return content.values, content.header.kind
    except (PrefixCodeError, TypeError):
        if hasattr(data, "dtype"):  # the error says what is wrong with this array or tensor
            raise
    raise PrefixCodeError(f"it must be or hold bytes or an array, not {type(data).__name__}")
