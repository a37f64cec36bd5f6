"""Detecting a total row. Both its label and its value must fit, since "total" may be a symbol."""

from collections.abc import Sequence
from typing import Any

from ..errors import OptionNeededError, quoted
from ..support.arrays import Exact
from .grid import Grid, ends
from .names import TOTAL, is_named

_MAX_ROWS_AFTER = 3  # such as an average, or a source with its year
_MIN_SIGNIFICANT_SUM = 50  # a smaller value may equal the sum of the others by chance


def total_rows(
    grid: Grid,
    symbols: Sequence[Any],
    weights: list[Exact],
    has_total: bool | None,
    notes: list[str],
) -> slice:
    """The rows to drop: the total, if any, and a few rows after it. Ask if it is unclear."""
    size, none = len(weights), slice(0, 0)
    if has_total is False or (size < 3 and not has_total):
        return none
    largest = weights.index(max(weights))
    places = sorted({0, largest, *range(max(2, size - 1 - _MAX_ROWS_AFTER), size)})
    labelled = [i for i in places if _is_label(symbols[i], grid)]
    sums = [i for i in labelled if _is_sum(weights[i], weights[:i] + weights[i + 1 :])]
    subtotals = [i for i in labelled if i > 1 and _is_sum(weights[i], weights[:i])]
    is_sum = _is_sum(weights[largest], weights[:largest] + weights[largest + 1 :])
    if has_total:  # "all" and "sum" are words too, so the value decides first
        row = (sums or subtotals or [largest] * is_sum or labelled[-1:] or [size - 1])[0]
        return _rows(grid, row, row + 1 if (is_sum and row == largest) or not row else size, notes)
    for i in sums:
        # In counts of words, a small or a rough sum may be chance.
        is_rough = i == 0 and symbols[0] == "all" and 2 * weights[0] != sum(weights)
        is_small = grid.is_typed and 1 != weights[i] < _MIN_SIGNIFICANT_SUM
        if i in (0, size - 1) and not (is_rough or is_small):
            return _rows(grid, i, i + 1, notes)
    is_last_largest = size - 1 in labelled and symbols[-1] and weights[-1] == weights[largest]
    doubted = sums + subtotals + [size - 1] * bool(is_last_largest and not grid.is_typed)
    if is_sum and _may_be_a_total(symbols, weights, largest):
        doubted.append(largest)
    if doubted:
        problem = (
            f"{grid.place(doubted[0])}: {quoted(symbols[doubted[0]])} may be a total or a symbol"
        )
        raise OptionNeededError(problem, "total=True", "total=False")
    if is_sum and largest == size - 1 and weights[-1] != 2 * weights[-2]:
        notes.append(f"kept {grid.place(-1)} as a symbol, though it is the sum of the others")
    return none


def _is_label(symbol: Any, grid: Grid) -> bool:
    if not isinstance(symbol, str):
        return False
    return (len(symbol.split()) <= 2 and is_named(symbol, TOTAL)) or not (symbol or grid.is_typed)


def _is_sum(value: Exact, parts: list[Exact]) -> bool:
    """Whether `value` is the sum of `parts`, within 2% if they may be rounded percentages."""
    total = sum(parts)
    is_rounded = type(total) is not int or value in (1, 100)
    return total == value or (is_rounded and 49 * value <= 50 * total <= 51 * value)


def _may_be_a_total(symbols: Sequence[Any], weights: list[Exact], row: int) -> bool:
    """Whether a row that equals the sum of the rest may be a total with an unknown label.

    Often it is not: in a textbook example, a probability of 1/2 is just that.
    """
    label, value = str(symbols[row]), weights[row]
    others = ends([*symbols[:row], *symbols[row + 1 :]])
    is_exact = 2 * value == sum(weights)
    if len(label) == 1 or label.isdecimal() or not (is_exact or value in (1, 100)):
        return False
    longest = max(len(str(symbol)) for symbol in others)
    if len(label) > 2 * longest + 1:
        return True
    if row == len(weights) - 1:
        stands_out = value >= _MIN_SIGNIFICANT_SUM or value == 1 or len(label) > longest + 2
        return stands_out and value != 2 * weights[-2]
    is_round = type(value) is not int or value % 10 == 0 or value.bit_count() == 1
    return value >= 10 * _MIN_SIGNIFICANT_SUM and not is_round


def _rows(grid: Grid, start: int, stop: int, notes: list[str]) -> slice:
    rest = " and the rows after it" if stop > start + 1 else ""
    notes.append(f"skipped the total in {grid.place(start)}{rest}")
    return slice(start, stop)
