"""A tree that grows from the root down, one level of cost at a time.

On each level, some nodes are split into a child for each digit, and the rest become the leaves of
the heaviest symbols left. So the number of splits on each level describes the tree.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

Splits: TypeAlias = Counter[int]  # by level


class Quota(NamedTuple):
    """From a frontier down to `level`, at least `splits` nodes are split, or at most."""

    level: int
    sign: Literal[1, -1]  # 1 for at least
    splits: int


Quotas: TypeAlias = tuple[Quota, ...]


class Frontier(NamedTuple):
    """A partial tree: `left` symbols remain, and `nodes[k]` nodes are open on level `level` + k.

    With digit costs 1 and 3, splitting the root opens one node on level 1 and one on level 3:

    >>> Frontier.below_root(5, [1, 3])
    Frontier(level=1, left=5, nodes=(1, 0, 1))
    """

    level: int
    left: int
    nodes: tuple[int, ...]

    @classmethod
    def below_root(cls, size: int, costs: Sequence[int]) -> "Frontier":
        """The root is split even for a lone symbol."""
        return cls(0, size, (1,)).split(1, costs).settled()

    def split(self, count: int, costs: Sequence[int]) -> "Frontier":
        """Split some nodes of the first level. `costs` rise."""
        nodes = [*self.nodes, *[0] * (costs[-1] + 1 - len(self.nodes))]
        nodes[0] -= count
        for cost in costs:
            nodes[cost] += count
        return Frontier(self.level, self.left, tuple(nodes))

    def place(self, count: int) -> "Frontier":
        """Make leaves of some nodes of the first level."""
        nodes = (self.nodes[0] - count, *self.nodes[1:])
        return Frontier(self.level, max(self.left - count, 0), nodes)

    def settled(self) -> "Frontier":
        """Go on to the first level that has a node, and keep no more nodes than symbols."""
        kept, room = list[int](), self.left
        for count in self.nodes:
            if room:
                kept.append(count := min(count, room))
                room -= count
        while kept and not kept[-1]:
            kept.pop()
        empty = next((k for k, count in enumerate(kept) if count), 0)
        return Frontier(self.level + empty, self.left, tuple(kept[empty:]))

    def most_splits(self, costs: Sequence[int]) -> int:
        """The maximum number of useful splits on the first level.

        A split is useful only if two of its children are used, so one of them is `costs[1]` levels
        down or deeper. Once there is a node for every symbol down to that level, another split
        gains nothing.
        """
        lacking = self.left - sum(self.nodes[: costs[1] + 1])
        gain = sum(cost <= costs[1] for cost in costs) - 1
        return max(0, min(self.nodes[0], -(-lacking // gain)))
