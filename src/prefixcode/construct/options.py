"""What a user may ask of a code besides its objective."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

from ..errors import PrefixCodeError, quoted, whole_number
from ..limits import MAX_RADIX

Ties: TypeAlias = Literal["bottom", "top"]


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

    def __post_init__(self) -> None:
        is_top_merge(self.ties)
        object.__setattr__(self, "radix", check_radix(self.radix))
        if self.max_length is not None:
            limit = whole_number(self.max_length, "the length limit", 0)
            object.__setattr__(self, "max_length", limit)
        if self.alphabetic and self.radix != 2:
            raise PrefixCodeError(
                f"alphabetic codes are binary only, but the radix is {self.radix}"
            )

    def check_room(self, symbols: int, spare: int = 0) -> None:
        """Refuse a length limit that leaves too few words, counting `spare` unused ones."""
        if self.max_length is None:
            return
        least = 1
        while self.radix**least < symbols + spare:
            least += 1
        if self.max_length < least:
            raise PrefixCodeError(
                f"a length limit of {self.max_length} is too small for {symbols:,} symbols; "
                f"the least that works is {least}"
            )


_remembered_options = lru_cache(maxsize=64, typed=True)(Options)


def as_options(ties: Ties, max_length: int | None, radix: int, alphabetic: bool) -> Options:
    """`Options`, remembered: checking them anew would be a tenth of a small build."""
    try:
        return _remembered_options(ties, max_length, radix, alphabetic)
    except TypeError:  # unhashable, so the check will refuse it
        return Options(ties, max_length, radix, alphabetic)
