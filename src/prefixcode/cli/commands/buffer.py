"""prefixcode buffer"""

from dataclasses import dataclass
from typing import Literal

import click

from ...analysis.overflow import size_buffer
from ...code import Code
from ...display.tables import buffer_table
from ...errors import OptionNeededError, PrefixCodeError
from ...export.codebook import json_pieces
from ...support.logarithms import to_float
from ...tables.grid import Hints, NotATableError
from ...tables.read import read_table
from ..code_table import code_table
from ..decorators import bundled
from ..inputs import opened
from ..option_groups import GroupedCommand
from ..output import PICTURES, Output, note, output_options
from ..sources import weights_to_save
from ..weight_source import WeightSource, weight_options


@dataclass(frozen=True)
class _Traffic:
    """How symbols arrive, how fast bits leave, and the tolerated probability of an overflow."""

    arrivals: Literal["poisson", "periodic"] | None
    arrival_rate: float | None
    gaps: str | None
    channel_rate: float
    overflow: float | None

    def arrival_model(self) -> Literal["poisson", "periodic"] | list[float]:
        """The `arrivals` argument of `size_buffer`."""
        if self.gaps is not None and self.arrivals is None:
            return _read_gaps(self.gaps)
        if self.gaps is None and self.arrivals and self.arrival_rate is not None:
            return self.arrivals
        raise click.UsageError("give either --arrivals with --arrival-rate, or --gaps")


@click.command(cls=GroupedCommand)
@output_options("table", "json", *PICTURES)
@weight_options
@click.option(
    "--arrivals",
    type=click.Choice(["poisson", "periodic"]),
    help="How symbols arrive: at random (poisson), or at fixed intervals (periodic).",
)
@click.option(
    "--arrival-rate", type=float, metavar="RATE", help="Symbols that arrive per unit of time."
)
@click.option(
    "--gaps",
    metavar="FILE",
    help="Instead of --arrivals: a file of measured inter-arrival times, one per line. They "
    "are assumed to be independent.",
)
@click.option(
    "--channel-rate",
    type=float,
    metavar="RATE",
    required=True,
    help="Bits that the channel sends per unit of time.",
)
@click.option(
    "--overflow",
    type=float,
    metavar="P",
    help="Also report the buffer size, in bits, that keeps the overflow probability at or "
    "below P, such as 1e-9.",
)
@bundled("traffic", _Traffic)
def buffer(source: WeightSource, traffic: _Traffic, output: Output) -> None:
    """Find the code that minimises the risk of buffer overflow.

    Symbols arrive, are encoded, and wait in a buffer for a channel of fixed rate. The probability
    that an arriving symbol finds more than B bits waiting is at most exp(-sB). This command finds
    the code with the highest decay rate s, and compares it with the Huffman code.

    Give the weights as for `build`, and either --arrivals with --arrival-rate, or --gaps. The JSON
    output is also a codebook. A plot (svg, png or pdf) shows the bound against B for both codes.

    \b
      prefixcode buffer letters.csv --arrivals poisson --arrival-rate 100 \\
          --channel-rate 1000 --overflow 1e-9
      prefixcode buffer letters.csv --arrivals periodic --arrival-rate 100 \\
          --channel-rate 500 -o overflow.png
    """
    weights = source.read()
    result = size_buffer(
        weights,
        traffic.arrival_model(),
        channel_rate=traffic.channel_rate,
        arrival_rate=traffic.arrival_rate,
        overflow=traffic.overflow,
    )
    if output.format in PICTURES:
        output.write_picture("_plot_overflow", result)
        return
    code = Code.from_lengths(dict(zip(weights.symbols, result["lengths"], strict=True)))
    if output.format == "json":
        output.write(json_pieces(code, weights_to_save(weights, source.combine), result))
    else:
        header, columns, (verdict,) = buffer_table(result)
        table = output.table(header, columns)
        output.write([*code_table(code, weights, source, output), "\n", *table, f"\n{verdict}\n"])


def _read_gaps(name: str) -> list[float]:
    hints = Hints(sum_duplicates=True)
    try:
        with opened(name) as file:
            symbols, gaps, notes, _ = read_table(file, hints, show_symbols=False)
    except (
        OptionNeededError,
        NotATableError,
    ) as error:  # drop their advice, which is about weights
        raise PrefixCodeError(f"{error.args[0]}; write one gap on each line") from None
    if not isinstance(symbols, range):
        raise PrefixCodeError(f"{name} has several columns; write one gap on each line")
    for text in notes:
        note(f"{name}: {text}")
    return list(map(to_float, gaps))
