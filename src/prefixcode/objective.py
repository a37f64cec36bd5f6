"""A point of the (b, d) plane, and its named cases."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self, TypeAlias

from .errors import PrefixCodeError, quoted


def real_number(value: Any, name: str) -> float:
    """Check a real argument. Infinity passes, NaN does not."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        raise PrefixCodeError(f"{name} must be a number, not {quoted(value)}")
    return number + 0.0  # −0.0 becomes 0.0


@dataclass(frozen=True)
class Objective:
    """What a code should minimise.

    Make one with `Objective.huffman`, `Objective.campbell`, `Objective.nath` or
    `Objective.minimax`. Wherever an objective is taken, so is its text, such as "campbell:0.5".

    Each is a point (b, d), which minimises R = (1/d) lg Σ pᵢ 2^(d·rᵢ), the d-average of the
    b-redundancy. Here pᵢ is the probability of a symbol, lᵢ its length, and rᵢ = lᵢ − l†ᵢ. The
    ideal length l†ᵢ is −lg of pᵢ^(1/(1+b)), normalised.

    Attributes:
        b: What length a symbol deserves, from −1 to ∞. At 0 it is −lg pᵢ, and at ∞ all symbols
            deserve the same.
        d: How much an excess over that hurts: any real number, or ∞. At 0 the mean excess counts,
            and at ∞ only the largest.

    >>> Objective.nath(2)
    Objective(b=0.0, d=2.0)
    >>> str(Objective(b=float("inf"), d=0.5))
    'campbell:0.5'
    """

    b: float
    d: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "b", real_number(self.b, "b"))
        object.__setattr__(self, "d", real_number(self.d, "d"))
        if self.b < -1:
            raise PrefixCodeError(f"b must be at least -1, not {self.b!r}")
        if self.d == -math.inf:
            raise PrefixCodeError("d must be a real number or +inf, not -inf")

    @classmethod
    def huffman(cls) -> Self:
        """Least mean length."""
        return cls(0, 0)

    @classmethod
    def campbell(cls, beta: float) -> Self:
        """Least exponential mean length, (1/β) lg Σ pᵢ 2^(β·lᵢ).

        Args:
            beta: How much long words hurt. At 0 this is the mean length, and a larger β gives more
                even lengths. It may be negative.
        """
        return cls(math.inf, beta)

    @classmethod
    def nath(cls, d: float) -> Self:
        """Least exponential mean of the pointwise redundancy lᵢ + lg pᵢ.

        Args:
            d: How much a badly coded symbol hurts. It runs from Huffman's code at 0 to minimax at
                ∞.
        """
        return cls(0, d)

    @classmethod
    def minimax(cls, b: float = 0) -> Self:
        """Least largest pointwise b-redundancy, and then the least probability of it.

        Args:
            b: Which lengths count as ideal, from −1 to ∞. At 0 they are −lg pᵢ.
        """
        return cls(b, math.inf)

    def __str__(self) -> str:
        b, d = (repr(number).removesuffix(".0") for number in (self.b, self.d))
        if self.d == math.inf:
            return "minimax" if self.b == 0 else f"minimax:{b}"
        if self.b == 0:
            return "huffman" if self.d == 0 else f"nath:{d}"
        return f"campbell:{d}" if self.b == math.inf else f"dabr:{b},{d}"


ObjectiveLike: TypeAlias = Objective | str

SPELLINGS = "huffman, campbell:BETA, nath:D, minimax, minimax:B or dabr:B,D"


def as_objective(objective: ObjectiveLike) -> Objective:
    """Accept an objective or its text."""
    if isinstance(objective, str):
        return _parse(objective)
    if isinstance(objective, Objective):
        return objective
    raise PrefixCodeError(f"{quoted(objective)} is not an objective; give one of {SPELLINGS}")


@lru_cache(maxsize=64)
def _parse(text: str) -> Objective:
    name, colon, rest = text.strip().lower().partition(":")
    parts = rest.split(",") if colon else []
    match name, [real_number(part, f"each parameter of {quoted(text)}") for part in parts]:
        case "huffman", []:
            return Objective.huffman()
        case "campbell", [beta]:
            return Objective.campbell(beta)
        case "nath", [d]:
            return Objective.nath(d)
        case "minimax", []:
            return Objective.minimax()
        case "minimax", [b]:
            return Objective.minimax(b)
        case "dabr", [b, d]:
            return Objective(b, d)
        case "shannon-fano" | "shannon–fano", []:
            raise PrefixCodeError(
                f"{quoted(text)} names two codes: give shannon for the lengths ⌈−lg p⌉, or fano "
                "for cutting the sorted symbols in halves"
            )
        case "shannon" | "fano" | "drmota-szpankowski", []:
            raise PrefixCodeError(
                f"{name} is a rule that builds a code, for build, tree and compare; here give an "
                f"objective, one of {SPELLINGS}"
            )
    raise PrefixCodeError(f"{quoted(text)} is not an objective; give one of {SPELLINGS}")


def alpha(b: float) -> float:
    """α = 1/(1+b), the power of p that the ideal lengths follow."""
    return math.inf if b == -1 else 1 / (1 + b)


def leaf_exponent(objective: Objective) -> float:
    """(1+b+d)/(1+b), the power of p that a leaf weighs at finite d."""
    if objective.d == 0:
        return 1.0
    exponent = 1 + objective.d * alpha(objective.b)
    # Decimal parameters on the line 1 + b + d = 0 miss it by a rounding error.
    return 0.0 if abs(exponent) < 1e-13 else exponent
