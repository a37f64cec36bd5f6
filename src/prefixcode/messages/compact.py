"""The tables of a small decoder, whose size `table_bytes` bounds.

A phrase is stored as two shorter ones, so it takes about three bytes however long it is.
"""

from collections.abc import Container
from itertools import groupby
from typing import NamedTuple

from .phrases import MAX_WORD_BITS, Phrase

BYTES, PAIRS, NOTHING = range(3)  # the kinds of run: single bytes, pairs, or unused codewords
RUN_BYTES = 3
_SPARE_BYTES = 2  # so that a reference can always be read as three bytes


class Tables(NamedTuple):
    """A *reference* below 256 is that byte, and 256 + i is pair i.

    Attributes:
        runs: The code space from 00…0 to the last codeword, as runs of one length and kind. Each is
            a byte with 32 × kind + length − 1, and a count in two bytes, the low one first.
        singles: The 256 bytes in the order of their codewords.
        pairs: Two references each, of `width` bits, most significant bit first. Those with a
            codeword come first, in the order of their codewords. The rest occur only inside other
            pairs.
        width: From 9 to 16.
        texts: What each pair stands for. This is not stored.
    """

    runs: bytes
    singles: bytes
    pairs: bytes
    width: int
    texts: list[bytes]

    @property
    def size(self) -> int:
        """In bytes."""
        return len(self.runs) + len(self.singles) + len(self.pairs)


def pair_bytes(pairs: int) -> int:
    """The size in bytes of a table with this many pairs."""
    return pairs and -(-2 * pairs * (255 + pairs).bit_length() // 8) + _SPARE_BYTES


def split_of(text: bytes, known: Container[bytes]) -> int:
    """The last position at which a phrase splits into two known phrases, or 0 if there is none."""
    return next(
        (k for k in range(len(text) - 1, 0, -1) if text[:k] in known and text[k:] in known), 0
    )


def tables_of(phrases: list[Phrase]) -> Tables:
    """Build the tables. The phrases must be in codeword order."""
    texts = [phrase.text for phrase in phrases if len(phrase.text) > 1]
    references = {bytes([byte]): byte for byte in range(256)}
    references |= {text: 256 + i for i, text in enumerate(texts)}
    halves = []
    for text in texts:  # a code that was not trained may need further parts, which join the list
        if not (cut := split_of(text, references)):
            cut, references[text[1:]] = 1, 256 + len(texts)
            texts.append(text[1:])
        halves += [references[text[:cut]], references[text[cut:]]]
    width, size = max(9, (255 + len(texts)).bit_length()), pair_bytes(len(texts))
    bits = "".join(f"{half:0{width}b}" for half in halves).ljust(8 * size, "0")
    singles = b"".join(phrase.text for phrase in phrases if len(phrase.text) == 1)
    return Tables(_runs(phrases), singles, int(bits or "0", 2).to_bytes(size), width, texts)


def _runs(phrases: list[Phrase]) -> bytes:
    """Run-length encode the code space, as `Tables.runs` describes.

    `covered` is the next unassigned codeword, left-aligned in 32 bits. A gap before a phrase is
    filled with the fewest aligned NOTHING codewords. The codewords 0 and 11 leave the gap 10:

    >>> list(_runs([Phrase(b"a", "0"), Phrase(b"ab", "11")]))
    [0, 1, 0, 65, 1, 0, 33, 1, 0]
    """
    codewords, covered = [], 0
    for phrase in (phrase for phrase in phrases if phrase.text):
        while gap := phrase.aligned - covered:  # as the fewest codewords that fill it
            share = min(1 << gap.bit_length() - 1, covered & -covered or gap)
            codewords.append((NOTHING, MAX_WORD_BITS + 1 - share.bit_length()))
            covered += 1 << share.bit_length() - 1
        codewords.append((BYTES if len(phrase.text) == 1 else PAIRS, len(phrase.codeword)))
        covered += 1 << MAX_WORD_BITS - len(phrase.codeword)
    return b"".join(
        bytes([32 * kind + length - 1]) + len(list(run)).to_bytes(2, "little")
        for (kind, length), run in groupby(codewords)
    )
