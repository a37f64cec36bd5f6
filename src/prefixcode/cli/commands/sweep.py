"""prefixcode sweep"""

import math
from dataclasses import dataclass
from typing import Literal

import click

from ...analysis import lines
from ...display.tables import KEY, sweep_rows, thinned
from ..decorators import bundled
from ..option_groups import GroupedCommand
from ..output import PICTURES, Output, note, output_options
from ..weight_source import WeightSource, weight_options

_MOST_ROWS = 100


@dataclass(frozen=True)
class _Range:
    """Which codes to list."""

    line: Literal["nath", "campbell"]
    start: float | None
    stop: float
    max_codes: int | None


@click.command(cls=GroupedCommand)
@output_options("table", "json", *PICTURES)
@weight_options
@click.option(
    "--line",
    type=click.Choice(list(lines.LINES)),
    default="nath",
    help="The family of objectives, a line in the (b, d) plane. nath runs from Huffman at "
    "d=0 to minimax at d=inf. campbell runs from the unary code at d=-1, through Huffman, to "
    "the most even lengths. [default: nath]",
)
@click.option(
    "--start",
    type=float,
    metavar="D",
    help="The first value of d, at least -1. [default: 0 for nath, -1 for campbell]",
)
@click.option(
    "--stop",
    type=float,
    default=math.inf,
    metavar="D",
    help="The last value of d. [default: inf]",
)
@click.option(
    "--max-codes",
    type=int,
    metavar="N",
    help="List the first N codes in order, instead of a sample of the whole range.",
)
@bundled("wanted", _Range)
def sweep(source: WeightSource, wanted: _Range, output: Output) -> None:
    """List the optimal codes as the penalty parameter d varies.

    Give the weights as for `build`. Each row is a code and the range of d in which it is optimal,
    where d is the parameter of the objective nath:D or campbell:BETA. A plot (svg, png or pdf)
    shows the trade-off between the codes. If there are too many codes, the list is a sample of the
    whole range, and a note says so.

    The table shows at most 100 evenly spaced rows, unless --max-codes asks for more.

    \b
      prefixcode sweep --weights 36,24,9,7,6,4,4,1
      prefixcode sweep letters.csv --line campbell -o trade-off.svg
    """
    result = lines.sweep(
        source.read(), wanted.line, start=wanted.start, stop=wanted.stop, max_codes=wanted.max_codes
    )
    _note_missing_codes(result)
    codes = result["codes"]
    if output.format == "json":
        output.write_json(result)
    elif output.format in PICTURES:
        if len(codes) == 1 and result["complete"]:
            advice = "; --line campbell often has more" if result["line"] == "nath" else ""
            note(f"one code is optimal for every d, so the plot is a single dot{advice}")
        output.write_picture("plot_sweep", result)
    else:
        if len(codes) > _MOST_ROWS and wanted.max_codes is None:
            codes = thinned(codes, _MOST_ROWS)
            note(
                f"the table shows {len(codes)} of {len(result['codes']):,} codes; "
                "--format json or --max-codes gives the others"
            )
        table = sweep_rows(codes)
        output.write([*output.table(table.header, table.columns, left=()), f"\n{KEY}\n"])


def _note_missing_codes(result: lines.Sweep) -> None:
    codes = result["codes"]
    if result["sampled"]:
        note(
            f"the line has too many codes to list, so these {len(codes):,} are a sample; "
            "--start or --max-codes lists them without gaps"
        )
    elif not result["complete"]:
        note(
            f"stopped after {len(codes):,} codes; "
            f"continue with --start {codes[-1]['to']!r}, or raise --max-codes"
        )
