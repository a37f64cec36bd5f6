"""--for: codes under the rules of a standard."""

import functools
from dataclasses import replace
from typing import Any, NamedTuple

import click

from ..analysis.judge import Placed, Search
from ..code import Code
from ..construct.choose import optimal_lengths
from ..construct.mixture import rebalanced
from ..construct.options import Options
from ..export.deflate import deflate_code, deflate_numbers, deflate_options, deflate_weights
from ..export.deflate_bounds import TableNames
from ..export.deflate_rules import ALPHABETS, Table, alphabet_of
from ..export.jpeg import JPEG_BITS, jpeg_code, jpeg_numbers, jpeg_options, jpeg_table
from ..export.numbering import are_numbers, table_weights
from ..objective import Objective
from ..weights.checked import Weights
from .inputs import Command
from .length_bounds import matched_in_table
from .output import note


class Best(NamedTuple):
    """The best code under a standard, and what it was built from."""

    standard: str
    table: Table | None
    code: Code
    weights: Weights  # in the order of the table
    options: Options  # with the standard's limit
    placed: Placed  # the user's weights, and their places in the table


def standard_options(command: Command) -> Command:
    """--for and --table, which the command gets as `standard` and `table`."""

    @click.option(
        "--for",
        "standard",
        type=click.Choice(["deflate", "jpeg"]),
        help="Follow the rules of this format's Huffman tables. deflate: at most 15 bits, and a "
        "complete code. jpeg: at most 16 bits, and no codeword of all ones.",
    )
    @click.option(
        "--table",
        type=click.Choice(list(ALPHABETS)),
        help="With --for deflate: follow the size and length limits of this one of a block's "
        "three tables. [default: literal with --count bytes]",
    )
    @functools.wraps(command)
    def run(standard: str | None, table: Table | None, **rest: Any) -> None:
        if table and standard != "deflate":
            raise click.UsageError("--table needs --for deflate")
        if standard == "deflate" and rest["unit"] == "bytes":
            table = table or "literal"
        command(standard=standard, table=table, **rest)

    return run


def build_for(
    standard: str, table: Table | None, weights: Weights, objective: Objective, options: Options
) -> Best:
    """As `build_deflate` and `build_jpeg`, but numerals become the integers that they spell."""
    if options.radix != 2 or options.alphabetic:
        raise click.UsageError(f"--for {standard} allows neither --radix nor --alphabetic")
    if options.min_length or options.allowed_lengths or options.cost:
        raise click.UsageError(
            f"--for {standard} allows no --min-length, --allowed-lengths or --cost"
        )
    written = options.checked_bounds
    if written and standard == "jpeg":
        raise click.UsageError("--for jpeg allows no --length-bounds")
    limit = alphabet_of(table).bits if standard == "deflate" else JPEG_BITS
    given = weights = rebalanced(weights, Options(max_length=options.max_length or limit))
    places = (deflate_numbers if standard == "deflate" else jpeg_numbers)(weights.symbols, note)
    if are_numbers(weights.symbols):
        weights = replace(weights, symbols=tuple(places))
    if standard == "deflate":
        options = deflate_options(options.ties, options.max_length, table)
        spread = deflate_weights(weights, places, table, note)
        if written:
            names = TableNames(dict(zip(weights.symbols, places, strict=True)), spread, table)
            options = replace(options, length_bounds=matched_in_table(written, names))
        code = deflate_code(spread, objective, options)
    else:
        limit = limit if options.max_length is None else options.max_length
        options = jpeg_options(options.ties, limit)
        spread = table_weights(weights, places, max(places) + 1)
        code = jpeg_code(spread, objective, options)
    return Best(standard, table, code, spread, options, Placed(given, places))


def search_for(standard: str | None) -> Search:
    """What finds the optimal lengths, given the weights and the options of a `Best`."""
    if standard == "jpeg":  # which keeps a word unused
        return lambda *problem: jpeg_code(*problem).lengths
    return optimal_lengths


def standard_table(standard: str, code: Code) -> dict[str, Any]:
    """The lists of numbers that the standard stores, for a code from `build_for`."""
    if standard == "deflate":
        return {"lengths": code.lengths.tolist()}
    return jpeg_table(code, range(len(code.lengths)))._asdict()
