"""Several sources of weights, and the ways to merge them that need no search."""

import math
import operator
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from ..errors import PrefixCodeError, quoted
from ..support.notes import Note, log_note
from .checked import Weights, WeightsLike, as_weights
from .counting import is_integer_type

How: TypeAlias = Literal["sum", "equal", "worst", "balanced"]
WAYS: tuple[How, ...] = get_args(How)
SourcesLike: TypeAlias = Mapping[Any, WeightsLike] | Iterable[WeightsLike]


class Source(NamedTuple):
    """One source's weights, and its name."""

    name: str
    weights: Weights


@dataclass(slots=True)
class Combined(Weights):
    """Weights combined from several sources, together with those sources."""

    sources: Sequence[Source]
    how: How
    bound: float = 0.0  # a lower bound on the worst source's mean redundancy, for any code


def as_sources(given: Any) -> list[Source]:
    """Validate the sources that a library call was given. A list's are named "1", "2", …"""
    if isinstance(given, Combined):
        return list(given.sources)
    if isinstance(given, str | bytes | Set) or not isinstance(given, Iterable):
        raise PrefixCodeError(
            f"the sources must be a list or a mapping of weights, not {type(given).__name__}"
        )
    named = given.items() if hasattr(given, "items") else enumerate(given, 1)
    return checked_sources(((str(name), weights) for name, weights in named), log_note)


def checked_sources(named: Iterable[tuple[str, WeightsLike]], note: Note) -> list[Source]:
    """Check each source, and that their symbols line up."""
    sources = []
    for name, weights in named:
        try:
            sources.append(Source(name, as_weights(weights)))
        except PrefixCodeError as error:
            raise PrefixCodeError(f"source {quoted(name)}: {error}") from None
    if not sources:
        raise PrefixCodeError("there are no sources")
    _check_kinds(sources)
    first = set(sources[0].weights.symbols)
    for name, weights in sources[1:]:
        if first.isdisjoint(weights.symbols):
            note(f"the sources {quoted(sources[0].name)} and {quoted(name)} share no symbol")
    return sources


def _check_kinds(sources: list[Source]) -> None:
    """Reject mixing text and integer symbols: "65" or "A" and 65 would get separate codewords."""
    kinds = [set(map(type, weights.symbols)) for _, weights in sources]
    texts = [s for s, k in zip(sources, kinds, strict=True) if all(issubclass(t, str) for t in k)]
    for (name, weights), kind in zip(sources, kinds, strict=True) if texts else ():
        if not any(map(is_integer_type, kind)):
            continue
        numerals = {str(s) for s in weights.symbols if is_integer_type(type(s))}
        for text in texts:
            if all(map(is_integer_type, kind)) or not numerals.isdisjoint(text.weights.symbols):
                raise PrefixCodeError(
                    f"the symbols of source {quoted(text.name)} are text and those of "
                    f"{quoted(name)} are integers, so they never match; a table's numerals "
                    "become integers with --integer-symbols, or integer_symbols=True"
                )


def merged_weights(sources: Sequence[Source], how: How) -> dict[Any, Any]:
    """The exact weights for "sum", "equal" or "worst"."""
    columns = [weights.exact() for _, weights in sources]
    scales = [
        Fraction(1, weights.denominator) if how == "sum" else 1 / Fraction(sum(column))
        for (_, weights), column in zip(sources, columns, strict=True)
    ]
    # Over one denominator, counts add and compare as integers.
    below = math.lcm(*(scale.denominator for scale in scales))
    join = max if how == "worst" else operator.add
    merged: dict[Any, Any] = dict.fromkeys(all_symbols(sources), 0)
    for (_, weights), column, scale in zip(sources, columns, scales, strict=True):
        factor = int(scale * below)
        for symbol, value in zip(weights.symbols, column, strict=True):
            merged[symbol] = join(merged[symbol], value * factor)
    has_floats = any(weights.values.dtype.kind == "f" for _, weights in sources)
    if below == 1 and all(weights.values.dtype.kind == "u" for _, weights in sources):
        return merged
    return {
        symbol: plain_weight(Fraction(value, below), has_floats) for symbol, value in merged.items()
    }


def plain_weight(weight: Fraction, as_float: bool) -> int | Fraction | float:
    """Convert to the simplest type. A weight outside the range of floats stays exact, not 0."""
    if as_float and (not weight or 1e-300 < weight < 1e300):
        return float(weight)
    return weight.numerator if weight.denominator == 1 else weight


def all_symbols(sources: Sequence[Source]) -> list[Hashable]:
    """Every symbol: sorted if each source is sorted, and else in order of first appearance."""
    alphabets: list[Any] = [weights.symbols for _, weights in sources]
    symbols = list(dict.fromkeys(chain.from_iterable(alphabets)))
    with suppress(TypeError):  # symbols need not have an order
        if all(all(map(operator.lt, alphabet, alphabet[1:])) for alphabet in alphabets):
            return sorted(symbols)
    return symbols
