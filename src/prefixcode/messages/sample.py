"""Sample messages, and how often their parses use each phrase."""

from typing import NamedTuple

import numpy as np

from .. import _core
from ..support.arrays import Array, Floats


class Usage(NamedTuple):
    """How often the cheapest parses use each phrase, and each pair of adjacent phrases."""

    counts: Floats
    pairs: Array  # 65,536 × the first + the second
    pair_counts: Array


class Sample:
    """The messages of one source."""

    def __init__(self, messages: list[bytes]) -> None:
        self.text = b"".join(messages)
        self._sizes = np.fromiter(map(len, messages), np.int64, len(messages))

    def parsed(self, parser: _core.Parser) -> Array:
        """The phrases of all the messages, with −1 after each."""
        symbols = np.empty(len(self.text) + len(self._sizes), np.int32)
        return symbols[: parser.parse(self.text, self._sizes, symbols)]

    def counts(self, parser: _core.Parser, phrases: int) -> Array:
        """How often each phrase is used."""
        return np.bincount(self.parsed(parser) + 1, minlength=phrases + 1)[1:]


def usage_of(samples: list[Sample], shares: list[float], parser: _core.Parser, size: int) -> Usage:
    """The usage over all the samples, each weighted by its share. `size` is the phrase count."""
    counts, pairs, repeats = np.zeros(size), [], []
    for sample, share in zip(samples, shares, strict=True):
        symbols = sample.parsed(parser)
        counts += share * np.bincount(symbols + 1, minlength=size + 1)[1:]
        keys = symbols[:-1].view(np.uint32) << 16 | symbols[1:].view(np.uint32)
        distinct, found = np.unique(keys[(symbols[:-1] | symbols[1:]) >= 0], return_counts=True)
        pairs.append(distinct[found > 1])  # a pair that comes once says nothing of other messages
        repeats.append(share * found[found > 1])
    distinct, group = np.unique(np.concatenate(pairs), return_inverse=True)
    return Usage(counts, distinct, np.bincount(group, np.concatenate(repeats), len(distinct)))
