"""prefixcode buffer"""

import math
from typing import Any, Literal

import click

from ...analysis.overflow import size_buffer
from ...code import Code
from ...errors import OptionNeededError, PrefixCodeError
from ...export.codebook import json_pieces
from ...support.logarithms import to_float
from ...support.text import figure
from ...tables.grid import Hints, NotATableError
from ...tables.read import read_table
from ...weights.checked import Weights
from ..code_table import code_table
from ..inputs import opened, takes_weights
from ..option_groups import GroupedCommand
from ..output import Output, note, output_options
from ..sources import legible

_ROWS: dict[str, Literal["decay_rate", "buffer_bits", "mean_length", "max_length", "load"]] = {
    "decay rate s (per bit)": "decay_rate",
    "buffer (bits)": "buffer_bits",
    "mean length": "mean_length",
    "longest word": "max_length",
    "load": "load",
}


@click.command(cls=GroupedCommand)
@takes_weights(
    click.option(
        "--arrivals", type=click.Choice(["poisson", "periodic"]), help="How symbols arrive."
    ),
    click.option("--arrival-rate", type=float, metavar="RATE", help="Symbols per unit of time."),
    click.option(
        "--gaps", metavar="FILE", help="Or measured times between symbols, one on each line."
    ),
    click.option(
        "--channel-rate", type=float, metavar="RATE", required=True, help="Bits per unit of time."
    ),
    click.option(
        "--overflow", type=float, metavar="P", help="Size the buffer for this probability."
    ),
    output_options("table", "json"),
)
def buffer(weights: Weights, arrivals: Any, gaps: str | None, output: Output, **rates: Any) -> None:
    """Find the code that overflows a buffer least often.

    A symbol finds more than B bits waiting with probability at most exp(-sB). The JSON output is
    also a codebook.

    \b
      prefixcode buffer letters.csv --arrivals poisson --arrival-rate 100 \\
          --channel-rate 1000 --overflow 1e-9
    """
    if (arrivals is None) == (gaps is None) or (arrivals and rates["arrival_rate"] is None):
        raise click.UsageError("give either --arrivals with --arrival-rate, or --gaps")
    result = size_buffer(weights, arrivals if gaps is None else _read_gaps(gaps), **rates)
    code = Code.from_lengths(dict(zip(weights.symbols, result["lengths"], strict=True)))
    if output.format == "json":
        return output.write(json_pieces(code, legible(weights, False).as_given(), result))

    rows = {name: key for name, key in _ROWS.items() if result[key] is not None}
    columns = [
        [
            figure(math.ceil(side[key]) if key == "buffer_bits" else side[key])
            for key in rows.values()
        ]
        for side in (result, result["huffman"])
    ]
    if result["beta"] == math.inf:
        verdict = "Every word is sent before the next symbol arrives, so no queue forms."
    else:
        verdict = f"This is the code of --objective campbell:{result['beta']:.6g}."
    table = output.table(("", "this code", "Huffman"), [list(rows), *columns])
    return output.write(
        [*code_table(code, legible(weights), output), "\n", *table, f"\n{verdict}\n"]
    )


def _read_gaps(name: str) -> list[float]:
    hints = Hints(sum_duplicates=True)
    try:
        with opened(name) as file:
            symbols, gaps, notes, _ = read_table(file, hints, show_symbols=False)
    except (OptionNeededError, NotATableError) as error:  # their advice is about the weights
        raise PrefixCodeError(f"{error.args[0]}; write one gap on each line") from None
    if not isinstance(symbols, range):
        raise PrefixCodeError(f"{name} has several columns; write one gap on each line")
    for text in notes:
        note(f"{name}: {text}")
    return list(map(to_float, gaps))
