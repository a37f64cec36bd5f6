"""The allowed codeword lengths, viewed as the levels of a tree."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..limits import MAX_RADIX
from .options import Options
from .ranking import Profile


class Forest(NamedTuple):
    """Evenly spaced levels. The first has `roots` nodes, and every node has `radix` children."""

    radix: int
    roots: int
    limit: int  # levels, the first included


class Levels(NamedTuple):
    """The allowed lengths that `size` symbols could need. The last level has room for all of them.

    For binary codewords of length 1, 3 or 4, a node of the first level has 4 children on the
    second:

    >>> levels = Levels([1, 3, 4], radix=2, size=10)
    >>> levels.gaps, levels.fans, levels.by_length([1, 2, 4])
    ([2, 1], [4, 2], [1, 0, 2, 4])
    """

    lengths: Sequence[int]
    radix: int
    size: int

    @classmethod
    def of(cls, options: Options, size: int) -> "Levels":
        """The levels that `options` allow. Each extra level adds a leaf, so `size` are enough."""
        options.check_room(size)
        return cls(options.lengths[:size], options.radix, size)

    def nodes(self, digits: int) -> int:
        """The number of codewords with this many digits, capped at `size`."""
        return min(self.size, int(self.radix ** min(digits, 32)))

    @property
    def gaps(self) -> list[int]:
        """The digits from each level to the next."""
        return [longer - shorter for shorter, longer in pairwise(self.lengths)]

    @property
    def fans(self) -> list[int]:
        """The children that a node of each level but the last has on the next, up to `size`."""
        return list(map(self.nodes, self.gaps))

    @property
    def has_room(self) -> bool:
        """Whether the last level can hold every leaf. After a `cut` it may not."""
        return self.nodes(self.lengths[-1]) == self.size

    def cut(self, depth: int) -> "Levels":
        """The first level, and `depth` more."""
        return self._replace(lengths=self.lengths[: depth + 1])

    def holds(self, profile: Profile) -> bool:
        """Whether every level has a node for each of its leaves."""
        nodes = self.nodes(self.lengths[0])
        for leaves, fan in zip(profile[:-1], self.fans, strict=False):
            nodes = min(self.size, (nodes - leaves) * fan)
        return profile[-1] <= nodes

    def as_forest(self) -> Forest | None:
        """If the levels are evenly spaced, a step is one digit of a larger radix."""
        gaps = {1} if isinstance(self.lengths, range) else set(self.gaps)
        if len(gaps) != 1 or (radix := self.radix ** min(gaps.pop(), 9)) > MAX_RADIX:
            return None
        return Forest(radix, self.nodes(self.lengths[0]), len(self.lengths))

    def tightened(self, profile: Profile) -> Profile:
        """Move leaves up while there is room. A search may leave slack that costs nothing."""
        lengths, counts = self.lengths[: len(profile)], list(profile)
        shares = [self.radix ** (lengths[-1] - length) for length in lengths]
        spare = self.nodes(lengths[0]) * shares[0] - sum(map(int.__mul__, counts, shares))
        for level in range(len(counts) - 1, 0, -1):
            moved = min(counts[level], spare // (shares[level - 1] - shares[level]))
            spare -= moved * (shares[level - 1] - shares[level])
            counts[level - 1 : level + 1] = counts[level - 1] + moved, counts[level] - moved
        while not counts[-1]:
            counts.pop()
        return counts

    def by_length(self, profile: Profile) -> Profile:
        """A count for each length from 1, from a count for each level."""
        if isinstance(self.lengths, range):
            return [0] * (self.lengths[0] - 1) + profile
        spread = [0] * self.lengths[len(profile) - 1]
        for length, count in zip(self.lengths, profile, strict=False):
            spread[length - 1] = count
        return spread
