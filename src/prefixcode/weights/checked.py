"""Validating weights, and converting them to one of three exact representations."""

import math
import numbers
import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from ..errors import PrefixCodeError, quoted
from ..limits import MAX_NUMBER_DIGITS, MAX_SYMBOLS
from ..support.arrays import Array, Exact, SupportsArray

# Past this, a common denominator costs more memory than the Fractions that it replaces.
_MAX_DENOMINATOR_BITS = 16384
_ALL_ZERO = "all the weights are 0: there is nothing to encode"


class AllZeroError(PrefixCodeError):
    """All the weights are 0. Only some DEFLATE tables allow that."""


@dataclass(slots=True)
class Weights:
    """Validated weights. `values` may be the caller's own array, so it must not be modified."""

    symbols: Sequence[Hashable]
    values: Array  # contiguous uint64 or float64, or objects (huge integers, Fractions)
    denominator: int  # the user's weights are values / denominator
    rising: bool  # whether `values` are known to be sorted in ascending order
    falling: bool  # or in descending order

    def exact(self) -> list[Exact]:
        """The values as Python numbers that add without rounding."""
        values: list[Any] = self.values.tolist()
        return [Fraction(value) for value in values] if self.values.dtype.kind == "f" else values

    def as_written(self) -> list[Exact]:
        """The user's numbers exactly, where a float stands for the decimal that it prints as."""
        given = self.as_given()
        return [Fraction(str(w)) for w in given] if self.values.dtype.kind == "f" else given

    def as_whole(self) -> list[int]:
        """Whole numbers in the ratios of `as_written`."""
        if self.values.dtype.kind == "u":
            counts: list[int] = self.values.tolist()
            return counts
        written = self.as_written()
        common = math.lcm(*{number.denominator for number in written})
        return [number.numerator * (common // number.denominator) for number in written]

    def as_given(self) -> list[Any]:
        """The user's own numbers."""
        values: list[Any] = self.values.tolist()
        if self.denominator == 1:
            return values
        return [Fraction(value, self.denominator) for value in values]


# The numbers are Any, because type checkers infer `object` for a mix of ints and Fractions.
# Inside the package, checked weights may stand wherever the user's can.
WeightsLike: TypeAlias = Mapping[Any, Any] | Iterable[Any] | SupportsArray | Weights


def as_weights(weights: WeightsLike) -> Weights:
    """Check a mapping, sequence, array or pandas Series of weights."""
    if isinstance(weights, Weights):
        return weights
    return labelled_weights(*split_symbols(weights, "weights"))


def looks_like_a_slip(total: float) -> bool:
    """Whether weights with this sum are likely meant as probabilities, but do not sum to 1."""
    return total < 2 and abs(total - 1) > 1e-6


def labelled_weights(symbols: Sequence[Hashable], given: Array | list[Any]) -> Weights:
    """Check the weights of symbols that are known to be distinct."""
    values, denominator = _as_array(symbols, given)
    kind = values.dtype.kind
    ordinary, rising, falling = (False,) * 3 if kind == "O" else _core.survey(values, kind == "f")
    if not ordinary:
        values, rising, falling = _check_signs(symbols, given, values), False, False
    if rising and falling and not values[0]:
        raise AllZeroError(_ALL_ZERO)
    if kind == "i":
        values = values.view(np.uint64)
    return Weights(symbols, values, denominator, rising, falling)


def split_symbols(source: Any, noun: str) -> tuple[Sequence[Hashable], Array | list[Any]]:
    """Split a mapping or a sequence into symbols and numbers. Errors call the numbers `noun`."""
    symbols: Sequence[Hashable] | None = None
    if type(source) is not np.ndarray:
        symbols, source = _unpack(source, noun)
    if isinstance(source, np.ndarray) and source.ndim != 1:
        raise PrefixCodeError(f"{noun} must be one-dimensional, but have the shape {source.shape}")
    if len(source) == 0:
        raise PrefixCodeError(f"there are no {noun}")
    if len(source) > MAX_SYMBOLS:
        raise PrefixCodeError(f"{len(source):,} symbols are more than the limit, {MAX_SYMBOLS:,}")
    return range(len(source)) if symbols is None else symbols, source


def _unpack(source: Any, noun: str) -> tuple[Sequence[Hashable] | None, Array | list[Any]]:
    if isinstance(source, Mapping):
        symbols, values = tuple(source), list(source.values())
        if len(symbols) != len(values):  # as when another thread is still counting
            raise PrefixCodeError(f"the {noun} changed while they were being read; give a copy")
        return symbols, values
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].Series):
        return _index_symbols(source.index), source.to_numpy()
    if isinstance(source, str | bytes | bytearray):
        raise PrefixCodeError(f"expected {noun}, but got raw data; use count() to get its weights")
    if isinstance(source, np.ndarray) and np.any(getattr(source, "mask", False)):
        raise PrefixCodeError(f"some {noun} are masked; fill them in first")
    if hasattr(source, "__array__"):
        return None, np.asarray(source)
    if isinstance(source, Set) or not isinstance(source, Iterable):
        kind = type(source).__name__
        raise PrefixCodeError(f"{noun} must be a mapping, a sequence or an array, not {kind}")
    return None, list(source)


