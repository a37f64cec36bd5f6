"""Codes for several sources, side by side."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Literal, NotRequired, TypeAlias, TypedDict, get_args

from ..construct.mixture import combined
from ..support.arrays import Lengths
from ..weights.checked import Weights
from ..weights.sources import Combined, How
from .by_source import SourceMeasures, measure_sources

SharedMeasure: TypeAlias = Literal[
    "max_redundancy", "worst_mean_redundancy", "average_mean_redundancy"
]
SHARED_MEASURES: tuple[SharedMeasure, ...] = get_args(SharedMeasure)

# The optimal codes for the pooled data, for the average source, and for the worst-case symbol.
_ALWAYS: list[tuple[str, How]] = [("huffman", "sum"), ("huffman", "equal"), ("minimax", "worst")]
_BALANCED: tuple[str, How] = ("huffman", "balanced")


class SharedCode(TypedDict):
    """One code for all the sources, with its lengths in the order of `combine_sources`."""

    name: str
    max_redundancy: float
    worst_mean_redundancy: float
    average_mean_redundancy: float
    sources: list[SourceMeasures]
    lengths: list[int]


class SourceComparison(TypedDict):
    """What `compare` returns for several sources."""

    codes: list[SharedCode]
    best: dict[SharedMeasure, list[str]]
    worst_mean_bound: NotRequired[float]


def shared_codes(
    given: Combined,
    names: Sequence[str],
    lengths_of: Callable[[Weights, str], Lengths],
    with_balanced: bool,
) -> tuple[list[SharedCode], float | None]:
    """The standard codes, followed by those of `names` for the user's way of combining.

    If `with_balanced`, also returns the lower bound on the worst mean redundancy, and otherwise
    None.
    """
    ways, codes = {given.how: given}, list[SharedCode]()
    usual = [*_ALWAYS, _BALANCED] if with_balanced else _ALWAYS
    for name, how in dict.fromkeys([*usual, *((name, given.how) for name in names)]):
        if how not in ways:
            ways[how] = combined(given.sources, how)
        lengths = lengths_of(ways[how], name)
        measures = measure_sources(given, lengths)
        means = [source["mean_redundancy"] for source in measures]
        codes.append(
            {
                "name": f"{name} ({how})",
                "max_redundancy": max(source["max_redundancy"] for source in measures),
                "worst_mean_redundancy": max(means),
                "average_mean_redundancy": fmean(means),
                "sources": measures,
                "lengths": lengths.tolist(),
            }
        )
    return codes, max(ways["balanced"].bound, 0.0) if with_balanced else None
