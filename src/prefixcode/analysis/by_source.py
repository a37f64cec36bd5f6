"""The measures of one code under each of several sources."""

from collections.abc import Sequence
from typing import TypedDict

from ..support.arrays import Lengths
from ..support.text import bits_figure, figure, html_table, printable
from ..weights.sources import Combined
from .distribution import Distribution

_WIDEST_NAME = 64  # a longer name widens only its own row
_SCOPE = "Unless marked, means above are of the combined weights. With r = {} + log p:"


class SourceMeasures(TypedDict):
    """A code under one source. The redundancy of a symbol is its length + log p."""

    name: str
    mean_length: float
    entropy: float
    mean_redundancy: float
    max_redundancy: float


def measure_sources(
    weights: Combined, lengths: Lengths, radix: float = 2, unit: float = 1
) -> list[SourceMeasures]:
    """Measure `lengths`, in the order of the combined weights. Results are scaled by `unit`."""
    places = {symbol: place for place, symbol in enumerate(weights.symbols)}
    measures: list[SourceMeasures] = []
    for name, own in weights.sources:
        source = Distribution(own, radix)
        used = lengths[[places[symbol] for symbol in own.symbols]][source.used]
        excess = used - source.ideal_lengths(0)
        measures.append(
            {
                "name": name,
                "mean_length": source.mean(used) * unit,
                "entropy": source.entropy() * unit,
                "mean_redundancy": max(0.0, source.mean(excess)) * unit,
                "max_redundancy": max(0.0, float(excess.max())) * unit,
            }
        )
    return measures


def worst_mean_redundancy(measures: Sequence[SourceMeasures]) -> float:
    """The largest mean redundancy of any source."""
    return max(source["mean_redundancy"] for source in measures)


def sources_text(measures: Sequence[SourceMeasures], measure: str, unit: str) -> str:
    """The report's table of sources. `measure` is "length" or "cost"."""
    from rich.cells import cell_len  # a character may be 0, 1 or 2 columns wide

    rows = [_header(measure), *_rows(measures)]
    width = min(max(cell_len(name) for name, *_ in rows), _WIDEST_NAME)
    lines = [
        name + " " * (width - cell_len(name)) + f"  {mean:>11}" + "".join(f" {c:>10}" for c in rest)
        for name, mean, *rest in rows
    ]
    return "\n".join([_SCOPE.format(measure), *lines, "", _guarantee(measures, measure, unit)])


def sources_html(measures: Sequence[SourceMeasures], measure: str, unit: str) -> str:
    """`sources_text` as HTML, for a notebook."""
    table = html_table(_header(measure), _rows(measures))
    return f"<p>{_SCOPE.format(measure)}</p>{table}<p>{_guarantee(measures, measure, unit)}</p>"


def _header(measure: str) -> tuple[str, ...]:
    return "source", f"mean {measure}", "entropy", "mean r", "max r"


def _rows(measures: Sequence[SourceMeasures]) -> list[tuple[str, ...]]:
    return [
        (
            printable(m["name"]),
            *map(figure, (m["mean_length"], m["entropy"])),
            *map(bits_figure, (m["mean_redundancy"], m["max_redundancy"])),
        )
        for m in measures
    ]


def _guarantee(measures: Sequence[SourceMeasures], measure: str, unit: str) -> str:
    bound = bits_figure(max(m["max_redundancy"] for m in measures))
    return (
        f"Any message of n symbols takes at most {bound} n {unit} more\n"
        f"than its ideal {measure}, -log P, under whichever source suits it best."
    )
