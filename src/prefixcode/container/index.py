"""Using the index at the end of a large stream to jump close to a position.

    header  block  mark block  mark block  index  end mark

The index has an entry for each mark, with its position in the data and its offset in the stream.
The end mark holds the distance back to the index, or to the header if there is no index.

The index is not trusted. It only suggests a mark, and that mark must itself confirm its offset in
this stream. If it does not, the caller walks through the records instead.
"""

import io
from bisect import bisect_right
from functools import partial
from typing import IO

from .. import _core
from ..errors import CorruptDataError
from .pieces import read_fully
from .records import END, HEAD_BYTES, INDEX, MAGIC, MARK, VERSION, Walk, end_mark_bytes

_MARK_BYTES, _LEAD_BYTES = _core.MARK_BYTES, _core.INDEX_LEAD_BYTES


class Indexes:
    """The indexes of a file's streams, found lazily by searching backwards from its end."""

    def __init__(self, file: IO[bytes], origin: int) -> None:
        self._file, self._origin = file, origin
        self._entries: dict[int, range] = {}  # the offsets of each index's entries, by stream start
        self._searched_from: int | None = None

    def shortcut(self, walk: Walk, distance: int) -> tuple[Walk, int] | None:
        """A walk at the last mark within `distance` bytes of data, and the bytes that it skips."""
        assert walk.stream
        header, ledger = walk.stream
        entries, target = self._entries_of(walk.start), ledger.position + distance
        if not (count := bisect_right(entries, target, key=self._position_at)):
            return None
        entry = self._entry_at(entries[count - 1])
        position, offset = _core.mark_fields(entry)
        if not (ledger.position < position <= target and walk.start + offset < entries.start):
            return None
        there = Walk(walk.start, (header, ledger.at_mark(entry)))
        return (there, position - ledger.position) if self._is_at_its_mark(there) else None

    def _is_at_its_mark(self, walk: Walk) -> bool:
        read = partial(read_fully, self._file)
        self._file.seek(self._origin + walk.offset)
        try:
            head = walk.head(read)
            if head is None or head.tag != MARK:
                return False
            walk.copy().take(head, read)  # raises unless the mark matches the walk's state
        except CorruptDataError:
            return False
        return True

    def _entries_of(self, start: int) -> range:
        if self._searched_from is None:
            self._searched_from = self._file_size()
        while self._searched_from > start:
            self._searched_from = self._stream_before(self._searched_from)
        return self._entries.get(start, range(0))

    def _file_size(self) -> int:
        try:
            self._file.seek(0, io.SEEK_END)
        except (OSError, ValueError):  # some file objects can seek, but not from the end
            return 0
        return self._file.tell() - self._origin

    def _stream_before(self, end: int) -> int:
        """Record the index of the stream that ends at `end`, and return where it starts.

        It returns 0, which ends the search, if there is no valid end mark or index.
        """
        end_mark = end - end_mark_bytes(VERSION)
        tag, way_back, _ = _core.head_fields(self._bytes_at(end_mark, HEAD_BYTES))
        if tag != END or way_back == 0:
            return 0
        offset = end_mark - way_back
        stored = self._bytes_at(offset, HEAD_BYTES + _LEAD_BYTES)
        if stored.startswith(MAGIC):
            return offset
        tag, _, size = _core.head_fields(stored)
        start = offset - int.from_bytes(stored[HEAD_BYTES:], "little")
        if tag != INDEX or start < 0:
            return 0
        payload = offset + HEAD_BYTES
        self._entries[start] = range(payload + _LEAD_BYTES, payload + size, _MARK_BYTES)
        return start

    def _position_at(self, offset: int) -> int:
        return _core.mark_fields(self._entry_at(offset))[0]

    def _entry_at(self, offset: int) -> bytes:
        return self._bytes_at(offset, _MARK_BYTES)

    def _bytes_at(self, offset: int, size: int) -> bytes:
        """Read at an offset. Bytes outside the file read as zeros, which fail every check."""
        if offset < 0:
            return bytes(size)
        self._file.seek(self._origin + offset)
        return read_fully(self._file, size).ljust(size, b"\0")
