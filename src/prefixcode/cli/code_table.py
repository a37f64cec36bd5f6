"""A code as a human-readable table."""

from collections.abc import Iterator
from typing import Any

from ..code import Code, words_of
from ..export.codebook import number_texts
from ..support.text import is_plain, shortened, visible
from ..weights.checked import Weights
from .output import ROWS_ON_A_TERMINAL, Output
from .sources import weights_to_show
from .weight_source import WeightSource

_HEAD_ROWS, _TAIL_ROWS = 20, 5  # shown of a table that is too long for a terminal
_MAX_CELL_WIDTH = 22


def code_table(
    code: Code,
    weights: Weights,
    source: WeightSource,
    output: Output,
    costs: list[Any] | None = None,
) -> Iterator[str]:
    """A row for each symbol. On a terminal, a long table shows only its first and last rows."""
    weights = weights_to_show(weights, source.combine)
    size, given = len(code.lengths), weights.as_given()
    header = ["symbol", "weight", "length", *(["cost"] if costs else []), "codeword"]
    left = (0, len(header) - 1)

    def columns(part: slice) -> list[list[Any]]:
        are_counts = weights.values.dtype.kind == "u" and weights.denominator == 1
        return [
            _symbol_texts(words_of(code).symbols[part], source.unit),
            given[part] if are_counts else number_texts(given[part]),
            code.lengths[part].tolist(),
            *([number_texts(costs[part])] if costs else []),
            words_of(code).spell(part.start, part.stop),
        ]

    if not output.is_terminal:
        yield from output.table(header, columns(slice(0, size)), left)
        return
    is_cut = size > ROWS_ON_A_TERMINAL
    shown = columns(slice(0, _HEAD_ROWS if is_cut else size))
    if is_cut:
        shown = [
            [*head, "…", *tail]
            for head, tail in zip(shown, columns(slice(size - _TAIL_ROWS, size)), strict=True)
        ]
    shown[:3] = [[shortened(str(cell), _MAX_CELL_WIDTH) for cell in column] for column in shown[:3]]
    yield from output.table(header, shown, left)
    if is_cut:
        yield f"({size:,} symbols; use -o FILE or a pipe to get them all)\n"


def _symbol_texts(symbols: Any, unit: str | None) -> list[str]:
    if unit == "bytes" and type(symbols[0]) is int:
        return [f"{byte:3} {visible(chr(byte)) if byte < 128 else ''}" for byte in symbols]
    if set(map(type, symbols)) == {str} and all(symbols) and is_plain("".join(symbols)):
        return list(symbols)
    return list(map(visible, symbols))
