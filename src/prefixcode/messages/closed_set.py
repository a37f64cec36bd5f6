"""Choosing phrases for a fixed set of strings, to minimise their total size.

No allowance is made for unseen messages. A phrase is kept only if it saves more bits than its
*price*, the size of its two references in the table.
"""

from collections.abc import Iterator

import numpy as np

from .. import _core
from .sample import Sample, usage_of
from .vocabulary import SINGLES, UNITS, costs_of, drop_phrases, joins_and_gains, wholes_of

Counts = dict[bytes, float]  # of the single bytes first, and then of the longer phrases

_WIDEST = 13  # bits of a reference
_LONGEST_PHRASE = 64
_GROWTH = 1.3  # of the phrases in a round, since gains that are found together overlap
_ROUNDS = 10  # once the table is full
_TRY_SHARE = 0.7  # a phrase is tried if it seems to save this share of its price
_KEEP_SHARE = 1.2  # and kept if it seems to save this share


def vocabularies(strings: list[bytes]) -> Iterator[dict[bytes, int]]:
    """Yield candidate phrases with their counts: single bytes, then one set per reference width."""
    sample = Sample(strings)
    known = _recounted(sample, dict.fromkeys(SINGLES, 1))
    yield _needed(known)
    singles = sum(map(bool, known.values()))
    for width in range(singles.bit_length(), _WIDEST + 1):
        room, price, rounds = 2**width - singles, 2 * width, _ROUNDS
        while rounds:
            size = len(known) - 256
            most = round(min(_GROWTH * size + 8, room + room * rounds / 4 / _ROUNDS))
            known = _recounted(sample, _grown(sample, known, most, price))
            _prune(known, room, price)
            rounds -= len(known) - 256 < 1.1 * size + 1
        known = _recounted(sample, known)
        _prune(known, room, price)
        known = _recounted(sample, known)
        yield _needed(known)
        if len(known) - 256 < 0.9 * room:  # so a larger table would stay empty
            return


def _parser(known: Counts) -> _core.Parser:
    return _core.Parser(list(known), costs_of(np.array(list(known.values()), float)))


def _recounted(sample: Sample, known: Counts) -> Counts:
    return dict(zip(known, sample.counts(_parser(known), len(known)).tolist(), strict=True))


def _needed(known: Counts) -> dict[bytes, int]:
    """The phrases and their counts, without the bytes that never occur."""
    inside = set(b"".join(phrase for phrase in known if len(phrase) > 1))
    return {p: int(count) for p, count in known.items() if count or p[0] in inside}


def _grown(sample: Sample, known: Counts, most: int, price: float) -> Counts:
    phrases, usage = list(known), usage_of([sample], [1], _parser(known), len(known))
    grown = dict(zip(phrases, usage.counts.tolist(), strict=True))
    joins, gains = joins_and_gains(usage)
    for i in np.argsort(-gains, kind="stable")[: 2 * most].tolist():
        if len(grown) - 256 >= most or gains[i] < _TRY_SHARE * price:
            break
        left, right = divmod(int(usage.pairs[i]), 2**16)
        if len(phrase := phrases[left] + phrases[right]) <= _LONGEST_PHRASE:
            grown[phrase] = grown.get(phrase, 0) + float(joins[i])
    return grown


def _prune(known: Counts, most: int, price: float) -> None:
    """Drop the phrases that save less than their price, then the least useful down to `most`."""
    while True:
        size = len(known)
        drop_phrases(known, _worths(known, price), _KEEP_SHARE * price, most)
        if len(known) - 256 <= most or len(known) == size:
            return


def _worths(known: Counts, price: float) -> dict[bytes, float]:
    """The bits that each phrase saves, minus the loss on parts that only it needs."""
    costs = costs_of(np.array(list(known.values()), float))
    parser, wholes = _core.Parser(list(known), costs), wholes_of(known)
    worths = {
        phrase: count * (parser.cost_without(phrase) - cost) / UNITS
        for (phrase, count), cost in zip(known.items(), costs, strict=True)
        if len(phrase) > 1
    }
    for part in sorted(worths, key=len):
        if len(wholes[part]) == 1 and worths[part] < price:
            worths[wholes[part][0]] -= price - worths[part]
    return worths
