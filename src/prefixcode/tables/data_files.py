"""Counting the symbols of a file, a piece at a time."""

import codecs
from collections import Counter
from collections.abc import Iterator
from typing import IO, Any

from ..errors import OptionNeededError, PrefixCodeError
from ..limits import MAX_LINE_CHARACTERS
from ..weights.counting import count
from .decoding import known_encoding, marked_encoding

UNITS = ("bytes", "chars", "words", "lines")
_PIECE_BYTES = 2**20


def count_file(file: IO[bytes], unit: str, encoding: str | None = None) -> dict[Any, int]:
    """Count a file's symbols. Bytes and characters are sorted; words and lines keep their order.

    A line ends at LF, CR LF, CR or the end of the file. Memory grows only with the number of
    distinct symbols.

    >>> from io import BytesIO
    >>> count_file(BytesIO(b"save all\\r\\nquit\\n\\nsave all"), "lines")
    {'save all': 2, 'quit': 1}
    """
    counts: Counter[Any] = Counter()
    if unit in ("bytes", "chars"):
        pieces = (
            iter(lambda: file.read(_PIECE_BYTES), b"") if unit == "bytes" else _text(file, encoding)
        )
        for piece in pieces:
            counts.update(count(piece))
        return dict(sorted(counts.items()))

    split = _split_words if unit == "words" else _split_lines
    unfinished = ""
    for text in filter(None, _text(file, encoding)):
        tokens = split(unfinished + text)
        unfinished = tokens.pop()
        if len(unfinished) > MAX_LINE_CHARACTERS:
            raise PrefixCodeError(
                f"a {unit.removesuffix('s')} is longer than the limit, "
                f"{MAX_LINE_CHARACTERS:,} characters"
            )
        counts.update(tokens)
    counts[unfinished] += 1
    return {token: repeats for token, repeats in counts.items() if token.strip()}


def _split_words(text: str) -> list[str]:
    """Split into words. The last item may be incomplete, and continue in the next piece."""
    return [*text.split(), ""] if text[-1].isspace() else text.split()


def _split_lines(text: str) -> list[str]:
    """Split into lines. CR LF adds an empty line, which is not counted, so it may span pieces."""
    return text.replace("\r", "\n").split("\n")


def _text(file: IO[bytes], encoding: str | None) -> Iterator[str]:
    piece, offset = file.read(_PIECE_BYTES), 0
    name = known_encoding(encoding) if encoding else marked_encoding(piece) or "utf-8"
    decoder = codecs.getincrementaldecoder(name)()
    while True:
        held = len(decoder.getstate()[0])
        try:
            text = decoder.decode(piece, final=not piece)
        except UnicodeError as error:
            position = offset - held + getattr(error, "start", 0)
            raise OptionNeededError(f"byte {position} is not valid {name}", "encoding") from None
        yield text if offset else text.removeprefix("\ufeff")
        if not piece:
            return
        offset += len(piece)
        piece = file.read(_PIECE_BYTES)
