"""--for: codes under the rules of a standard."""

from typing import Any

import click

from ..code import Code
from ..construct.options import Options
from ..formats.standards import DEFLATE_BITS, JPEG_BITS, build_deflate, build_jpeg, to_jpeg
from ..objective import Objective
from ..weights import Weights, as_weights
from .output import note

_END_OF_BLOCK = 256

standard_option = click.option(
    "--for",
    "standard",
    type=click.Choice(["deflate", "jpeg"]),
    help="Keep to the rules of this format's tables.",
)


def build_for(
    standard: str, weights: Weights, objective: Objective, options: Options
) -> tuple[Code, Weights, Options]:
    """The best code, the weights in its order, and the options with the standard's limit."""
    if options.radix != 2 or options.alphabetic:
        raise click.UsageError(f"--for {standard} allows neither --radix nor --alphabetic")
    table = dict(zip(weights.symbols, weights.as_given(), strict=True))
    if standard == "deflate" and click.get_current_context().params["unit"] == "bytes":
        note(f"added DEFLATE's end-of-block symbol, {_END_OF_BLOCK}, with the count 1")
        table[_END_OF_BLOCK] = 1
    if all(type(s) is str and s.isdecimal() and len(s) < 10 for s in table):
        numbers = {int(symbol): weight for symbol, weight in table.items()}  # type: ignore[call-overload]
        table = numbers if len(numbers) == len(table) else table
    build, most = (
        (build_deflate, DEFLATE_BITS) if standard == "deflate" else (build_jpeg, JPEG_BITS)
    )
    limit = most if options.max_length is None else options.max_length
    code = build(table, objective, ties=options.ties, max_length=limit)
    aligned = as_weights({symbol: table.get(symbol, 0) for symbol in code.symbols})
    return code, aligned, Options(options.ties, limit)


def standard_table(standard: str, code: Code) -> dict[str, Any]:
    """The lists of numbers that the standard stores."""
    return {"lengths": code.lengths.tolist()} if standard == "deflate" else to_jpeg(code)._asdict()
