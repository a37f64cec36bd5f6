"""The weights of one code for several sources."""

from collections.abc import Sequence
from typing import Any

from ..errors import PrefixCodeError, quoted
from ..weights.checked import Weights, labelled_weights
from ..weights.sources import (
    WAYS,
    Combined,
    How,
    Source,
    SourcesLike,
    all_symbols,
    as_sources,
    merged_weights,
)
from .balanced import balance
from .options import Options

_PLAIN = Options()


def combine_sources(sources: SourcesLike, how: How = "sum") -> dict[Any, Any]:
    """Combine several sources into the weights for one shared code.

    A symbol that is missing from a source has weight 0 in that source.

    Args:
        sources: A list of weights as for `build`, a mapping from names to such weights, or a
            DataFrame with a column for each source.
        how: "sum" adds the weights. "equal" scales each source to 1 first. "worst" takes each
            symbol's largest probability, and the "minimax" code of those minimises the maximum
            redundancy over all the sources. "balanced" searches for the mixture whose "huffman"
            code has the lowest mean redundancy under the worst source. It gives floats, the same on
            every machine, and `analyze` says how near to the optimum their code is.

    Returns:
        A dict from symbol to weight. The symbols are sorted if they are sorted in every source, and
        otherwise in order of first appearance. The weights are ints and Fractions, unless a source
        has floats.

    >>> combine_sources([{"a": 3, "b": 1}, {"b": 1, "c": 1}])
    {'a': 3, 'b': 2, 'c': 1}
    >>> combine_sources([{"a": 3, "b": 1}, {"b": 1, "c": 1}], "worst")
    {'a': Fraction(3, 4), 'b': Fraction(1, 2), 'c': Fraction(1, 2)}
    >>> balanced = combine_sources([{"a": 3, "b": 1}, {"b": 1, "c": 1}], "balanced")
    >>> max(balanced, key=balanced.get)
    'b'
    """
    checked = as_sources(sources)
    if _checked_way(how) != "balanced":
        return merged_weights(checked, how)
    mixture = combined(checked, how)
    return dict(zip(mixture.symbols, mixture.as_given(), strict=True))


def combined(sources: Sequence[Source], how: How, options: Options = _PLAIN) -> Combined:
    """`combine_sources` from checked sources to checked weights, for a code with `options`."""
    are_lists = all(isinstance(weights.symbols, range) for _, weights in sources)
    named = all_symbols(sources)
    symbols = range(len(named)) if are_lists else tuple(named)
    if _checked_way(how) == "balanced":
        mixture, _, bound = balance(sources, symbols, options)
        one = labelled_weights(symbols, mixture)
    else:
        one, bound = labelled_weights(symbols, list(merged_weights(sources, how).values())), 0.0
    return Combined(
        symbols, one.values, one.denominator, one.rising, one.falling, sources, how, bound
    )


def rebalanced(weights: Weights, options: Options) -> Weights:
    """A balanced mixture depends on the constraints of its code. Other weights stay as they are."""
    if not (isinstance(weights, Combined) and weights.how == "balanced"):
        return weights
    if options.checked_cost or options.digit_costs:
        raise PrefixCodeError(
            "'balanced' equalises the sources' mean redundancy, so it cannot be used with a cost; "
            "combine by 'sum', 'equal' or 'worst'"
        )
    return weights if options == _PLAIN else combined(weights.sources, "balanced", options)


def _checked_way(how: How) -> How:
    if not isinstance(how, str) or how not in WAYS:
        raise PrefixCodeError(
            f"sources are combined by 'sum', 'equal', 'worst' or 'balanced', not {quoted(how)}"
        )
    return how
