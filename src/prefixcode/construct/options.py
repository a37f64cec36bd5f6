"""The constraints and other options of a build, validated."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import count
from typing import Literal, TypeAlias

from ..errors import PrefixCodeError, quoted, whole_number
from ..limits import MAX_RADIX
from .cost import Cost, CostLike
from .length_bounds import NO_LIMIT, LengthBounds, LengthBoundsLike, as_bounds
from .unequal.costs import DigitCosts

Ties: TypeAlias = Literal["bottom", "top"]

_LONGEST = 2**16  # the largest minimum or allowed length that can be requested
_ANY_LENGTH = range(1, NO_LIMIT + 1)


def is_top_merge(ties: str) -> bool:
    """Check a tie rule."""
    if ties not in ("bottom", "top"):
        raise PrefixCodeError(f"ties must be 'bottom' or 'top', not {quoted(ties)}")
    return ties == "top"


def check_radix(radix: int) -> int:
    """Check the number of digits."""
    return whole_number(radix, "the radix", 2, MAX_RADIX)


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `code_lengths`, checked."""

    ties: Ties = "bottom"
    max_length: int | None = None
    radix: int = 2
    alphabetic: bool = False
    min_length: int | None = None
    allowed_lengths: Iterable[int] | None = None
    cost: CostLike | None = None
    length_bounds: LengthBoundsLike | None = None
    is_complete: bool = False  # for DEFLATE; only length bounds can make a binary code incomplete
    digit_costs: DigitCosts | None = None  # then codewords are built, and not only lengths

    # Derived from the fields above.
    lengths: Sequence[int] = field(init=False, compare=False)  # the allowed lengths, sorted
    checked_cost: Cost | None = field(init=False, compare=False)
    checked_bounds: LengthBounds | None = field(init=False, compare=False)

    def __post_init__(self) -> None:
        is_top_merge(self.ties)
        settle = partial(object.__setattr__, self)
        settle("radix", check_radix(self.radix))
        if self.max_length is not None:
            settle("max_length", whole_number(self.max_length, "the length limit", 0))
        if self.min_length is not None:
            settle("min_length", whole_number(self.min_length, "the minimum length", 0, _LONGEST))
        settle("checked_cost", None if self.cost is None else Cost(self.cost))
        settle("lengths", self._lengths())
        settle("checked_bounds", as_bounds(self.length_bounds))
        if self.checked_bounds and (self.alphabetic or self.allowed_lengths is not None):
            other = "an alphabetic code" if self.alphabetic else "a list of allowed lengths"
            raise PrefixCodeError(
                f"no exact algorithm is implemented for length bounds with {other}"
            )
        if self.digit_costs and (self.is_constrained or self.checked_cost):
            raise PrefixCodeError(
                "no exact algorithm is implemented for digit costs together with a constraint on "
                "lengths or order, or with a cost function"
            )
        if self.alphabetic and self.radix != 2:
            raise PrefixCodeError(
                f"alphabetic codes are binary only, but the radix is {self.radix}"
            )
        if self.alphabetic and (self.checked_cost or self.lengths != range(1, self._most() + 1)):
            raise PrefixCodeError(
                "no exact algorithm is implemented for an alphabetic code with a minimum length, "
                "a list of allowed lengths or a cost"
            )

    def _most(self) -> int:
        limits = (
            self.max_length,
            self.checked_cost.longest if self.checked_cost else None,
            NO_LIMIT,
        )
        return min(limit for limit in limits if limit is not None)

    def _lengths(self) -> Sequence[int]:
        lengths: Sequence[int] = range(self.min_length or 1, self._most() + 1)
        if (given := self.allowed_lengths) is not None:
            if isinstance(given, str | bytes) or not isinstance(given, Iterable):
                raise PrefixCodeError(f"the allowed lengths must be a list, not {quoted(given)}")
            listed = {whole_number(n, "each allowed length", 1, _LONGEST) for n in given}
            object.__setattr__(self, "allowed_lengths", tuple(listed))  # it may be an iterator
            lengths = sorted(n for n in listed if n in lengths)
        if not lengths and (self.min_length or given is not None):
            raise PrefixCodeError("no codeword length satisfies all of the constraints")
        return lengths

    @property
    def is_constrained(self) -> bool:
        """Whether a constraint may make the code worse than the unconstrained optimum."""
        is_bounded = self.max_length is not None or self.checked_bounds is not None
        return self.alphabetic or is_bounded or self.lengths != _ANY_LENGTH

    def check_room(self, symbols: int, spare: int = 0) -> None:
        """Refuse lengths that leave too few codewords, counting `spare` unused ones."""
        longest = self.lengths[-1] if self.lengths else 0
        if longest < 1 or (longest < 32 and self.radix**longest < symbols + spare):
            least = next(n for n in count(1) if self.radix**n >= symbols + spare)
            what = f"{'a length limit' if longest == self.max_length else 'a length'} of {longest}"
            if self.checked_cost and longest == self.checked_cost.longest:
                what += ", where the list of costs ends,"
            raise PrefixCodeError(
                f"{what} is too small for {symbols:,} symbols; the minimum that works is {least}"
            )


_remembered_options = lru_cache(maxsize=64, typed=True)(Options)


def as_options(
    ties: Ties,
    max_length: int | None,
    radix: int,
    alphabetic: bool,
    min_length: int | None = None,
    allowed_lengths: Iterable[int] | None = None,
    cost: CostLike | None = None,
    length_bounds: LengthBoundsLike | None = None,
) -> Options:
    """`Options`, cached if the arguments are immutable. Validation is 10% of a small build."""
    if allowed_lengths is None and cost is None and length_bounds is None:
        try:
            return _remembered_options(ties, max_length, radix, alphabetic, min_length)
        except TypeError:  # unhashable, so the check will refuse it
            pass
    return Options(
        ties, max_length, radix, alphabetic, min_length, allowed_lengths, cost, length_bounds
    )
