"""prefixcode build"""

import textwrap
from collections.abc import Iterable

import click

from ...analysis.judge import Problem, judge
from ...analysis.report import Report, report_fields
from ...code import Code, classic_code, measured_lengths, optimal_code
from ...construct.choose import optimal_lengths
from ...construct.mixture import rebalanced
from ...export.c_header import c_header
from ...export.codebook import csv_pieces, json_pieces
from ...export.deflate import zero_weights
from ...export.deflate_rules import note_misfit
from ...export.javascript import to_javascript
from ...weights.checked import AllZeroError, Weights
from ..c_files import write_c
from ..code_request import CodeRequest, code_options, ties_option
from ..code_table import code_table
from ..objectives import objective_or_rule_option
from ..option_groups import GroupedCommand
from ..output import Output, note, output_options
from ..sources import weights_to_save
from ..standards import build_for, standard_options


@click.command(cls=GroupedCommand)
@output_options("table", "json", "csv", "c", "javascript")
@code_options(objective_or_rule_option, ties_option, standard_options)
@click.option(
    "--name",
    default="prefixcode",
    help="For C output: the prefix of all identifiers. [default: prefixcode]",
)
@click.option(
    "--bit-order",
    type=click.Choice(["msb", "lsb"]),
    help="For C output: whether a codeword's first bit is the most or the least significant "
    "bit of its table entry. [default: msb, but lsb with --for deflate]",
)
def build(request: CodeRequest, output: Output, name: str, bit_order: str | None) -> None:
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
    if output.format == "javascript" and (name, bit_order) != ("prefixcode", None):
        raise click.UsageError("--name and --bit-order are for C, not for JavaScript")
    code, problem = _solve(request, request.problem(_read_weights(request)))
    if output.format == "c":
        usual_order = "lsb" if request.standard and request.standard.is_deflate else "msb"
        header = c_header(code, name, bit_order or usual_order, note)
        write_c(output, header, name, request.source.files)
    elif output.format == "javascript":
        output.write([to_javascript(code)])
    elif output.format == "csv":
        output.write(csv_pieces(code, weights_to_save(problem.weights, request.source.combine)))
    elif output.format == "json":
        output.write(_as_codebook(code, problem, request))
    else:
        output.write(_as_table(code, problem, request, output))


def _read_weights(request: CodeRequest) -> Weights:
    try:
        return request.read_weights()
    except AllZeroError:
        if request.standard and request.standard.table == "distance":
            return zero_weights()  # a DEFLATE block may have no distances
        raise


def _solve(request: CodeRequest, problem: Problem) -> tuple[Code, Problem]:
    """The code, and the problem with the weights and options that the code was built from."""
    if isinstance(rule := request.objective, str):
        return classic_code(problem.weights, rule, problem.options, request.digits), problem
    if request.standard:
        best = build_for(request.standard, problem)
        if request.standard.is_deflate:
            note_misfit(best.code.lengths, note)
        return best.code, best.problem
    weights = rebalanced(problem.weights, problem.options)
    code = optimal_code(weights, problem.objective, problem.options, request.digits)
    return code, problem._replace(weights=weights)


def _report(code: Code, problem: Problem) -> Report | None:
    """None for a code with no codewords."""
    if not code:
        return None
    best = lengths = measured_lengths(code, problem.options)
    if problem.rule:
        best = optimal_lengths(problem.weights, problem.objective, problem.options)
    return judge(problem, lengths, best)


def _as_codebook(code: Code, problem: Problem, request: CodeRequest) -> Iterable[str]:
    report = _report(code, problem)
    extras = {"report": report and report_fields(report)}
    if request.standard:
        extras[request.standard.name] = request.standard.stored_lists(code)
    return json_pieces(code, weights_to_save(problem.weights, request.source.combine), extras)


def _as_table(code: Code, problem: Problem, request: CodeRequest, output: Output) -> list[str]:
    """The codewords, then any lists that a standard stores, then the report."""
    report, costs = _report(code, problem), None
    if digit_costs := problem.options.digit_costs:
        costs = list(map(digit_costs.cost, measured_lengths(code, problem.options).tolist()))
    pieces = list(code_table(code, problem.weights, request.source, output, costs))
    if request.standard:
        for key, numbers in request.standard.stored_lists(code).items():
            line = f"{key.upper()}: {' '.join(map(str, numbers))}"
            pieces.append(f"\n{textwrap.fill(line, 80, subsequent_indent='  ')}\n")
    if report:
        pieces.append(f"\n{report}\n")
    return pieces
