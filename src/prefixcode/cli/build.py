"""prefixcode build"""

import textwrap
from collections.abc import Iterator
from typing import Any

import click

from ..analysis.report import measure
from ..code import Code, optimal_code
from ..construct.options import Options
from ..formats.c_header import to_c
from ..formats.codebook import csv_pieces, json_pieces, number_texts
from ..objective import Objective
from ..text import shortened, visible
from ..weights import Weights, as_weights
from .inputs import constraint_options, objective_option, takes_weights, ties_option
from .output import ROWS_ON_A_TERMINAL, Output, as_output, note, output_options
from .standards import build_for, standard_option, standard_table

_END_OF_BLOCK = 256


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
    format: str | None,
    path: str | None,
    force: bool,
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
    output, options = as_output(format, path, force), Options(**constraints)
    if standard == "deflate" and click.get_current_context().params["unit"] == "bytes":
        note(f"added DEFLATE's end-of-block symbol, {_END_OF_BLOCK}, with the count 1")
        counts = dict(zip(weights.symbols, weights.as_given(), strict=True))
        weights = as_weights({**counts, _END_OF_BLOCK: 1})
    if standard:
        code, weights, options = build_for(standard, weights, objective, options)
    else:
        code = optimal_code(weights, objective, options)

    if output.format == "c":
        order = bit_order or ("lsb" if standard == "deflate" else "msb")
        return output.write([to_c(code, name, bit_order=order)])  # type: ignore[arg-type]
    if output.format == "csv":
        return output.write(csv_pieces(code, weights.as_given()))
    report = measure(weights, code.lengths, objective, options)
    tables = {standard: standard_table(standard, code)} if standard else {}
    if output.format == "json":
        return output.write(json_pieces(code, weights.as_given(), {"report": report, **tables}))
    lists = [
        textwrap.fill(f"{key.upper()}: {' '.join(map(str, numbers))}", 80, subsequent_indent="  ")
        for table in tables.values()
        for key, numbers in table.items()
    ]
    footer = "".join(f"\n{text}\n" for text in [*lists, report])
    return output.write([*_code_table(code, weights, output), footer])


def _code_table(code: Code, weights: Weights, output: Output) -> Iterator[str]:
    size = len(code.lengths)
    is_cut = output.is_terminal and size > ROWS_ON_A_TERMINAL
    parts = [slice(0, 20), slice(size - 5, size)] if is_cut else [slice(0, size)]
    given = weights.as_given()
    columns: list[list[str]] = [[], [], [], []]
    for part in parts:
        if part.start:
            columns = [[*column, "…"] for column in columns]
        columns[0] += _symbol_texts(code._symbols[part])
        columns[1] += number_texts(given[part])
        columns[2] += map(str, code.lengths[part].tolist())
        columns[3] += code._words(part.start, part.stop)
    if output.is_terminal:
        columns[:2] = [[shortened(cell, 22) for cell in column] for column in columns[:2]]
    yield from output.table(("symbol", "weight", "length", "codeword"), columns, left=(0, 3))
    if is_cut:
        yield f"({size:,} symbols; use -o FILE or a pipe to get them all)\n"


def _symbol_texts(symbols: Any) -> list[str]:
    if click.get_current_context().params["unit"] == "bytes":
        return [f"{byte:3} {visible(chr(byte)) if byte < 128 else ''}" for byte in symbols]
    return [s if type(s) is str and s.isalnum() else visible(s) for s in symbols]
