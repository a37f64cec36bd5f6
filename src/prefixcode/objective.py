"""`Objective`: a point (b, d) in the paper's family of objectives, and its named special cases."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self, TypeAlias

from .errors import PrefixCodeError, quoted


def real_number(value: Any, name: str) -> float:
    """Convert an argument to a float. Infinity is accepted, NaN is not."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        raise PrefixCodeError(f"{name} must be a number, not {quoted(value)}")
    return number + 0.0  # −0.0 becomes 0.0


@dataclass(frozen=True)
class Objective:
    """The quantity that a code minimises.

    Make one with `Objective.huffman`, `Objective.campbell`, `Objective.nath` or
    `Objective.minimax`. Every function that takes an objective also accepts its string form, such
    as "campbell:0.5".

    An objective is a point (b, d). It minimises R = (1/d) lg Σ pᵢ 2^(d·rᵢ), the d-average
    b-redundancy. Here lg is log₂, pᵢ is a symbol's probability, lᵢ its codeword length, and rᵢ = lᵢ
    − l†ᵢ its redundancy. The ideal length is l†ᵢ = −lg qᵢ, where qᵢ is pᵢ^(1/(1+b)) normalised to
    sum to 1.

    Attributes:
        b: Sets the ideal lengths, from −1 to ∞. At 0 they are −lg pᵢ, and at ∞ they are all equal.
        d: Sets how heavily redundancy is penalised: any real number, or ∞. At 0 the mean redundancy
            is minimised, and at ∞ the maximum.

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
        """Minimise the mean codeword length, as Huffman coding does."""
        return cls(0, 0)

    @classmethod
    def campbell(cls, beta: float) -> Self:
        """Minimise Campbell's exponential mean length, (1/β) lg Σ pᵢ 2^(β·lᵢ).

        Args:
            beta: The penalty β on long codewords. At 0 the objective is the mean length, and a
                larger β gives more even lengths. It may be negative.
        """
        return cls(math.inf, beta)

    @classmethod
    def nath(cls, d: float) -> Self:
        """Minimise Nath's exponential mean of the pointwise redundancy lᵢ + lg pᵢ.

        Args:
            d: The penalty on redundant symbols. 0 gives the Huffman code, and ∞ gives minimax.
        """
        return cls(0, d)

    @classmethod
    def minimax(cls, b: float = 0) -> Self:
        """Minimise the maximum pointwise b-redundancy, and then the probability of reaching it.

        Args:
            b: Sets the ideal lengths, from −1 to ∞. At 0 they are −lg pᵢ.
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
    """Accept an `Objective`, or parse its string form."""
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
                "for recursively splitting the sorted symbols in two"
            )
        case "shannon" | "fano" | "drmota-szpankowski", []:
            raise PrefixCodeError(
                f"{name} is a fixed construction, which only build, tree and compare accept; "
                f"give an objective here, one of {SPELLINGS}"
            )
    raise PrefixCodeError(f"{quoted(text)} is not an objective; give one of {SPELLINGS}")


def alpha(b: float) -> float:
    """α = 1/(1+b). The ideal lengths are those of the distribution proportional to p^α."""
    return math.inf if b == -1 else 1 / (1 + b)


def leaf_exponent(objective: Objective) -> float:
    """(1+b+d)/(1+b). For finite d, a leaf's merge weight is p raised to this power."""
    if objective.d == 0:
        return 1.0
    exponent = 1 + objective.d * alpha(objective.b)
    # Decimal parameters on the line 1 + b + d = 0 miss it by a rounding error.
    return 0.0 if abs(exponent) < 1e-13 else exponent
