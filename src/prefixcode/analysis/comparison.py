"""Several objectives side by side."""

import math
from collections.abc import Iterable
from typing import Literal, TypeAlias, TypedDict, get_args

from ..construct.choose import code_lengths
from ..errors import PrefixCodeError
from ..objective import Objective, ObjectiveLike, as_objective
from ..support.arrays import Lengths
from ..weights.checked import WeightsLike, as_weights
from .baselines import drmota_szpankowski_lengths, shannon_lengths
from .distribution import Distribution

BASELINES = {"shannon": shannon_lengths, "drmota-szpankowski": drmota_szpankowski_lengths}
Measure: TypeAlias = Literal[
    "mean_length", "variance", "max_length", "max_redundancy", "max_redundancy_probability"
]
MEASURES: tuple[Measure, ...] = get_args(Measure)

_USUAL = ("huffman", "campbell:1", "nath:2", "minimax", *BASELINES)


class Summary(TypedDict):
    """The measures of a code that do not depend on an objective, and its lengths."""

    mean_length: float
    variance: float
    max_length: int
    max_redundancy: float
    max_redundancy_probability: float
    lengths: list[int]


class ComparedCode(Summary):
    """The code of one objective or baseline."""

    name: str


class Comparison(TypedDict):
    """What `compare` returns."""

    entropy: float
    codes: list[ComparedCode]
    best: dict[Measure, list[str]]


def compare(weights: WeightsLike, objectives: Iterable[ObjectiveLike] | None = None) -> Comparison:
    """The same measures for several codes, and which are best in each.

    `objectives` may also name the baselines "shannon" and "drmota-szpankowski". The result has
    "entropy", "codes" (each with "name", "lengths" and the measures) and "best" (names by measure).

    >>> compare([8, 4, 3, 2, 2], ["campbell:2", "huffman"])["best"]["mean_length"]
    ['huffman']
    """
    checked = as_weights(weights)
    source = Distribution(checked)
    wanted = [objectives] if isinstance(objectives, str | Objective) else objectives
    codes: list[ComparedCode] = []
    for entry in _USUAL if wanted is None else wanted:
        if isinstance(entry, str) and (name := entry.strip().lower()) in BASELINES:
            lengths = BASELINES[name](checked)
        else:
            name, lengths = str(as_objective(entry)), code_lengths(checked, entry)
        codes.append({"name": name, **summary(source, lengths)})
    if not codes:
        raise PrefixCodeError("there are no objectives to compare")

    best = {}
    for measure in MEASURES:
        least = min(code[measure] for code in codes)
        best[measure] = [
            c["name"]
            for c in codes
            if math.isclose(c[measure], least, rel_tol=1e-12, abs_tol=1e-14)
        ]
    return {"entropy": source.entropy(), "codes": codes, "best": best}


def summary(source: Distribution, lengths: Lengths) -> Summary:
    """Measure a code over the symbols of positive weight."""
    used = lengths[source.used]
    peak, peak_probability = source.peak(used)
    return {
        "mean_length": source.mean(used),
        "variance": source.variance(used),
        "max_length": int(used.max()),
        "max_redundancy": peak,
        "max_redundancy_probability": peak_probability,
        "lengths": lengths.tolist(),
    }
