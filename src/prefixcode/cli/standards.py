"""--for: codes that follow the rules of DEFLATE or JPEG."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import click

from ..analysis.judge import Placed, Problem
from ..code import Code
from ..construct.mixture import rebalanced
from ..construct.options import Options
from ..export.deflate import deflate_code, deflate_numbers, deflate_options, deflate_weights
from ..export.deflate_bounds import TableNames
from ..export.deflate_rules import ALPHABETS, Table, alphabet_of
from ..export.jpeg import JPEG_BITS, jpeg_code, jpeg_numbers, jpeg_options, jpeg_table
from ..export.numbering import are_numbers, table_weights
from ..objective import Objective
from ..support.arrays import Lengths
from ..weights.checked import Weights
from .decorators import bundled, stack
from .length_bounds import resolve_deflate_bounds
from .output import note


class Standard(NamedTuple):
    """The values of --for and --table."""

    name: str
    table: Table | None

    @property
    def is_deflate(self) -> bool:
        """If not, it is JPEG."""
        return self.name == "deflate"

    def indices_of(self, symbols: Sequence[Hashable]) -> list[int]:
        """The index of each symbol in the standard's table."""
        return (deflate_numbers if self.is_deflate else jpeg_numbers)(symbols, note)

    def stored_lists(self, code: Code) -> dict[str, Any]:
        """The lists of numbers that a file of this format stores for a code from `build_for`."""
        if self.is_deflate:
            return {"lengths": code.lengths.tolist()}
        return jpeg_table(code, range(len(code.lengths)))._asdict()


class StandardCode(NamedTuple):
    """The optimal code under a standard."""

    code: Code
    problem: Problem  # with the weights in table order, and the standard's length limit
    places: list[int]  # the table index of each of the user's symbols


def _standard(standard: str | None, table: Table | None) -> Standard | None:
    if table and standard != "deflate":
        raise click.UsageError("--table needs --for deflate")
    if standard == "deflate" and click.get_current_context().params["unit"] == "bytes":
        table = table or "literal"
    return None if standard is None else Standard(standard, table)


standard_options = stack(
    click.option(
        "--for",
        "standard",
        type=click.Choice(["deflate", "jpeg"]),
        help="Follow the rules of this format's Huffman tables. deflate: at most 15 bits, and a "
        "complete code. jpeg: at most 16 bits, and no codeword of all ones.",
    ),
    click.option(
        "--table",
        type=click.Choice(list(ALPHABETS)),
        help="With --for deflate: follow the size and length limits of this one of a block's "
        "three tables. [default: literal with --count bytes]",
    ),
    bundled("standard", _standard),
)


def build_for(standard: Standard, problem: Problem) -> StandardCode:
    """Like `build_deflate` and `build_jpeg`, but symbols such as "0x11" become integers."""
    _check_options(standard, problem.options)
    limit = alphabet_of(standard.table).bits if standard.is_deflate else JPEG_BITS
    given = rebalanced(problem.weights, Options(max_length=problem.options.max_length or limit))
    places = standard.indices_of(given.symbols)
    weights = replace(given, symbols=tuple(places)) if are_numbers(given.symbols) else given
    problem = problem._replace(weights=weights, placed=Placed(given, places))
    if standard.is_deflate:
        problem, build = _for_deflate(problem, places, standard.table), deflate_code
    else:
        problem, build = _for_jpeg(problem, places), jpeg_code
    code = build(problem.weights, problem.objective, problem.options)
    return StandardCode(code, problem, places)


def _check_options(standard: Standard, options: Options) -> None:
    if options.radix != 2 or options.alphabetic:
        raise click.UsageError(f"--for {standard.name} allows neither --radix nor --alphabetic")
    if options.min_length or options.allowed_lengths or options.cost:
        raise click.UsageError(
            f"--for {standard.name} allows no --min-length, --allowed-lengths or --cost"
        )
    if options.checked_bounds and not standard.is_deflate:
        raise click.UsageError("--for jpeg allows no --length-bounds")


def _for_deflate(problem: Problem, places: list[int], table: Table | None) -> Problem:
    options = deflate_options(problem.options.ties, problem.options.max_length, table)
    weights = deflate_weights(problem.weights, places, table, note)
    if bounds := problem.options.checked_bounds:
        names = TableNames(dict(zip(problem.weights.symbols, places, strict=True)), weights, table)
        options = replace(options, length_bounds=resolve_deflate_bounds(bounds, names))
    return problem._replace(weights=weights, options=options)


def _for_jpeg(problem: Problem, places: list[int]) -> Problem:
    limit = JPEG_BITS if problem.options.max_length is None else problem.options.max_length
    options = jpeg_options(problem.options.ties, limit)
    weights = table_weights(problem.weights, places, max(places) + 1)
    return problem._replace(weights=weights, options=options, search=_jpeg_lengths)


def _jpeg_lengths(weights: Weights, objective: Objective, options: Options) -> Lengths:
    """JPEG needs its own search, because it reserves the all-ones codeword."""
    return jpeg_code(weights, objective, options).lengths
