"""A code as a table for people."""

import functools
from collections.abc import Iterator
from typing import Any

import click

from ..code import Code
from ..formats.codebook import number_texts
from ..text import shortened, visible
from ..weights import Weights
from .output import ROWS_ON_A_TERMINAL, Output


def code_table(code: Code, weights: Weights, output: Output) -> Iterator[str]:
    """On a terminal, a long table shows only its two ends."""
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
        columns[2] += map(functools.cache(str), code.lengths[part].tolist())
        columns[3] += code._words(part.start, part.stop)
    if output.is_terminal:
        columns[:2] = [[shortened(cell, 22) for cell in column] for column in columns[:2]]
    yield from output.table(("symbol", "weight", "length", "codeword"), columns, left=(0, 3))
    if is_cut:
        yield f"({size:,} symbols; use -o FILE or a pipe to get them all)\n"


def _symbol_texts(symbols: Any) -> list[str]:
    if click.get_current_context().params["unit"] == "bytes":
        return [f"{byte:3} {visible(chr(byte)) if byte < 128 else ''}" for byte in symbols]
    if set(map(type, symbols)) == {str} and all(map(str.isalnum, symbols)):
        return list(symbols)
    return list(map(visible, symbols))
