"""prefixcode sweep"""

import math
from typing import Any

import click

from ..analysis import lines
from ..analysis.comparison import MEASURES
from ..text import figure
from ..weights import Weights
from .compare import HEADINGS, KEY
from .inputs import takes_weights
from .output import PICTURES, Output, note, output_options


@click.command()
@takes_weights(
    click.option(
        "--line",
        type=click.Choice(list(lines.LINES)),
        default="nath",
        help="nath (the default) runs from Huffman to minimax.",
    ),
    click.option("--start", type=float, metavar="D", help="[default: 0 for nath, -1 for campbell]"),
    click.option("--stop", type=float, default=math.inf, metavar="D", help="[default: inf]"),
    click.option("--max-codes", type=int, metavar="N", help="Stop after N codes."),
    output_options("table", "json", *PICTURES),
)
def sweep(weights: Weights, output: Output, **options: Any) -> None:
    """List the optimal codes along a line, and where they change.

    \b
      prefixcode sweep letters.csv
      prefixcode sweep letters.csv --line campbell -o trade-off.svg
    """
    result = lines.sweep(weights, **options)
    codes = result["codes"]
    if not result["complete"]:
        note(
            f"stopped after {len(codes):,} codes; "
            f"go on with --start {codes[-1]['to']!r}, or raise --max-codes"
        )
    if output.format == "json":
        return output.write_json(result)
    if output.format in PICTURES:
        return output.write_picture("plot_sweep", result)
    columns = [[figure(code[key]) for code in codes] for key in ("from", "to", *MEASURES)]
    return output.write([*output.table(("from d", "to d", *HEADINGS), columns, left=()), "\n", KEY])
