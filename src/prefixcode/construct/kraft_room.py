"""Exact Kraft-sum arithmetic, and the errors for length bounds that no code satisfies."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from fractions import Fraction

import numpy as np

from ..errors import PrefixCodeError, quoted
from ..support.arrays import Lengths

_NAMES_SHOWN, _LENGTHS_SHOWN = 4, 4
_FINEST = 64  # digits; a message leaves out shares of the Kraft sum that are smaller still


def spare_room(lengths: Lengths, radix: int, depth: int) -> int:
    """The number of unused codewords of length `depth`. Negative if the Kraft sum exceeds 1.

    No length may exceed `depth`.

    >>> spare_room(np.array([1, 3]), 2, 3)
    3
    """
    spare = 1
    for count in np.bincount(lengths, minlength=depth + 1).tolist()[1:]:
        spare = spare * radix - count
    return spare


def fits(lengths: Lengths, radix: int) -> bool:
    """Whether Kraft's inequality holds. Counting nodes bottom-up keeps the numbers small."""
    depths, counts = (column.tolist() for column in np.unique(lengths, return_counts=True))
    nodes = 0
    for above, depth, count in reversed(list(zip([0, *depths], depths, counts, strict=False))):
        nodes = -(-(nodes + count) // radix ** min(depth - above, 32))
    return nodes <= 1


def tightened(lengths: Lengths, least: Lengths, radix: int) -> Lengths:
    """Shorten codewords, last first, while the Kraft sum allows. A search may leave such slack."""
    depth = int(lengths.max())
    if not (spare := spare_room(lengths, radix, depth)):
        return lengths
    needs = [(radix - 1) * radix ** (depth - length) for length in range(depth + 1)]
    result, floors = lengths.tolist(), least.tolist()
    for i in reversed(range(len(result))):
        while result[i] > floors[i] and needs[result[i]] <= spare:
            spare -= needs[result[i]]
            result[i] -= 1
    return np.array(result, np.int64)


def overdrawn(
    symbols: Sequence[Hashable], greatest: Lengths, radix: int, limit: int
) -> PrefixCodeError:
    """The error for maximum lengths that violate Kraft's inequality, naming the fewest symbols."""
    order = np.argsort(greatest, kind="stable")
    rising = greatest[order]

    def overdraws(count: int) -> bool:
        return not fits(np.where(np.arange(len(rising)) < count, rising, limit), radix)

    count = bisect_left(range(len(rising)), True, key=overdraws)
    culprits, others = order[:count], len(order) - count
    taken = _kraft_sum(greatest[culprits], radix)
    problem = (
        "no code satisfies the length bounds: the Kraft sum may be at most 1, but even at their "
        f"maximum lengths, {_by_length(symbols, culprits, greatest)} "
        f"{'takes' if count == 1 else 'take'} {_share(taken)}"
    )
    rest = "the other symbol" if others == 1 else f"the other {others:,} symbols"
    if taken == 1 or limit > _FINEST:
        return PrefixCodeError(
            f"{problem}, which leaves no room for {rest}; raise one of these bounds"
        )
    return PrefixCodeError(
        f"{problem}, and {rest} at the length limit of {limit} another "
        f"{_share(Fraction(others, radix**limit))}; raise one of these bounds"
    )


def never_complete(symbols: Sequence[Hashable], least: Lengths) -> PrefixCodeError:
    """The error for bounds that some binary code satisfies, but no complete one."""
    held = _by_length(symbols, np.flatnonzero(least > 1), least)
    if (most := _kraft_sum(least, 2)) < 1:
        reason = (
            f"even with every codeword at its minimum length the Kraft sum is only {_share(most)}"
        )
    else:
        reason = "every choice of lengths within them has a Kraft sum above or below 1"
    return PrefixCodeError(
        f"DEFLATE needs a complete code, and none satisfies the length bounds: {reason}; lower the "
        f"minimum length of {held}, or give more symbols a weight"
    )


def _kraft_sum(lengths: Lengths, radix: int) -> Fraction:
    counts = np.bincount(lengths[lengths <= _FINEST]).tolist()
    return sum((Fraction(count, radix**n) for n, count in enumerate(counts)), Fraction(0))


def _share(value: Fraction) -> str:
    return str(value) if value.denominator <= 2**20 else f"{float(value):.12g}"


def _by_length(symbols: Sequence[Hashable], places: Lengths, lengths: Lengths) -> str:
    """List symbols for a message, as in: 'a', 'b' (length 1) and 'c' (length 3)."""
    distinct = np.unique(lengths[places]).tolist()
    parts = []
    for length in distinct[:_LENGTHS_SHOWN]:
        group = places[lengths[places] == length]
        names = ", ".join(quoted(symbols[place]) for place in group[:_NAMES_SHOWN])
        more = f" and {len(group) - _NAMES_SHOWN:,} more" if len(group) > _NAMES_SHOWN else ""
        parts.append(f"{names}{more} (length {length})")
    if len(distinct) > _LENGTHS_SHOWN:
        longer = np.count_nonzero(lengths[places] >= distinct[_LENGTHS_SHOWN])
        parts.append(f"{longer:,} more (up to length {distinct[-1]})")
    return " and ".join(parts)
