"""Counting the symbols of a file, a piece at a time."""

import codecs
from collections import Counter
from collections.abc import Iterator
from typing import IO, Any

from ..errors import OptionNeededError, PrefixCodeError
from ..limits import MAX_LINE_CHARACTERS
from ..weights.counting import count
from .decoding import known_encoding, marked_encoding

UNITS = ("bytes", "chars", "words")
_PIECE_BYTES = 2**20


def count_file(file: IO[bytes], unit: str, encoding: str | None = None) -> dict[Any, int]:
    """Bytes and characters come out in rising order, and words in order of first appearance."""
    counts: Counter[Any] = Counter()
    if unit != "words":
        pieces = (
            iter(lambda: file.read(_PIECE_BYTES), b"") if unit == "bytes" else _text(file, encoding)
        )
        for piece in pieces:
            counts.update(count(piece))
        return dict(sorted(counts.items()))

    unfinished = ""
    for text in filter(None, _text(file, encoding)):
        words = (unfinished + text).split()
        unfinished = "" if text[-1].isspace() else words.pop()
        if len(unfinished) > MAX_LINE_CHARACTERS:
            raise PrefixCodeError(
                f"a word is longer than the limit, {MAX_LINE_CHARACTERS:,} characters"
            )
        counts.update(words)
    counts.update(unfinished.split())
    return dict(counts)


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
