"""Telling a total from a symbol. It takes label and value together, since "total" is a word."""

from collections.abc import Sequence

from ..errors import OptionNeededError, quoted
from ..support.arrays import Exact
from .grid import Grid
from .names import TOTAL, is_named

_MOST_ROWS_AFTER = 3  # such as an average, or a source with its year


def rows_to_keep(
    grid: Grid,
    symbols: Sequence[str],
    weights: list[Exact],
    has_total: bool | None,
    notes: list[str],
) -> slice:
    """All but a total at either end, and whatever follows a total at the bottom."""
    size = len(weights)
    if has_total is False or (size < 3 and not has_total):
        return slice(size)
    ends = [0, *range(max(2, size - 1 - _MOST_ROWS_AFTER), size)]
    labelled = [i for i in ends if _is_label(symbols[i])]
    sums = [i for i in labelled if _is_sum(weights[i], weights[:i] or weights[1:])]
    if has_total:  # "all" and "sum" are words too, so the value has the first say
        return _without(grid, sums[0] if sums else max(labelled, default=size - 1), notes)
    for i in labelled:
        if i in sums and i in (0, size - 1):
            return _without(grid, i, notes)
        if i in sums or (symbols[i] and i == size - 1 and weights[i] >= max(weights[:i])):
            raise _doubt(grid, symbols, i)

    # An unknown label. Weights that double each time are sums of all before them by nature.
    if weights[-1] > weights[0] and weights[-1] == sum(weights[:-1]) != 2 * weights[-2]:
        is_long = len(symbols[-1]) > 2 * max(map(len, symbols[:-1])) + 1
        if is_long or (
            weights[-1] >= 50 and not (len(symbols[-1]) == 1 or symbols[-1].isdecimal())
        ):
            raise _doubt(grid, symbols, size - 1)
        notes.append(f"kept {grid.place(-1)} as a symbol, though it is the sum of the others")
    return slice(size)


def _is_label(text: str) -> bool:
    return not text or (len(text.split()) <= 2 and is_named(text, TOTAL))


def _is_sum(value: Exact, parts: list[Exact]) -> bool:
    """Shares that were rounded may miss their total by a little."""
    total = sum(parts)
    is_rounded = type(total) is not int or value in (1, 100)
    return total == value or (is_rounded and 49 * value <= 50 * total <= 51 * value)


def _without(grid: Grid, row: int, notes: list[str]) -> slice:
    rest = " and the rows after it" if 0 < row < len(grid) - 1 else ""
    notes.append(f"skipped the total in {grid.place(row)}{rest}")
    return slice(row) if row else slice(1, None)


def _doubt(grid: Grid, symbols: Sequence[str], row: int) -> OptionNeededError:
    problem = f"{grid.place(row)}: {quoted(symbols[row])} may be a total or a symbol"
    return OptionNeededError(problem, "total=True", "total=False")
