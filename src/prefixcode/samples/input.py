"""An input file or stream, whose first bytes can be inspected before it is read."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import PurePath

from ..support.files import check_file_size
from ..tables.decoding import unicode_encoding

PIECE_BYTES = 2**16


class Input:
    """A file is read at once. A stream is read only to its first line until more is needed.

    Attributes:
        suffix: The file name's suffix, in lower case.
        is_stream: Lines must be processed as they arrive, so no guess may depend on later ones.
        head: The first bytes.
    """

    def __init__(self, pieces: Iterable[bytes], name: str, is_stream: bool = False) -> None:
        self.suffix = PurePath(name).suffix.lower()
        self.is_stream = is_stream
        self._unread = iter(pieces)
        self._read = first_line(self._unread) if is_stream else b"".join(self._unread)
        self.head = self._read[:PIECE_BYTES]

    def start(self) -> str:
        """The head, decoded leniently, for detecting the format."""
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
            size += len(piece)
            check_file_size(size)
        self._read = b"".join(parts)
        return self._read


def first_line(pieces: Iterator[bytes]) -> bytes:
    """Join pieces until one contains a line feed, or until there are `PIECE_BYTES`."""
    head = b""
    for piece in pieces:
        head += piece
        if b"\n" in piece or len(head) >= PIECE_BYTES:
            break
    return head
