"""Several objectives side by side."""

import math
from collections.abc import Iterable
from typing import Any

from ..construct.choose import code_lengths
from ..errors import PrefixCodeError
from ..objective import Objective, ObjectiveLike, as_objective
from ..support.arrays import Lengths
from ..weights.checked import WeightsLike, as_weights
from .baselines import drmota_szpankowski_lengths, shannon_lengths
from .distribution import Distribution

BASELINES = {"shannon": shannon_lengths, "drmota-szpankowski": drmota_szpankowski_lengths}
MEASURES = ("mean_length", "variance", "max_length", "max_redundancy", "max_redundancy_probability")

_USUAL = ("huffman", "campbell:1", "nath:2", "minimax", *BASELINES)


def compare(
    weights: WeightsLike, objectives: Iterable[ObjectiveLike] | None = None
) -> dict[str, Any]:
    """The same measures for several codes, and which are best in each.

    `objectives` may also name the baselines "shannon" and "drmota-szpankowski". The result has
    "entropy", "codes" (each with "name", "lengths" and the measures) and "best" (names by measure).

    >>> compare([8, 4, 3, 2, 2], ["campbell:2", "huffman"])["best"]["mean_length"]
    ['huffman']
    """
    checked = as_weights(weights)
    source = Distribution(checked)
    wanted = [objectives] if isinstance(objectives, str | Objective) else objectives
    codes = []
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


def summary(source: Distribution, lengths: Lengths) -> dict[str, Any]:
    """The measures that do not depend on an objective, and the lengths."""
    used = lengths[source.used]
    values = (source.mean(used), source.variance(used), int(used.max()), *source.peak(used))
    return {**dict(zip(MEASURES, values, strict=True)), "lengths": lengths.tolist()}
