"""prefixcode sweep"""

import math
from typing import Any

import click

from ...analysis import lines
from ...display.tables import KEY, stretches, thinned
from ...weights.checked import Weights
from ..inputs import takes_weights
from ..option_groups import GroupedCommand
from ..output import PICTURES, Output, note, output_options

_MOST_ROWS = 100


@click.command(cls=GroupedCommand)
@takes_weights(
    click.option(
        "--line",
        type=click.Choice(list(lines.LINES)),
        default="nath",
        help="nath (the default) runs from Huffman to minimax.",
    ),
    click.option(
        "--start",
        type=float,
        metavar="D",
        help="The first d. [default: 0 for nath, -1 for campbell]",
    ),
    click.option(
        "--stop", type=float, default=math.inf, metavar="D", help="The last d. [default: inf]"
    ),
    click.option(
        "--max-codes", type=int, metavar="N", help="List the first N codes, leaving no gaps."
    ),
    output_options("table", "json", *PICTURES),
)
def sweep(weights: Weights, output: Output, **options: Any) -> None:
    """List the optimal codes along a line, and where they change.

    If there are too many, the list is a sample of the whole line, and a note says so.

    \b
      prefixcode sweep --weights 36,24,9,7,6,4,4,1
      prefixcode sweep letters.csv --line campbell -o trade-off.svg
    """
    result = lines.sweep(weights, **options)
    codes = result["codes"]
    if result["sampled"]:
        note(
            f"the line has too many codes to list, so these {len(codes):,} are spread along it; "
            "--start or --max-codes lists them one after another"
        )
    elif not result["complete"]:
        note(
            f"stopped after {len(codes):,} codes; "
            f"go on with --start {codes[-1]['to']!r}, or raise --max-codes"
        )
    if output.format == "json":
        return output.write_json(result)
    if output.format in PICTURES:
        if len(codes) == 1 and result["complete"]:
            advice = "; --line campbell often has more" if result["line"] == "nath" else ""
            note(f"one code is optimal all along, so the picture is a single dot{advice}")
        return output.write_picture("plot_sweep", result)
    if len(codes) > _MOST_ROWS and options["max_codes"] is None:
        codes = thinned(codes, _MOST_ROWS)
        note(
            f"the table shows {len(codes)} of {len(result['codes']):,} codes; "
            "--format json or --max-codes gives the others"
        )
    table = stretches(codes)
    return output.write([*output.table(table.header, table.columns, left=()), f"\n{KEY}\n"])
