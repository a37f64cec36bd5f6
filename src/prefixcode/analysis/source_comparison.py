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

# The best for all the data together, for the average source, and for the worst symbol of any.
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
    """The usual codes, and then those that `names` give for the user's combination.

    With the balanced code comes its bound on the worst mean redundancy.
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
