"""Several objectives side by side."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict, get_args, overload

from ..construct.choose import code_lengths
from ..construct.mixture import combined
from ..errors import PrefixCodeError
from ..objective import Objective, ObjectiveLike, as_objective
from ..support.arrays import Lengths
from ..weights.checked import Weights, WeightsLike, as_weights
from ..weights.sources import Combined, How, as_sources
from .baselines import drmota_szpankowski_lengths, fano_lengths, shannon_lengths
from .distribution import Distribution
from .result import shown_briefly
from .source_comparison import SHARED_MEASURES, SourceComparison, shared_codes

BASELINES: dict[str, Callable[[Weights], Lengths]] = {
    "shannon": shannon_lengths,
    "drmota-szpankowski": drmota_szpankowski_lengths,
    "fano": fano_lengths,
}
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


@overload
def compare(
    weights: WeightsLike, objectives: Iterable[ObjectiveLike] | None = None, *, combine: None = None
) -> Comparison: ...
@overload
def compare(
    weights: WeightsLike, objectives: Iterable[ObjectiveLike] | None = None, *, combine: How
) -> SourceComparison: ...
def compare(
    weights: WeightsLike,
    objectives: Iterable[ObjectiveLike] | None = None,
    *,
    combine: How | None = None,
) -> Comparison | SourceComparison:
    """Build the codes of several objectives, and compare them on the same measures.

    With `combine`, the codes compared are "huffman (sum)", "huffman (equal)" and "minimax (worst)",
    followed by those of `objectives` (by default "minimax") for the sources combined as requested.
    Each code lists its measures for each source under "sources", and the result has no "entropy".
    With "balanced", the fourth code is "huffman (balanced)", and the result's "worst_mean_bound" is
    a lower bound on the "worst_mean_redundancy" of any code.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        objectives: Objectives or their string forms, and any of the baselines "shannon",
            "drmota-szpankowski" and "fano". By default "huffman", "campbell:1", "nath:2", "minimax"
            and those three.
        combine: "sum", "equal", "worst" or "balanced". `weights` are then several sources, as for
            `combine_sources`.

    Returns:
        A dict of "entropy", "codes" and "best". Each code has its "name", "lengths", "mean_length",
        "variance", "max_length", "max_redundancy" and "max_redundancy_probability". "best" gives,
        for each measure, the names of the codes that minimise it.

    >>> compare([8, 4, 3, 2, 2], ["campbell:2", "huffman"])["best"]["mean_length"]
    ['huffman']
    >>> sources = [[60, 25, 10, 4, 1], [50, 30, 12, 6, 2], [1, 4, 10, 25, 60]]
    >>> compare(sources, combine="worst")["codes"][-1]["lengths"]
    [2, 2, 3, 3, 2]
    """
    if combine is not None:
        mixture = combined(as_sources(weights), combine)
        return compare_sources(mixture, objectives, with_balanced=combine == "balanced")
    names, checked = _names(objectives, _USUAL), as_weights(weights)
    source = Distribution(checked)
    codes: list[ComparedCode] = [
        {"name": name, **summary(source, _lengths_of(checked, name))} for name in names
    ]
    best = {measure: _best(codes, measure) for measure in MEASURES}
    return shown_briefly(Comparison(entropy=source.entropy(), codes=codes, best=best))


def compare_sources(
    mixture: Combined, objectives: Iterable[ObjectiveLike] | None, *, with_balanced: bool
) -> SourceComparison:
    """`compare` for several sources.

    The balanced code is included only on request, because callers index the codes by position.
    """
    names = _names(objectives, ["huffman" if mixture.how == "balanced" else "minimax"])
    codes, bound = shared_codes(mixture, names, _lengths_of, with_balanced)
    result = SourceComparison(codes=codes, best={m: _best(codes, m) for m in SHARED_MEASURES})
    if bound is not None:
        result["worst_mean_bound"] = bound
    return shown_briefly(result)


def _names(objectives: Iterable[ObjectiveLike] | None, usual: Iterable[str]) -> list[str]:
    wanted = [objectives] if isinstance(objectives, str | Objective) else objectives
    if not (names := list(map(_name_of, usual if wanted is None else wanted))):
        raise PrefixCodeError("there are no objectives to compare")
    return names


def _name_of(entry: ObjectiveLike) -> str:
    if isinstance(entry, str) and (name := entry.strip().lower()) in BASELINES:
        return name
    return str(as_objective(entry))


def _lengths_of(weights: Weights, name: str) -> Lengths:
    return BASELINES[name](weights) if name in BASELINES else code_lengths(weights, name)


def _best(codes: Sequence[Mapping[str, Any]], measure: str) -> list[str]:
    least = min(code[measure] for code in codes)
    return [
        c["name"] for c in codes if math.isclose(c[measure], least, rel_tol=1e-12, abs_tol=1e-14)
    ]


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
