"""A code as a table for people."""

from collections.abc import Iterator
from typing import Any

import click

from ..code import Code, words_of
from ..export.codebook import number_texts
from ..support.text import is_plain, shortened, visible
from ..weights.checked import Weights
from .output import ROWS_ON_A_TERMINAL, Output


def code_table(
    code: Code, weights: Weights, output: Output, costs: list[Any] | None = None
) -> Iterator[str]:
    """On a terminal, a long table shows only its two ends."""
    size, given = len(code.lengths), weights.as_given()
    header = ["symbol", "weight", "length", *(["cost"] if costs else []), "codeword"]
    left = (0, len(header) - 1)

    def columns(part: slice) -> list[list[Any]]:
        are_counts = weights.values.dtype.kind == "u" and weights.denominator == 1
        return [
            _symbol_texts(words_of(code).symbols[part]),
            given[part] if are_counts else number_texts(given[part]),
            code.lengths[part].tolist(),
            *([number_texts(costs[part])] if costs else []),
            words_of(code).spell(part.start, part.stop),
        ]

    if not output.is_terminal:
        yield from output.table(header, columns(slice(0, size)), left)
        return
    is_cut = size > ROWS_ON_A_TERMINAL
    shown = columns(slice(0, 20 if is_cut else size))
    if is_cut:
        shown = [
            [*head, "…", *tail]
            for head, tail in zip(shown, columns(slice(size - 5, size)), strict=True)
        ]
    shown[:3] = [[shortened(str(cell), 22) for cell in column] for column in shown[:3]]
    yield from output.table(header, shown, left)
    if is_cut:
        yield f"({size:,} symbols; use -o FILE or a pipe to get them all)\n"


def _symbol_texts(symbols: Any) -> list[str]:
    if click.get_current_context().params["unit"] == "bytes" and type(symbols[0]) is int:
        return [f"{byte:3} {visible(chr(byte)) if byte < 128 else ''}" for byte in symbols]
    if set(map(type, symbols)) == {str} and all(symbols) and is_plain("".join(symbols)):
        return list(symbols)
    return list(map(visible, symbols))
