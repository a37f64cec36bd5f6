"""prefixcode build"""

import textwrap
from typing import Any

import click

from ..analysis.distribution import Distribution
from ..analysis.report import measure
from ..code import optimal_code
from ..construct.options import Options
from ..formats.c_header import to_c
from ..formats.codebook import csv_pieces, json_pieces
from ..objective import Objective
from ..weights import Weights
from .code_table import code_table
from .inputs import constraint_options, objective_option, takes_weights, ties_option
from .output import Output, output_options
from .standards import build_for, standard_option, standard_table


@click.command()
@takes_weights(
    objective_option,
    ties_option,
    constraint_options,
    standard_option,
    output_options("table", "json", "csv", "c"),
    click.option("--name", default="prefixcode", help="For C: the prefix of the identifiers."),
    click.option(
        "--bit-order",
        type=click.Choice(["msb", "lsb"]),
        help="For C: where a word's first bit stands. [default: msb; lsb for DEFLATE]",
    ),
)
def build(
    weights: Weights,
    objective: Objective,
    standard: str | None,
    output: Output,
    name: str,
    bit_order: Any,
    **constraints: Any,
) -> None:
    """Build the optimal code, and report how good it is.

    FILE is a table of symbols and weights: CSV, TSV, a word list, JSON or a workbook. The JSON
    output is a codebook, which the other commands and prefixcode.load() read.

    \b
      prefixcode build letters.csv --objective minimax
      prefixcode build book.txt --count bytes --max-length 12 -o code.json
    """
    options = Options(**constraints)
    if standard:
        code, weights, options = build_for(standard, weights, objective, options)
    else:
        code = optimal_code(weights, objective, options)

    if output.format == "c":
        order = bit_order or ("lsb" if standard == "deflate" else "msb")
        return output.write([to_c(code, name, bit_order=order)])  # type: ignore[arg-type]
    if output.format == "csv":
        return output.write(csv_pieces(code, weights.as_given()))
    report = measure(Distribution(weights, options.radix), code.lengths, objective, options)
    tables = {standard: standard_table(standard, code)} if standard else {}
    if output.format == "json":
        return output.write(json_pieces(code, weights.as_given(), {"report": report, **tables}))
    lists = [
        textwrap.fill(f"{key.upper()}: {' '.join(map(str, numbers))}", 80, subsequent_indent="  ")
        for table in tables.values()
        for key, numbers in table.items()
    ]
    footer = "".join(f"\n{text}\n" for text in [*lists, report])
    return output.write([*code_table(code, weights, output), footer])
