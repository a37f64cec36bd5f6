"""prefixcode analyze"""

from dataclasses import replace

import click
import numpy as np

from ...analysis.judge import Problem, judge
from ...analysis.measures import aligned_lengths, radix_of
from ...analysis.report import Report, report_fields
from ...bits.digits import radix_for
from ...code import Code, measured_lengths, optimal_code, words_of
from ...construct.mixture import rebalanced
from ...support.arrays import Lengths
from ...tables.grid import Hints
from ...weights.checked import Weights
from ..code_request import CodeRequest, code_options
from ..given_code import GivenCode, given_code_options, lengths_by_symbol
from ..objectives import objective_option
from ..option_groups import GroupedCommand
from ..output import Output, note, output_options
from ..standard_check import checked_lengths
from ..standards import build_for, standard_options


@click.command(cls=GroupedCommand)
@output_options("table", "json")
@code_options(objective_option, standard_options)
@given_code_options
def analyze(request: CodeRequest, given: GivenCode, output: Output) -> None:
    """Measure how far an existing code is from the optimum.

    Give the weights as for `build`, and the code with one of --code, --lengths and --codewords. The
    report has the code's mean length, redundancy and Kraft sum, and compares it with the optimal
    code for the objective and constraints given here.

    \b
      prefixcode analyze letters.csv --code code.json --objective minimax
      prefixcode analyze --weights 8,4,3,2,2 --lengths 2,2,2,3,3
    """
    problem = request.problem(_read_weights(request, given))
    code = given.read(request)
    problem = _with_radix_of(code, problem, request.digits)
    if problem.options.digit_costs and words_of(code).layout != "given":
        note("the code has only lengths, so the costs are those of its canonical codewords")

    if standard := request.standard:
        best, is_file = build_for(standard, problem), given.code_file is not None
        lengths = checked_lengths(code, problem.weights, standard, best, is_file=is_file)
        report = judge(best.problem, lengths, best.code.lengths)
    else:
        report = _report(code, problem)
    if output.format == "json":
        output.write_json({"report": report_fields(report)})
    else:
        output.write([f"{report}\n"])


def _read_weights(request: CodeRequest, given: GivenCode) -> Weights:
    source = request.source
    if given.code_file and not source.is_table:  # then the options for tables are for --code
        source = replace(source, hints=Hints(encoding=source.hints.encoding))
    return replace(request, source=source).read_weights()


def _with_radix_of(code: Code, problem: Problem, digits: str | None) -> Problem:
    """A codebook has its own radix. Any radix but the default must agree with it."""
    options = problem.options
    radix = radix_of(code, None if options.radix == 2 else options.radix, digits)
    radix = radix_for(None, radix, options.digit_costs)
    return problem._replace(options=replace(options, radix=radix))


def _report(code: Code, problem: Problem) -> Report:
    options = problem.options
    weights = rebalanced(problem.weights, options)
    best = measured_lengths(optimal_code(weights, problem.objective, options), options)
    lengths = _in_order_of(weights, code, measured_lengths(code, options))
    return judge(problem._replace(weights=weights), lengths, best)


def _in_order_of(weights: Weights, code: Code, lengths: Lengths) -> Lengths:
    """The `lengths` of `code`, one for each weight.

    A bare list is matched by position. The exception is a list of another size than a histogram of
    bytes, which is indexed by byte value.
    """
    symbols = weights.symbols
    are_counted_bytes = type(symbols[0]) is int and not isinstance(symbols, range)
    if words_of(code).is_listed and (len(lengths) == len(symbols) or not are_counted_bytes):
        return np.asarray(aligned_lengths(weights, lengths), np.int64)
    return np.array(lengths_by_symbol(code, lengths, symbols), np.int64)
