"""How one code serves each of several sources."""

from collections.abc import Sequence
from typing import TypedDict

from ..support.arrays import Lengths
from ..support.text import figure, html_table, printable
from ..weights.sources import Combined
from .distribution import Distribution

_WIDEST_NAME = 32  # a longer one pushes its own row out, and no other
_HEADER = ("source", "mean length", "entropy", "mean r", "max r")
_SCOPE = "Unless marked, means above are of the combined weights. With r = length + log p:"


class SourceMeasures(TypedDict):
    """A code under one source. The redundancy of a symbol is its length + log p."""

    name: str
    mean_length: float
    entropy: float
    mean_redundancy: float
    max_redundancy: float


def measure_sources(weights: Combined, lengths: Lengths, radix: int = 2) -> list[SourceMeasures]:
    """For lengths in the order of the combined weights."""
    places = {symbol: place for place, symbol in enumerate(weights.symbols)}
    measures: list[SourceMeasures] = []
    for name, own in weights.sources:
        source = Distribution(own, radix)
        used = lengths[[places[symbol] for symbol in own.symbols]][source.used]
        excess = used - source.ideal_lengths(0)
        measures.append(
            {
                "name": name,
                "mean_length": source.mean(used),
                "entropy": source.entropy(),
                "mean_redundancy": max(0.0, source.mean(excess)),
                "max_redundancy": max(0.0, float(excess.max())),
            }
        )
    return measures


def worst_mean_redundancy(measures: Sequence[SourceMeasures]) -> float:
    """That of the source that the code serves worst."""
    return max(source["mean_redundancy"] for source in measures)


def sources_text(measures: Sequence[SourceMeasures], unit: str) -> str:
    """The end of a report."""
    from rich.cells import cell_len  # a character may take no place on the screen, or two

    rows = [_HEADER, *_rows(measures)]
    width = min(max(cell_len(name) for name, *_ in rows), _WIDEST_NAME)
    lines = [
        name + " " * (width - cell_len(name)) + f"  {mean:>11}" + "".join(f" {c:>10}" for c in rest)
        for name, mean, *rest in rows
    ]
    return "\n".join([_SCOPE, *lines, "", _guarantee(measures, unit)])


def sources_html(measures: Sequence[SourceMeasures], unit: str) -> str:
    """The same for a notebook."""
    table = html_table(_HEADER, _rows(measures))
    return f"<p>{_SCOPE}</p>{table}<p>{_guarantee(measures, unit)}</p>"


def _rows(measures: Sequence[SourceMeasures]) -> list[tuple[str, ...]]:
    return [
        (
            printable(m["name"]),
            *map(figure, (m["mean_length"], m["entropy"])),
            *map(figure, (m["mean_redundancy"], m["max_redundancy"])),
        )
        for m in measures
    ]


def _guarantee(measures: Sequence[SourceMeasures], unit: str) -> str:
    bound = figure(max(m["max_redundancy"] for m in measures))
    return (
        f"Any message of n symbols takes at most {bound} n {unit} more\n"
        "than its ideal length, -log P, under whichever source suits it best."
    )
