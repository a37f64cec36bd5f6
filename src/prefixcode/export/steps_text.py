"""The steps of Huffman's algorithm as a text table."""

from itertools import zip_longest

from ..analysis.nodes import CodeTree
from ..analysis.steps import Cell, step_columns
from ..support.text import shortened, visible

_WIDTH = 80
_KEY = """Each column is sorted, heaviest first. Its lightest items merge, and get the
digits in brackets; * marks the result. A codeword is the digits of its merges,
from the last to the first."""


def steps_text(tree: CodeTree) -> str:
    """The table of steps. Columns that do not fit the width continue in another table below."""
    leaves = [tree["nodes"][index] for index in tree["steps"][0]]
    columns = [
        ["symbol", *(shortened(visible(leaf["symbol"]), 24) for leaf in leaves)],
        ["codeword", *(leaf["codeword"] for leaf in leaves)],
    ]
    for step, cells in enumerate(step_columns(tree)):
        columns.append([f"step {step}" if step else "start", *map(_text, cells)])
    tables: list[list[str]] = [[]]
    room = _WIDTH + 2
    for column in columns:
        width, padded = _padded(column)
        if width > room and tables[-1]:
            tables.append([])
            room = _WIDTH + 2
        room -= width
        lines = tables[-1] or [""] * len(padded)
        tables[-1] = [a + b for a, b in zip_longest(lines, padded, fillvalue="")]
    texts = ["\n".join(map(str.rstrip, lines)) for lines in tables]
    return "\n\n".join([*texts, f"{_KEY}\n{_dummies(tree)}{tree['caption']}\n"])


def _dummies(tree: CodeTree) -> str:
    """A line on a first merge that is not full, where textbooks add dummy symbols."""
    first, second, *rest = map(len, tree["steps"])
    taken, radix = first - second + 1, tree["radix"]
    if taken == radix or not rest:
        return ""
    return (
        f"The first merge takes only {taken} items, so that each later one takes {radix}.\n"
        "That is the same as adding dummy symbols of weight 0.\n"
    )


def _text(cell: Cell) -> str:
    return cell.label + "*" * cell.is_new + (f" [{cell.digit}]" if cell.digit else "")


def _padded(column: list[str]) -> tuple[int, list[str]]:
    from rich.cells import cell_len  # a character may be 0, 1 or 2 columns wide

    width = max(map(cell_len, column)) + 2
    return width, [text + " " * (width - cell_len(text)) for text in column]
