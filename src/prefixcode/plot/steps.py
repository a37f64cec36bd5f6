"""The table of Huffman's procedure, with a line from each merge to where its result goes."""

from ..analysis.nodes import CodeTree
from ..analysis.steps import Cell, step_columns
from ..errors import PrefixCodeError
from ..support.text import shortened, visible
from .style import ACCENT, INK, Axes, axes_or_new, plain_text

_CHARACTER = 0.08  # inches, as are all positions across
_GUTTER = 0.6
_ROW = 0.32
_MOST_SYMBOLS = 64  # drawing time is quadratic, and about 10 s at this size


def plot_steps(tree: CodeTree, ax: Axes | None = None) -> Axes:
    """Draw the table of Huffman's algorithm, for a tree that has "steps"."""
    columns, leaves = step_columns(tree), [tree["nodes"][index] for index in tree["steps"][0]]
    if len(leaves) > _MOST_SYMBOLS:
        raise PrefixCodeError(
            f"a picture of the steps takes up to {_MOST_SYMBOLS} symbols, not {len(leaves)}; "
            "the text format can show more"
        )
    texts = [
        ["symbol", *(shortened(visible(leaf["symbol"]), 24) for leaf in leaves)],
        ["codeword", *(leaf["codeword"] for leaf in leaves)],
    ]
    widths = [_CHARACTER * max(map(len, column)) + 0.2 for column in texts]
    label = _CHARACTER * max(5, *(len(cell.label) for cells in columns for cell in cells))
    right = sum(widths) + len(columns) * (label + _GUTTER) - _GUTTER + 0.2
    ax = axes_or_new(ax, max(right, 5.5) + 0.2, _ROW * len(leaves) + 1.3)

    for x, column in zip((0, widths[0]), texts, strict=True):
        for row, text in enumerate(column, -1):
            plain_text(ax, x, row, text, weight="bold" if row < 0 else "normal")
    for step, cells in enumerate(columns):
        x = sum(widths) + step * (label + _GUTTER)
        plain_text(ax, x, -1, f"step {step}" if step else "start", weight="bold")
        for row, cell in enumerate(cells):
            fill = {"boxstyle": "round,pad=0.2", "facecolor": "#E3EEF9", "edgecolor": "none"}
            plain_text(ax, x, row, cell.label, bbox=fill if cell.is_new else None)
        if step + 1 < len(columns):
            _draw_merge(ax, x + label, cells, columns[step + 1])
    ax.set(xlim=(-0.1, max(right, 5.5)), ylim=(len(leaves) - 0.5, -1.5))
    ax.set_title(f"{tree['objective']}\n{tree['caption']}", fontsize=9, loc="left")
    ax.set_axis_off()
    return ax


def _draw_merge(ax: Axes, x: float, cells: list[Cell], after: list[Cell]) -> None:
    """A bracket around the merged items, and an arrow to the new one."""
    rows = [row for row, cell in enumerate(cells) if cell.digit]
    for row in rows:
        ax.plot([x, x + 0.22], [row, row], color=INK, linewidth=0.9)
        plain_text(ax, x + 0.11, row, cells[row].digit, (0, 6), ha="center", color=ACCENT)
    middle, target = (rows[0] + rows[-1]) / 2, [cell.is_new for cell in after].index(True)
    ax.plot([x + 0.22] * 2, [rows[0], rows[-1]], color=INK, linewidth=0.9)
    ax.plot([x + 0.22, x + 0.34, x + 0.34], [middle, middle, target], color=INK, linewidth=0.9)
    arrow = {"arrowstyle": "->", "color": INK, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 4}
    ax.annotate("", (x + _GUTTER, target), (x + 0.34, target), arrowprops=arrow)
