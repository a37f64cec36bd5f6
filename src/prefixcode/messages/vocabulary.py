"""Choosing phrases by a heuristic: join pairs that save bits, and drop phrases that do not."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from .. import _core
from ..support.arrays import Floats
from .compact import split_of
from .phrases import MAX_TOTAL_BYTES, count_endings
from .sample import Sample, Usage, usage_of

SINGLES = [bytes([byte]) for byte in range(256)]
LONGEST_PHRASE = 32
UNSEEN = 0.25  # the count of a phrase that the sample did not use

UNITS = 16  # the parser's costs are in 1/16 bit
_LUCK = 1.0  # this many uses of each phrase are attributed to chance
_LEAST_GAIN = 8.0  # bits
# In each round the phrases are cut to the first share of the room, and then filled to the second.
_ROUNDS = [
    *((1.3, 1.3 * _core.power(1.3, -k)) for k in range(15, -1, -1)),
    *[(1.1, 1.3), (1.05, 1.2), (1.0, 1.15)] * 3,
    *[(1.0, 1.08)] * 4,
    *((share, 0) for share in (1.05, 1.025, 1.01, 1.0)),
]


def choose_phrases(
    samples: list[Sample], shares: list[float], room: int, progress: Callable[[float], object]
) -> tuple[list[bytes], Floats]:
    """The single bytes and up to `room` phrases, each made of two others, and their counts."""
    phrases, counts = SINGLES, np.ones(256)
    for number, (kept, filled) in enumerate(_ROUNDS if room else _ROUNDS[-1:], 1):
        parser = _core.Parser(phrases, costs_of(counts))
        usage = usage_of(samples, shares, parser, len(phrases))
        known = dict(zip(phrases, usage.counts.tolist(), strict=True))
        trim(known, round(kept * room))
        _join_pairs(known, phrases, usage, math.ceil(filled * room))
        phrases, counts = list(known), np.array(list(known.values()))
        progress(number / len(_ROUNDS) if room else 1)
    return phrases, counts


def costs_of(counts: Floats) -> list[int]:
    """The parser's cost of each phrase: its ideal length, at least 1 bit, in `UNITS`."""
    total = math.fsum(counts.tolist()) + UNSEEN * len(counts)
    bits = _lg(np.array([total])) - _lg(counts + UNSEEN)
    costs: list[int] = np.rint(UNITS * np.maximum(bits, 1)).astype(np.int64).tolist()
    return costs


def trim(known: dict[bytes, float], most: int) -> None:
    """Drop the least useful phrases down to `most`, and any that save almost nothing."""
    while True:
        phrases, costs = list(known), costs_of(np.array(list(known.values())))
        parser, size = _core.Parser(phrases, costs), len(known)
        losses = {
            phrase: max(known[phrase] - _LUCK, 0) * (parser.cost_without(phrase) - cost) / UNITS
            for phrase, cost in zip(phrases[256:], costs[256:], strict=True)
        }
        drop_phrases(known, losses, _LEAST_GAIN / 2, most)
        if len(known) - 256 <= most or len(known) == size:
            return


def drop_phrases(
    known: dict[bytes, float], worths: dict[bytes, float], least_worth: float, most: int
) -> None:
    """One pass of dropping, least valuable first. A phrase stays if another one depends on it."""
    wholes = wholes_of(known)
    for phrase in sorted(worths, key=lambda phrase: (worths[phrase], -len(phrase), phrase)):
        if len(known) - 256 <= most and worths[phrase] >= least_worth:
            break
        count = known.pop(phrase)
        if not all(split_of(whole, known) for whole in wholes[phrase] if whole in known):
            known[phrase] = count


def wholes_of(known: dict[bytes, float]) -> defaultdict[bytes, list[bytes]]:
    """For each phrase, the longer phrases that can be split with it as one half."""
    wholes = defaultdict(list)
    for phrase in known:
        for k in range(1, len(phrase)):
            if phrase[:k] in known and phrase[k:] in known:
                wholes[phrase[:k]].append(phrase)
                wholes[phrase[k:]].append(phrase)
    return wholes


def _join_pairs(known: dict[bytes, float], phrases: list[bytes], usage: Usage, most: int) -> None:
    """Add the pairs that would lower the entropy of the sample most, up to `most` phrases."""
    first, second = usage.pairs >> 16, usage.pairs & 0xFFFF
    joins, gains = joins_and_gains(usage)
    gains *= 1 - _LUCK / np.maximum(joins, _LUCK)
    spare = MAX_TOTAL_BYTES - count_endings(list(known))
    for i in np.argsort(-gains, kind="stable")[: 4 * most].tolist():
        left, right = phrases[first[i]], phrases[second[i]]
        if len(known) - 256 >= most or gains[i] < _LEAST_GAIN or spare < LONGEST_PHRASE:
            break
        if left in known and right in known and len(left + right) <= LONGEST_PHRASE:
            known[left + right] = known.get(left + right, 0) + float(joins[i])
            spare -= len(left)


def joins_and_gains(usage: Usage) -> tuple[Floats, Floats]:
    """For each pair, how often it can be joined, and the bits of entropy that this saves."""
    first, second = usage.pairs >> 16, usage.pairs & 0xFFFF
    total, is_twin = np.array([math.fsum(usage.counts.tolist())]), first == second
    joins = np.where(
        is_twin, np.minimum(usage.pair_counts, usage.counts[first] / 2), usage.pair_counts
    )
    taken = np.where(is_twin, 2 * joins, joins)
    gains = _bits(total) - _bits(total - joins) + _bits(joins)
    gains += _bits(usage.counts[first] - taken) - _bits(usage.counts[first])
    gains += ~is_twin * (_bits(usage.counts[second] - joins) - _bits(usage.counts[second]))
    return joins, gains


def _bits(counts: Floats) -> Floats:
    """c lg c."""
    return counts * _lg(np.maximum(counts, 1e-9))


def _lg(values: Floats) -> Floats:
    """log₂ from basic arithmetic, which rounds the same everywhere. Library logarithms differ."""
    mantissas, exponents = np.frexp(values)
    x = (mantissas - 0.75) / (mantissas + 0.75)
    series = np.zeros_like(x)
    for k in range(19, 0, -2):  # of atanh; |x| is at most 1/5
        series = series * (x * x) + 1 / k
    result: Floats = exponents + (2.8853900817779268 * x * series - 0.4150374992788438)
    return result