def _index_symbols(index: Any) -> tuple[Hashable, ...]:
    """The symbols in the index of a pandas Series."""
    symbols = tuple(index.tolist())
    if not index.is_unique:
        ((twice, _),) = Counter(symbols).most_common(1)
        raise PrefixCodeError(f"the index lists the symbol {quoted(twice)} more than once")
    return symbols


def _as_array(symbols: Sequence[Hashable], given: Array | list[Any]) -> tuple[Array, int]:
    """The weights as an array and a common denominator, without rounding any of them."""
    if isinstance(given, np.ndarray):
        machine_type = _MACHINE_TYPES.get(given.dtype.kind)
        if machine_type and given.itemsize <= 8:
            array = np.ascontiguousarray(given, machine_type)
            return array if array.flags.aligned else array.copy(), 1
        given = list(given)
    types = set(map(type, given))
    if types == {int}:
        return _integer_array(given), 1
    if all(issubclass(kind, float | np.float32) for kind in types):
        return np.array(given, np.float64), 1
    if types == {int, float} and all(type(w) is float or abs(w) <= 2**53 for w in given):
        return np.array(given, np.float64), 1
    ratios = [exact_ratio(weight, symbol) for symbol, weight in zip(symbols, given, strict=True)]
    return _over_common_denominator(ratios)


def _over_common_denominator(ratios: list[tuple[int, int]]) -> tuple[Array, int]:
    """Numerators and their denominator, or Fractions and 1 if that denominator is too large."""
    denominator = 1
    for below in {below for _, below in ratios}:
        denominator = math.lcm(denominator, below)
        if denominator.bit_length() > _MAX_DENOMINATOR_BITS:
            return np.array([Fraction(*ratio) for ratio in ratios], object), 1
    return _integer_array([above * (denominator // below) for above, below in ratios]), denominator


def _integer_array(integers: list[int]) -> Array:
    try:
        return np.array(integers, np.int64)
    except OverflowError:
        fits = min(integers) >= 0 and max(integers) < 2**64
        return np.array(integers, np.uint64 if fits else object)


_MACHINE_TYPES: dict[str, Any] = {"f": np.float64, "i": np.int64, "u": np.uint64}


def exact_ratio(weight: Any, symbol: Hashable) -> tuple[int, int]:
    """A finite real number as numerator and denominator."""
    if type(weight) is Fraction:
        return weight.numerator, weight.denominator
    if isinstance(weight, numbers.Rational) and not isinstance(weight, bool | np.timedelta64):
        return int(weight.numerator), int(weight.denominator)
    if isinstance(weight, Decimal) and abs(weight.adjusted()) > MAX_NUMBER_DIGITS:
        raise _bad_weight(symbol, weight, f"have an exponent within ±{MAX_NUMBER_DIGITS}")
    if not isinstance(weight, float | np.floating | Decimal):
        is_row = isinstance(weight, list | tuple | np.ndarray)
        raise _bad_weight(symbol, weight, "be one-dimensional" if is_row else "be real numbers")
    try:
        return weight.as_integer_ratio()
    except (ValueError, OverflowError):
        raise _bad_weight(symbol, weight, "be finite") from None


def _check_signs(symbols: Sequence[Hashable], given: Array | list[Any], values: Array) -> Array:
    """The slow validation, for values that failed the fast `_core.survey`."""
    if values.dtype.kind == "f":
        for index in np.flatnonzero(~np.isfinite(values))[:1]:
            raise _bad_weight(symbols[index], given[index], "be finite")
        values = values + 0.0  # −0.0 becomes 0.0
    for index in np.flatnonzero(values < 0)[:1]:
        raise _bad_weight(symbols[index], given[index], "not be negative")
    if not values.any():
        raise AllZeroError(_ALL_ZERO)
    return values


def _bad_weight(symbol: Hashable, weight: object, rule: str) -> PrefixCodeError:
    return PrefixCodeError(
        f"symbol {quoted(symbol)} has the weight {quoted(weight)}: weights must {rule}"
    )
