"""A closed set of strings in one array of bytes, with the tables that decode them.

The generated C carries its own decoder, so this layout is no stored format. Each string ends in the
byte 0, which phrases may include. A *reference* below the number of singles is one of those bytes,
and the others are pairs of references. Numbers of several bytes have the low one first.

    head     the longest codeword; the bits of a reference; lg of the strings in a block; the
             number of singles; the bytes of an offset; where the index starts, in two bytes
    counts   for each length from 1, its singles in one byte and its pairs in two
    singles  in the order of their codewords, and then those that are only parts
    pairs    the same, with two references each, most significant bit first
    index    for each block, the offset where it starts
    blocks   the codewords of their strings, end to end and filled up to a whole byte

Codewords are canonical. Within a length, the singles come before the pairs.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from .. import _core
from ..code import build
from .closed_set import vocabularies
from .compact import split_of
from .sample import Sample
from .vocabulary import SINGLES

_HEAD_BYTES = 7
_LARGEST_SHIFT = 6
# Fetching a string decodes those before it in its block. An AVR at 16 MHz takes 15 ms for these.
_MOST_SKIPPED_BITS = 4000


class Pack(NamedTuple):
    """The three parts of the array."""

    tables: bytes
    offsets: bytes  # the index
    blocks: bytes
    depth: int  # of the stack that expands any phrase

    @property
    def data(self) -> bytes:
        """The array."""
        return self.tables + self.offsets + self.blocks


def pack(strings: list[bytes]) -> Pack:
    """With the table that gives the least in total. No string may have the byte 0."""
    ended = [string + b"\0" for string in strings]
    return min((_pack(ended, uses) for uses in vocabularies(ended)), key=lambda p: len(p.data))


def _pack(strings: list[bytes], uses: dict[bytes, int]) -> Pack:
    parses = _parses(strings, dict(build(uses).items()))
    counts = Counter(phrase for parse in parses for phrase in parse)
    order = sorted(uses, key=len)  # so the canonical code has the singles first
    codewords = dict(build({phrase: counts[phrase] for phrase in order}).items())
    ranked = sorted(order, key=lambda phrase: (len(phrase) > 1, codewords.get(phrase, "2")))
    references = {phrase: reference for reference, phrase in enumerate(ranked)}
    singles = b"".join(phrase for phrase in ranked if len(phrase) == 1)
    halves = {p: (p[: (cut := split_of(p, uses))], p[cut:]) for p in order if len(p) > 1}
    width = max(1, (len(ranked) - 1).bit_length())
    pairs = (references[half] for phrase in ranked[len(singles) :] for half in halves[phrase])

    by_length = Counter((len(codeword), len(p) > 1) for p, codeword in codewords.items())
    longest, _ = max(by_length)
    body = b"".join(
        bytes([by_length[n, False]]) + by_length[n, True].to_bytes(2, "little")
        for n in range(1, longest + 1)
    )
    body += singles + _as_bytes("".join(f"{reference:0{width}b}" for reference in pairs))
    shift, blocks = _blocks(["".join(map(codewords.__getitem__, parse)) for parse in parses])
    start = _HEAD_BYTES + len(body)
    step = 2 if start + 2 * len(blocks) + sum(map(len, blocks)) < 2**16 else 4
    head = bytes([longest, width, shift, len(singles), step]) + start.to_bytes(2, "little")

    starts = accumulate(map(len, blocks[:-1]), initial=start + step * len(blocks))
    index = b"".join(offset.to_bytes(step, "little") for offset in starts)
    depths = dict.fromkeys(SINGLES, 0)
    for phrase, (first, second) in halves.items():
        depths[phrase] = max(1 + depths[first], depths[second])
    return Pack(head + body, index, b"".join(blocks), max(depths.values()))


def _parses(strings: list[bytes], codewords: dict[bytes, str]) -> list[list[bytes]]:
    """The shortest spelling of each string, in the phrases that have a codeword."""
    costs = dict.fromkeys(SINGLES, 2**15) | {p: len(codeword) for p, codeword in codewords.items()}
    phrases, parser = list(costs), _core.Parser(list(costs), list(costs.values()))
    numbers = iter(Sample(strings).parsed(parser).tolist())
    return [[phrases[number] for number in iter(numbers.__next__, -1)] for _ in strings]


def _blocks(coded: list[str]) -> tuple[int, list[bytes]]:
    """The largest blocks in which any string is quick to reach."""

    def cut(shift: int) -> list[list[str]]:
        return [coded[i : i + 2**shift] for i in range(0, len(coded), 2**shift)]

    def is_quick(shift: int) -> bool:
        return all(sum(map(len, block[:-1])) <= _MOST_SKIPPED_BITS for block in cut(shift))

    shift = next(filter(is_quick, range(_LARGEST_SHIFT, -1, -1)))
    return shift, [_as_bytes("".join(block)) for block in cut(shift)]


def _as_bytes(bits: str) -> bytes:
    size = -(-len(bits) // 8)
    return int(bits.ljust(8 * size, "0") or "0", 2).to_bytes(size)


def unpacked(data: bytes, count: int) -> list[bytes]:
    """The strings, from nothing but the array, as the C decoder finds them."""
    longest, width, shift, singles, step = data[:5]
    index, first_single = int.from_bytes(data[5:7], "little"), _HEAD_BYTES + 3 * longest
    bits = "".join(f"{byte:08b}" for byte in data)

    def expanded(reference: int) -> bytes:
        if reference < singles:
            return bytes([data[first_single + reference]])
        at = 8 * (first_single + singles) + 2 * width * (reference - singles)
        return b"".join(expanded(int(bits[k : k + width], 2)) for k in (at, at + width))

    def references(at: int) -> Iterator[int]:
        while True:
            code, firsts, row = 0, [0, singles], _HEAD_BYTES
            while code >= 0:
                code, at = 2 * code + int(bits[at]), at + 1
                counts = data[row], int.from_bytes(data[row + 1 : row + 3], "little")
                for kind, number in enumerate(counts):
                    if 0 <= code < number:
                        yield firsts[kind] + code
                    code, firsts[kind] = code - number, firsts[kind] + number
                row += 3

    def block(number: int) -> Iterator[bytes]:
        start, text = int.from_bytes(data[index + number * step :][:step], "little"), b""
        for reference in references(8 * start):
            text += expanded(reference)
            if text.endswith(b"\0"):
                yield text[:-1]
                text = b""

    return [
        string
        for first in range(0, count, 2**shift)
        for string in islice(block(first >> shift), min(2**shift, count - first))
    ]
