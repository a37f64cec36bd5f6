"""Per-symbol bounds on codeword length, validated."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from ..errors import PrefixCodeError, quoted, whole_number
from ..support.arrays import Lengths
from ..support.numerals import number_of
from ..weights.checked import Weights

NO_LIMIT = 2**30  # means no maximum length
_LARGEST_LEAST = 128  # the limit on a minimum length; wider gaps between weights are narrowed

Span: TypeAlias = tuple[int, int]  # minimum and maximum length


class LengthBounds(NamedTuple):
    """The minimum and maximum lengths of some symbols. `places` checks that the symbols exist."""

    symbols: tuple[Hashable, ...]
    least: Lengths
    greatest: Lengths

    @classmethod
    def of(cls, spans: Sequence[tuple[Hashable, Span]]) -> "LengthBounds":
        """From symbols and their checked spans."""
        least, greatest = np.array([span for _, span in spans], np.int64).reshape(-1, 2).T.copy()
        return cls(tuple(symbol for symbol, _ in spans), least, greatest)

    @classmethod
    def joined(cls, spans: Sequence[tuple[Hashable, Span]]) -> "LengthBounds":
        """Like `of`, but a symbol that is listed twice gets the intersection of its spans."""
        common: dict[Hashable, Span] = {}
        for symbol, span in spans:
            common[symbol] = _common_span(symbol, common.get(symbol, span), span)
        return cls.of(list(common.items()))

    def spans(self) -> list[tuple[Any, Span]]:
        """The reverse of `of`."""
        spans = zip(self.least.tolist(), self.greatest.tolist(), strict=True)
        return list(zip(self.symbols, spans, strict=True))

    def places(self, symbols: Sequence[Hashable]) -> Lengths:
        """The index of each bounded symbol in `symbols`."""
        places = np.empty(len(self.symbols), np.int64)
        if isinstance(symbols, range):
            if _core.read_plain_places(self.symbols, len(symbols), places):
                return places
            place_of: Callable[[Hashable], int] = partial(_index, symbols)
        else:
            place_of = dict(zip(symbols, range(len(symbols)), strict=True)).__getitem__
        try:
            return np.fromiter(map(place_of, self.symbols), np.int64, len(places))
        except KeyError as error:
            raise unknown_symbol(error.args[0], symbols) from None

    def check(self, weights: Weights, lengths: Lengths) -> None:
        """Refuse a code that breaks the bounds. They do not apply to a symbol of weight 0."""
        places = self.places(weights.symbols)
        for place, (symbol, (least, greatest)) in zip(places, self.spans(), strict=True):
            length = int(lengths[place])
            if weights.values[place] and length and not least <= length <= greatest:
                raise PrefixCodeError(
                    f"symbol {quoted(symbol)} has a codeword of length {length}, but its bounds "
                    f"ask for {span_text((least, greatest))}"
                )


LengthBoundsLike: TypeAlias = Mapping[Any, Sequence[int | None]] | LengthBounds


def as_bounds(given: LengthBoundsLike | None) -> LengthBounds | None:
    """Validate the argument `length_bounds`. An empty mapping gives None."""
    if given is None or isinstance(given, LengthBounds):
        return given
    if not isinstance(given, Mapping):
        raise PrefixCodeError(
            "length_bounds must be a mapping from symbols to (minimum, maximum), "
            f"not {type(given).__name__}"
        )
    copy = dict(given)
    if not (size := len(copy)):
        return None
    spans = np.empty(2 * size, np.int64)
    if _core.read_plain_bounds(tuple(copy.values()), _LARGEST_LEAST, NO_LIMIT, spans):
        return LengthBounds(tuple(copy), spans[:size], spans[size:])
    return LengthBounds.of([(symbol, checked_span(symbol, pair)) for symbol, pair in copy.items()])


def checked_span(symbol: Hashable, pair: Any) -> Span:
    """Check one symbol's bounds, and fill in those that are None."""
    name = f"symbol {quoted(symbol)}"
    is_row = isinstance(pair, tuple | list) or (isinstance(pair, np.ndarray) and pair.ndim == 1)
    if not is_row or len(pair) != 2:
        raise PrefixCodeError(
            f"the length bounds of {name} must be a pair (minimum, maximum), such as (2, 2) or "
            f"(None, 12), not {quoted(pair)}"
        )
    least, greatest = 1, NO_LIMIT
    if pair[0] is not None:
        least = max(1, whole_number(pair[0], f"the minimum length of {name}", 0, _LARGEST_LEAST))
    if pair[1] is not None:
        greatest = min(NO_LIMIT, whole_number(pair[1], f"the maximum length of {name}", 1))
    if least > greatest:
        raise PrefixCodeError(
            f"the minimum length of {name}, {least}, is above its maximum, {greatest}"
        )
    return least, greatest


def _index(symbols: range, symbol: Hashable) -> int:
    """The index of a symbol in a range, with the same equality rules as a dict look-up."""
    if (number := number_of(symbol)) is None or number != symbol or number not in symbols:
        raise KeyError(symbol)
    return number


def _common_span(symbol: Hashable, first: Span, second: Span) -> Span:
    least, greatest = max(first[0], second[0]), min(first[1], second[1])
    if least > greatest:
        raise PrefixCodeError(
            f"the length bounds of symbol {quoted(symbol)} ask for both {span_text(first)} "
            f"and {span_text(second)}"
        )
    return least, greatest


def span_text(span: Span) -> str:
    """The lengths of a span, for a message."""
    least, greatest = span
    if least == greatest:
        return f"exactly {least}"
    if greatest == NO_LIMIT:
        return f"at least {least}"
    return f"at most {greatest}" if least == 1 else f"{least} to {greatest}"


def unknown_symbol(symbol: Hashable, symbols: Sequence[Hashable]) -> PrefixCodeError:
    """The error for a bound on a symbol that the weights lack."""
    problem = f"the length bounds name the symbol {quoted(symbol)}, which is not among the weights"
    if isinstance(symbols, range):
        return PrefixCodeError(f"{problem}: their symbols are the integers 0 to {len(symbols) - 1}")
    text = quoted(symbol).strip("'")
    alike = [other for other in symbols[:10_000] if quoted(other).strip("'") == text]
    return PrefixCodeError(f"{problem}; did you mean {quoted(alike[0])}?" if alike else problem)
