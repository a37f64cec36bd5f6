"""A sliding window, for looking back and ahead in a file that may be a pipe."""

import re
from typing import IO

from ..support.files import read_some

_PIECE_BYTES = 2**16
_LONGEST_MATCH = 16


class Window:
    """The part of a file that has been read and not yet discarded. Offsets are absolute."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._data, self._start, self._is_over = file, bytearray(), 0, False

    @property
    def end(self) -> int:
        """How far the file has been read."""
        return self._start + len(self._data)

    def reaches(self, end: int) -> bool:
        """Read up to the offset `end`, and return whether the file is that long."""
        while self.end < end and not self._is_over:
            piece = read_some(self._file, end - self.end)
            self._data += piece
            self._is_over = not piece
        return self.end >= end

    def get(self, start: int, end: int) -> bytes:
        """The bytes in `start:end`, without any that are discarded or past the end of the file."""
        self.reaches(end)
        return bytes(self._data[max(start - self._start, 0) : end - self._start])

    def forget_before(self, offset: int) -> None:
        """Discard the bytes before `offset`."""
        size = max(min(offset, self.end) - self._start, 0)
        del self._data[:size]
        self._start += size

    def find(self, pattern: re.Pattern[bytes], start: int) -> int:
        """Search the next `_PIECE_BYTES` for a short pattern. Return its offset, or their end."""
        end = start + _PIECE_BYTES
        self.reaches(end + _LONGEST_MATCH)
        match = pattern.search(self._data, start - self._start, end + _LONGEST_MATCH - self._start)
        return min(self._start + match.start() if match else self.end, end)
