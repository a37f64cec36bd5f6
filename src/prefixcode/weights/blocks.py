"""The weights of blocks of symbols: the k-th extension of a memoryless source."""

import math
from collections.abc import Hashable
from fractions import Fraction
from itertools import product
from typing import Any

from ..errors import PrefixCodeError, whole_number
from ..limits import MAX_BLOCK_SIZE, MAX_BLOCKS
from .checked import WeightsLike, as_weights
from .sources import plain_weight


class Blocks(dict[tuple[Hashable, ...], Any]):
    """Marks the result of `block_weights`, so that `analyze` can tell blocks from other tuples."""

    @property
    def size(self) -> int:
        """The symbols in a block."""
        return len(next(iter(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def block_weights(weights: WeightsLike, size: int) -> dict[tuple[Any, ...], Any]:
    """The weights of all blocks of `size` independent symbols (the extended source).

    A Huffman code wastes less than one bit per block, so coding blocks brings the mean length per
    symbol closer to the entropy. For these weights, `analyze` also reports measures per original
    symbol.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        size: The number of symbols in a block.

    Returns:
        A dict from each tuple of symbols to the product of their weights.

    Raises:
        PrefixCodeError: There would be more than 2²⁰ blocks.

    >>> block_weights({"a": 0.9, "b": 0.1}, 2)
    {('a', 'a'): 0.81, ('a', 'b'): 0.09, ('b', 'a'): 0.09, ('b', 'b'): 0.01}
    """
    checked = as_weights(weights)
    size = whole_number(size, "the size of a block", 1, MAX_BLOCK_SIZE)
    if (count := len(checked.values)) ** size > MAX_BLOCKS:
        most = max(k for k in range(size) if count**k <= MAX_BLOCKS)
        raise PrefixCodeError(
            f"{count:,} symbols make {count:,}^{size} blocks of {size}, more than the limit, "
            f"{MAX_BLOCKS:,}" + (f"; the largest size that works is {most}" if most else "")
        )
    # Whole numbers multiply quickly, and equal products stay equal in any order.
    whole = checked.as_whole()
    scale = (Fraction(max(checked.as_written())) / max(whole)) ** size
    numbers = [math.prod(block) for block in product(whole, repeat=size)]
    plain = {n: plain_weight(n * scale, checked.values.dtype.kind == "f") for n in set(numbers)}
    blocks = product(checked.symbols, repeat=size)
    return Blocks(zip(blocks, map(plain.__getitem__, numbers), strict=True))
