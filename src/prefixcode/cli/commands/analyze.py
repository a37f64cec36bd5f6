"""prefixcode analyze"""

from collections.abc import Hashable, Sequence
from typing import Any

import click
import numpy as np

from ...analysis.judge import Problem, judge
from ...analysis.measures import aligned_lengths, radix_of
from ...analysis.report import report_fields
from ...bits.digits import radix_for
from ...code import Code, measured_lengths, optimal_code, words_of
from ...construct.mixture import rebalanced
from ...construct.options import Options
from ...export.deflate_rules import Table
from ...export.foreign_code import parse_lengths
from ...objective import Objective
from ...support.arrays import Lengths
from ...weights.checked import Weights
from ..code_file import read_code_file
from ..digits import digit_options
from ..inputs import blocks_option, constraint_options, objective_option, split_list, takes_weights
from ..option_groups import GroupedCommand
from ..output import Output, note, output_options
from ..standard_check import lengths_for
from ..standards import build_for, search_for, standard_options


@click.command(cls=GroupedCommand)
@takes_weights(
    click.option(
        "--code",
        "code_file",
        metavar="FILE",
        help="Read the code from FILE: a codebook from `build`, a table of codeword lengths or "
        "of codewords, or a JPEG table as JSON with the keys bits and huffval.",
    ),
    click.option(
        "--code-option",
        multiple=True,
        metavar="NAME=VALUE",
        help="Apply an option for reading tables to the --code file only, such as "
        "encoding=cp1251. May be repeated.",
    ),
    click.option(
        "--lengths",
        metavar="LIST",
        help="The codeword lengths, in the order of the weights, such as 1,2,2.",
    ),
    click.option(
        "--codewords",
        metavar="LIST",
        help="The codewords, in the order of the weights, such as 0,10,11.",
    ),
    blocks_option,
    objective_option,
    constraint_options,
    digit_options,
    standard_options,
    output_options("table", "json"),
)
def analyze(
    weights: Weights,
    code_file: str | None,
    lengths: str | None,
    codewords: str | None,
    blocks: int,
    objective: Objective,
    standard: str | None,
    table: Table | None,
    output: Output,
    code_option: tuple[str, ...],
    shared_hints: Any = None,
    **constraints: Any,
) -> None:
    """Measure how far an existing code is from the optimum.

    Give the weights as for `build`, and the code with one of --code, --lengths and --codewords. The
    report has the code's mean length, redundancy and Kraft sum, and compares it with the optimal
    code for the objective and constraints given here.

    \b
      prefixcode analyze letters.csv --code code.json --objective minimax
      prefixcode analyze --weights 8,4,3,2,2 --lengths 2,2,2,3,3
    """
    radix, digits = constraints.pop("radix"), constraints.pop("digits")
    if [code_file, lengths, codewords].count(None) != 2:
        raise click.UsageError("give one of --code, --lengths and --codewords")
    if lengths is not None and constraints["digit_costs"]:
        raise click.UsageError(
            "with --digit-costs, lengths do not determine what a code costs; give --codewords"
        )
    if code_file is not None:
        code = read_code_file(code_file, radix, digits, code_option, *shared_hints)
    elif lengths is not None:
        code = Code.from_lengths(parse_lengths(split_list(lengths)), radix=radix)
    else:
        split = str.split if "," in (digits or "") else split_list
        code = Code.from_codewords(split(codewords or ""), radix=radix, digits=digits)
    radix = radix_of(code, None if radix == 2 else radix, digits)
    options = Options(radix=radix_for(None, radix, constraints["digit_costs"]), **constraints)
    if options.digit_costs and words_of(code).layout != "given":
        note("the code has only lengths, so the costs are those of its canonical codewords")

    placed = None
    if standard:
        best = build_for(standard, table, weights, objective, options)
        given = lengths_for(best, weights, code, is_file=code_file is not None)
        placed = best.placed
        weights, best_lengths, options = best.weights, best.code.lengths, best.options
    else:
        weights = rebalanced(weights, options)
        best_lengths = measured_lengths(optimal_code(weights, objective, options), options)
        matched = _matched(code, measured_lengths(code, options), weights.symbols)
        given = np.asarray(aligned_lengths(weights, matched), np.int64)
    problem = Problem(weights, objective, options, search_for(standard), placed, blocks)
    report = judge(problem, given, best_lengths)
    if output.format == "json":
        output.write_json({"report": report_fields(report)})
    else:
        output.write([f"{report}\n"])


def _matched(code: Code, measured: Lengths, symbols: Sequence[Hashable]) -> Any:
    """The lengths by the weights' own symbols, where a text table has "65" for 65."""
    are_counted_bytes = type(symbols[0]) is int and not isinstance(symbols, range)
    is_list = words_of(code).is_listed
    if is_list and (len(code.lengths) == len(symbols) or not are_counted_bytes):
        return measured
    lengths = dict(zip(code.symbols, measured.tolist(), strict=True))
    by_text = {str(symbol): length for symbol, length in lengths.items()}
    return {symbol: lengths.get(symbol, by_text.get(str(symbol), 0)) for symbol in symbols}
