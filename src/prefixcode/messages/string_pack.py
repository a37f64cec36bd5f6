"""A fixed set of strings compressed into one byte array, together with its decoding tables.

The generated C includes its own decoder, so this layout is not a stable format. Each string ends in
the byte 0, which phrases may include. A *single* is a one-byte phrase, and a *pair* is a longer
phrase, stored as two references. A *reference* below the number of singles is that single, and a
higher one is a pair. Multi-byte numbers are little-endian.

    header   the maximum codeword length; the bits per reference; lg of the strings per block;
             the number of singles; the bytes per offset; the offset of the index (two bytes)
    counts   for each length from 1, the number of singles (one byte) and of pairs (two bytes)
    singles  in codeword order, followed by those that only occur inside pairs
    pairs    in the same order, two references each, most significant bit first
    index    the offset of each block
    blocks   the concatenated codewords of each block's strings, padded to a whole byte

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
_COUNT_BYTES = 3  # per codeword length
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
    """Compress the strings with the vocabulary that gives the smallest array.

    No string may contain the byte 0.
    """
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
    """The shortest parse of each string into phrases that have a codeword."""
    costs = dict.fromkeys(SINGLES, 2**15) | {p: len(codeword) for p, codeword in codewords.items()}
    phrases, parser = list(costs), _core.Parser(list(costs), list(costs.values()))
    numbers = iter(Sample(strings).parsed(parser).tolist())
    return [[phrases[number] for number in iter(numbers.__next__, -1)] for _ in strings]


def _blocks(coded: list[str]) -> tuple[int, list[bytes]]:
    """Group the encoded strings into the largest blocks that keep every look-up fast.

    Returns:
        lg of the number of strings per block, and the blocks.
    """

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
    """Decode `count` strings from the array alone, as the C decoder does.

    >>> unpacked(pack([b"on", b"off", b""]).data, 3)
    [b'on', b'off', b'']
    """
    reader = _Reader(data)
    per_block = 2**reader.shift
    return [
        string
        for block, first in enumerate(range(0, count, per_block))
        for string in islice(reader.strings(block), min(per_block, count - first))
    ]


class _Reader:
    """A reference decoder, used to verify each array before it is written as C."""

    def __init__(self, data: bytes) -> None:
        longest, self._width, self.shift, singles, self._offset_bytes = data[:5]
        self._index = int.from_bytes(data[5:_HEAD_BYTES], "little")
        first_single = _HEAD_BYTES + _COUNT_BYTES * longest
        self._counts = [
            (data[row], int.from_bytes(data[row + 1 : row + _COUNT_BYTES], "little"))
            for row in range(_HEAD_BYTES, first_single, _COUNT_BYTES)
        ]
        self._singles = data[first_single : first_single + singles]
        self._first_pair_bit = 8 * (first_single + singles)
        self._data, self._bits = data, "".join(f"{byte:08b}" for byte in data)

    def strings(self, block: int) -> Iterator[bytes]:
        """The strings from the start of a block. The caller must stop at the block's end."""
        entry = self._index + block * self._offset_bytes
        at = 8 * int.from_bytes(self._data[entry : entry + self._offset_bytes], "little")
        while True:
            text = b""
            while not text.endswith(b"\0"):
                reference, at = self._read_codeword(at)
                text += self._expand(reference)
            yield text[:-1]

    def _read_codeword(self, at: int) -> tuple[int, int]:
        """Decode the codeword at bit `at`. Returns its reference, and the position after it.

        `rank` is the value of the bits so far, minus the first codeword of that length. Take one
        single of length 1, and one single and one pair of length 2. For the bits 11, the first bit
        gives rank 1, which skips the single and leaves 0. The second gives rank 2 × 0 + 1, which
        skips the other single and selects pair 0.
        """
        rank, next_single, next_pair = 0, 0, len(self._singles)
        for end, (singles, pairs) in enumerate(self._counts, at + 1):
            rank = 2 * rank + int(self._bits[end - 1])
            if rank < singles:
                return next_single + rank, end
            if rank < singles + pairs:
                return next_pair + rank - singles, end
            rank -= singles + pairs
            next_single, next_pair = next_single + singles, next_pair + pairs
        raise AssertionError(f"no codeword matches at bit {at}")

    def _expand(self, reference: int) -> bytes:
        if reference < len(self._singles):
            return self._singles[reference : reference + 1]
        width = self._width
        at = self._first_pair_bit + 2 * width * (reference - len(self._singles))
        return b"".join(self._expand(int(self._bits[k : k + width], 2)) for k in (at, at + width))
