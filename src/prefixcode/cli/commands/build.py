"""prefixcode build"""

import functools
import textwrap
from typing import Any

import click

from ...analysis.judge import Problem, judge
from ...analysis.report import report_fields
from ...code import classic_code, measured_lengths, optimal_code
from ...construct.choose import optimal_lengths
from ...construct.classic import Classic
from ...construct.mixture import rebalanced
from ...construct.options import Options
from ...export.c_header import c_header
from ...export.codebook import csv_pieces, json_pieces
from ...export.deflate import zero_weights
from ...export.deflate_rules import Table, note_misfit
from ...export.javascript import to_javascript
from ...objective import Objective
from ...weights.checked import AllZeroError, Weights
from ..c_files import write_c
from ..code_table import code_table
from ..digits import digit_options
from ..inputs import (
    Command,
    blocks_option,
    constraint_options,
    objective_or_rule_option,
    takes_weights,
    ties_option,
)
from ..option_groups import GroupedCommand
from ..output import Output, note, output_options
from ..sources import legible
from ..standards import build_for, search_for, standard_options, standard_table


def _allowing_no_distances(command: Command) -> Command:
    """Weights that are all 0 are refused as they are read, but a block may have no distances."""

    @functools.wraps(command)
    def run(**params: Any) -> None:
        try:
            command(**params)
        except AllZeroError:
            if params["table"] != "distance":
                raise
            _write_code(zero_weights(), **params)

    return run


@click.command(cls=GroupedCommand)
@takes_weights(
    blocks_option,
    objective_or_rule_option,
    ties_option,
    constraint_options,
    digit_options,
    standard_options,
    output_options("table", "json", "csv", "c", "javascript"),
    click.option(
        "--name",
        default="prefixcode",
        help="For C output: the prefix of all identifiers. [default: prefixcode]",
    ),
    click.option(
        "--bit-order",
        type=click.Choice(["msb", "lsb"]),
        help="For C output: whether a codeword's first bit is the most or the least significant "
        "bit of its table entry. [default: msb, but lsb with --for deflate]",
    ),
    _allowing_no_distances,
)
def build(weights: Weights, **params: Any) -> None:
    """Build the optimal code, and report how good it is.

    FILE is a table of symbols and their weights (counts or probabilities): CSV, TSV, a word list,
    JSON or a workbook. Use - for standard input. With no options, the result is the canonical
    Huffman code.

    The JSON output is a codebook, which `analyze`, `tree`, `encode`, `export` and prefixcode.load()
    read. The C and JavaScript output has an encoder and a decoder.

    \b
      prefixcode build letters.csv --objective minimax
      prefixcode build book.txt --count bytes --max-length 12 -o code.json
      prefixcode build letters.csv --digits asdfgh --digit-costs 1,1,1,1,2,2
      prefixcode build de.txt ru.txt --count bytes --combine worst \\
          --objective minimax
    """
    _write_code(weights, **params)


def _write_code(
    weights: Weights,
    objective: Objective | Classic,
    blocks: int,
    standard: str | None,
    table: Table | None,
    output: Output,
    name: str,
    bit_order: str | None,
    **rest: Any,
) -> None:
    if output.format == "javascript" and (name, bit_order) != ("prefixcode", None):
        raise click.UsageError("--name and --bit-order are for C, not for JavaScript")
    options = Options(**{key: rest[key] for key in Options.__match_args__ if key in rest})
    placed = rule = None
    if isinstance(objective, str):
        if standard:
            raise click.UsageError(f"{objective} is a fixed rule, so it takes no --for")
        rule, objective = objective, Objective.huffman()
        code = classic_code(weights, rule, options, rest["digits"])
    elif standard:
        best = build_for(standard, table, weights, objective, options)
        code, weights, options, placed = best.code, best.weights, best.options, best.placed
        if standard == "deflate":
            note_misfit(code.lengths, note)
    else:
        weights = rebalanced(weights, options)
        code = optimal_code(weights, objective, options, rest["digits"])

    if output.format == "c":
        order = bit_order or ("lsb" if standard == "deflate" else "msb")
        inputs = click.get_current_context().params["files"]
        return write_c(output, c_header(code, name, order, note), name, inputs)
    if output.format == "javascript":
        return output.write([to_javascript(code)])
    shown = legible(weights, for_people=output.format == "table")
    if output.format == "csv":
        return output.write(csv_pieces(code, shown.as_given()))
    problem = Problem(weights, objective, options, search_for(standard), placed, blocks, rule)
    lengths = measured_lengths(code, options)
    best_lengths = optimal_lengths(weights, objective, options) if rule else lengths
    report = judge(problem, lengths, best_lengths) if code else None
    tables = {standard: standard_table(standard, code)} if standard else {}
    if output.format == "json":
        extras = {"report": report and report_fields(report), **tables}
        return output.write(json_pieces(code, shown.as_given(), extras))
    lists = [
        textwrap.fill(f"{key.upper()}: {' '.join(map(str, numbers))}", 80, subsequent_indent="  ")
        for stored in tables.values()
        for key, numbers in stored.items()
    ]
    footer = "".join(f"\n{text}\n" for text in [*lists, report] if text)
    costs = list(map(options.digit_costs.cost, lengths.tolist())) if options.digit_costs else None
    return output.write([*code_table(code, shown, output, costs), footer])
