"""Finding the mixture of sources whose Huffman code minimises the worst source's redundancy.

Let r[k] be a code's mean redundancy under source k. For any shares s that sum to 1, the Huffman
code of the mixture Σ s[k] p[k] minimises Σ s[k] r[k] over all codes. No code's largest r[k] can be
below that sum, so every mixture gives both a lower bound and a candidate code. The shares are
updated by multiplicative weights (Freund and Schapire, 1999): a source with high redundancy gets a
larger share in the next round.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Floats
from ..support.logarithms import of_each
from ..weights.checked import labelled_weights
from ..weights.sources import Source
from .choose import optimal_lengths
from .options import Options

_ROUNDS = 400
_LEAST_SHARE = 2.0**-60
_LEAST_PROBABILITY = 1e-280  # times a share it is still positive, so the symbol keeps a codeword
ROUNDING = 1e-12  # in digits; a smaller gap is rounding error


class Balance(NamedTuple):
    """A mixture, its code's worst mean redundancy, and a lower bound on that for any code."""

    weights: Floats
    worst: float
    bound: float


def balance(sources: Sequence[Source], symbols: Sequence[Hashable], options: Options) -> Balance:
    """The best mixture and the best bound found, among the codes that satisfy `options`."""
    rows = np.array([_probabilities(source, symbols) for source in sources])
    logs = of_each(_core.log2, np.where(rows > 0, rows, 1).ravel()).reshape(rows.shape)
    entropies = -_sums(rows * logs) / _core.log2(options.radix)

    def attempt(shares: Floats) -> tuple[Balance, Floats]:
        shares = np.maximum(shares / _sums(shares), _LEAST_SHARE)
        mixture = _sums(rows.T * shares).copy()
        weights = labelled_weights(symbols, mixture)
        lengths = optimal_lengths(weights, Objective.huffman(), options)
        redundancies = _sums(rows * lengths) - entropies
        bound = float(_sums(shares * redundancies))
        return Balance(mixture, float(redundancies.max()), bound), redundancies

    def better(one: Balance, other: Balance) -> Balance:
        kept = other if other.worst < one.worst - ROUNDING else one
        return kept._replace(bound=max(one.bound, other.bound))

    scores = np.zeros(len(sources))  # the logarithms of the shares
    best, redundancies = attempt(np.ones(len(sources)))
    for step in range(1, _ROUNDS):
        if best.worst - best.bound <= ROUNDING:
            return best
        scores += 2 * redundancies / math.sqrt(step)
        found, redundancies = attempt(of_each(_core.exp2, scores - scores.max()))
        best = better(best, found)
    # If the best mixture is a single source, the rounds only converge towards it. So try it too.
    alone = np.arange(len(sources)) == np.argmax(scores)
    return better(best, attempt(alone.astype(np.float64))[0])


def _probabilities(source: Source, symbols: Sequence[Hashable]) -> list[float]:
    exact = source.weights.exact()
    total, known = sum(exact), dict(zip(source.weights.symbols, exact, strict=True))
    weights = (known.get(symbol, 0) for symbol in symbols)
    return [max(float(w / total), _LEAST_PROBABILITY) if w else 0.0 for w in weights]


def _sums(terms: Floats) -> Floats:
    """Sum along the last axis in a fixed order. With `sum` or `@`, the order depends on the CPU."""
    return np.cumsum(terms, axis=-1)[..., -1]
