"""The mixture of several sources whose Huffman code serves the worst of them best.

Let r[k] be a code's mean redundancy under source k. For any shares s that sum to 1, Huffman's code
for the mixture Σ s[k] p[k] has the least Σ s[k] r[k] of all codes. No code has a largest r[k] below
that, so every mixture proves a bound, and offers a code. The shares move by multiplicative weights
(Freund and Schapire, 1999): a source that is served badly counts for more in the next round.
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
_LEAST_PROBABILITY = 1e-280  # times a share it is still above 0, so its symbol keeps a codeword
ROUNDING = 1e-12  # digits: a smaller gap is the error of the sums


class Balance(NamedTuple):
    """A mixture, what its code costs the worst source, and what no code can beat."""

    weights: Floats
    worst: float
    bound: float


def balance(sources: Sequence[Source], symbols: Sequence[Hashable], options: Options) -> Balance:
    """The best mixture found and the best bound, for the codes that keep to `options`."""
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
    # Where one source alone is the worst, the rounds come ever nearer to it but never arrive.
    alone = np.arange(len(sources)) == np.argmax(scores)
    return better(best, attempt(alone.astype(np.float64))[0])


def _probabilities(source: Source, symbols: Sequence[Hashable]) -> list[float]:
    exact = source.weights.exact()
    total, known = sum(exact), dict(zip(source.weights.symbols, exact, strict=True))
    weights = (known.get(symbol, 0) for symbol in symbols)
    return [max(float(w / total), _LEAST_PROBABILITY) if w else 0.0 for w in weights]


def _sums(terms: Floats) -> Floats:
    """Along the last axis and in order. `sum` and `@` may add in another order on another CPU."""
    return np.cumsum(terms, axis=-1)[..., -1]
