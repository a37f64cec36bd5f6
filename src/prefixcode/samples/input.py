"""A file of messages, whose start can be looked at before it is read."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import PurePath

from ..errors import PrefixCodeError
from ..limits import MAX_FILE_BYTES
from ..tables.decoding import unicode_encoding

PIECE_BYTES = 2**16


class Input:
    """A stream is read no further than its first line until more is asked for.

    Attributes:
        suffix: Of the name, in lower case.
        is_stream: The lines must be answered as they come, so no guess may rest on later ones.
        head: The first bytes.
    """

    def __init__(self, pieces: Iterable[bytes], name: str, is_stream: bool = False) -> None:
        self.suffix = PurePath(name).suffix.lower()
        self.is_stream = is_stream
        self._unread = iter(pieces)
        self._read = first_line(self._unread) if is_stream else b"".join(self._unread)
        self.head = self._read[:PIECE_BYTES]

    def start(self) -> str:
        """The head as text, near enough to tell a format by."""
        return self.head.decode(unicode_encoding(self.head) or "utf-8", "replace").lstrip("\ufeff")

    def pieces(self) -> Iterator[bytes]:
        """All the bytes, from the start. A stream does not keep them."""
        starts = range(0, len(self._read), PIECE_BYTES)
        return chain((self._read[at : at + PIECE_BYTES] for at in starts), self._unread)

    def whole(self) -> bytes:
        """All the bytes at once, which for a stream means waiting for its end."""
        parts, size = [self._read], len(self._read)
        for piece in self._unread:
            parts.append(piece)
            if (size := size + len(piece)) > MAX_FILE_BYTES:
                raise PrefixCodeError(
                    f"the file is larger than the limit, {MAX_FILE_BYTES:,} bytes"
                )
        self._read = b"".join(parts)
        return self._read


def first_line(pieces: Iterator[bytes]) -> bytes:
    """The pieces up to the first with a line feed, or about `PIECE_BYTES` if none has."""
    head = b""
    for piece in pieces:
        head += piece
        if b"\n" in piece or len(head) >= PIECE_BYTES:
            break
    return head
