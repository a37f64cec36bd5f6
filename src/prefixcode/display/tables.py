"""Each analysis result as a short table. The commands print the same columns in full."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ..analysis.comparison import MEASURES, Comparison
from ..analysis.kinds import Kind
from ..analysis.lines import Sweep, SweptCode
from ..analysis.nodes import CodeTree
from ..analysis.overflow import BufferSizing
from ..analysis.regions import PlaneMap, Region
from ..analysis.source_comparison import SHARED_MEASURES, SourceComparison
from ..export.tree_text import fold
from ..support.text import bits_figure, figure

MOST_ROWS = 12
_MOST_LENGTHS = 10

HEADINGS = ("mean", "variance", "longest", "max r", "P(max r)")
SHARED_HEADINGS = ("max r", "worst mean r", "average mean r")
KEY = "max r: largest redundancy, length + log2 p. P(max r): its probability."
_QUEUE_MEASURES = {
    "decay rate s (per bit)": "decay_rate",
    "buffer (bits)": "buffer_bits",
    "mean length": "mean_length",
    "longest codeword": "max_length",
    "load": "load",
}


class Table(NamedTuple):
    """Columns of text, and the lines that go below them."""

    header: Sequence[str]
    columns: list[list[str]]
    notes: Sequence[str] = ()


def starred(result: Mapping[str, Any], measures: Sequence[str], headings: Sequence[str]) -> Table:
    """The codes of a comparison, with a star at the best in each column."""
    codes, best = result["codes"], result["best"]
    columns = [
        [_cell(code, measure) + ("*" if code["name"] in best[measure] else " ") for code in codes]
        for measure in measures
    ]
    header = ["code", *(f"{heading} " for heading in headings)]
    return Table(header, [[code["name"] for code in codes], *columns])


def sweep_rows(codes: Sequence[SweptCode]) -> Table:
    """A row for each code of a sweep, with the range of d in which it is optimal."""
    columns = [
        [figure(code["from"]) for code in codes],
        [figure(code["to"]) for code in codes],
        *([_cell(code, measure) for code in codes] for measure in MEASURES),
    ]
    return Table(("from d", "to d", *HEADINGS), columns)


def thinned(codes: list[SweptCode], most: int) -> list[SweptCode]:
    """At most `most` codes: evenly spaced from the first to the last, and the Huffman code."""
    if len(codes) <= most:
        return codes
    steps = most - 2
    kept = {k * (len(codes) - 1) // steps for k in range(steps + 1)}
    return [code for i, code in enumerate(codes) if i in kept or code["from"] <= 0 < code["to"]]


def region_table(regions: Sequence[Region], lengths: list[str]) -> Table:
    """A row for each region of a map. `lengths` is the last column, already formatted."""
    columns = [
        [str(number) for number in range(1, len(regions) + 1)],
        [f"{region['share']:.2%}" for region in regions],
        [f"{region['b']:.5g}" for region in regions],
        [f"{region['d']:.5g}" for region in regions],
        [figure(region["mean_length"]) for region in regions],
        lengths,
    ]
    return Table(("region", "share", "at b", "at d", "mean", "lengths"), columns)


def comparison_table(result: Comparison) -> Table:
    """A row for each objective."""
    entropy = figure(result["entropy"])
    notes = [f"* The best in its column. Lengths are in bits; the entropy is {entropy}.", KEY]
    return starred(result, MEASURES, HEADINGS)._replace(notes=notes)


def buffer_table(result: BufferSizing) -> Table:
    """The optimal code for a buffer, beside the Huffman code."""
    sides: list[Mapping[str, Any]] = [result, result["huffman"]]
    rows = {name: key for name, key in _QUEUE_MEASURES.items() if sides[0][key] is not None}
    columns = [
        [
            figure(math.ceil(side[key]) if key == "buffer_bits" else side[key])
            for key in rows.values()
        ]
        for side in sides
    ]
    if result["beta"] == math.inf:
        verdict = "Every codeword is sent before the next symbol arrives, so no queue forms."
    else:
        verdict = f"This is the optimal code for the objective campbell:{result['beta']:.6g}."
    return Table(("", "this code", "Huffman"), [list(rows), *columns], [verdict])


def _sources_table(result: SourceComparison) -> Table:
    notes = [
        "* The best in its column. r is the redundancy, length + log2 p, in bits: the maximum",
        "over all symbols and sources, and the mean for the worst and the average source.",
    ]
    if "worst_mean_bound" in result:
        notes.append(f"No code has a worst mean r below {bits_figure(result['worst_mean_bound'])}.")
    return starred(result, SHARED_MEASURES, SHARED_HEADINGS)._replace(notes=notes)


def _sweep_table(result: Sweep) -> Table:
    codes = thinned(result["codes"], MOST_ROWS)
    count = _count(len(codes), len(result["codes"]), "optimal code")
    rest = "" if result["complete"] else " The line has more codes."
    notes = [f"{count} along {result['line'].title()}'s line.{rest}", KEY]
    return sweep_rows(codes)._replace(notes=notes)


def _map_table(result: PlaneMap) -> Table:
    regions = result["regions"][:MOST_ROWS]
    table = region_table(regions, [_first_lengths(region["lengths"]) for region in regions])
    count = _count(len(regions), len(result["regions"]), "region")
    note = f"{count} of the (b, d) plane, largest first, each with its own optimal code."
    return table._replace(notes=[note])


def _tree_table(result: CodeTree) -> Table:
    tips = [row for row in fold(result, MOST_ROWS) if row.tip]
    columns = [
        [row.tip for row in tips],
        [row.weight for row in tips],
        [row.word + row.cost for row in tips],
    ]
    return Table(("symbol", "weight", "codeword"), columns, result["caption"].splitlines())


def _cell(code: Mapping[str, Any], measure: str) -> str:
    """Format a measure. A tiny probability is real, but a tiny number of bits is rounding error."""
    return (figure if measure.endswith("probability") else bits_figure)(code[measure])


def _first_lengths(lengths: list[int]) -> str:
    more = ",..." if len(lengths) > _MOST_LENGTHS else ""
    return ",".join(map(str, lengths[:_MOST_LENGTHS])) + more


def _count(shown: int, total: int, noun: str) -> str:
    part = f"{shown} of " if shown < total else ""
    return f"{part}{total:,} {noun}{'s' if total > 1 else ''}"


_TABLES: dict[Kind, Callable[[Any], Table]] = {
    "comparison": comparison_table,
    "sources": _sources_table,
    "sweep": _sweep_table,
    "map": _map_table,
    "buffer": buffer_table,
    "tree": _tree_table,
}


def short_table(kind: Kind, result: Mapping[str, Any]) -> Table:
    """The table of any result, in at most `MOST_ROWS` rows."""
    header, columns, notes = _TABLES[kind](result)
    if (total := len(columns[0])) > MOST_ROWS:
        notes = [f"The first {_count(MOST_ROWS, total, 'row')}.", *notes]
    return Table(header, [column[:MOST_ROWS] for column in columns], notes)
