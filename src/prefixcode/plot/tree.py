"""A code tree, with its root on the left and its symbols down the right."""

from ..analysis.given_tree import given_tree
from ..analysis.nodes import CodeTree
from ..code import Code, words_of
from ..export.tree_text import MAX_LEAVES, fold
from ..support.text import shortened
from .inputs import check_result
from .steps import plot_steps
from .style import ACCENT, FAINT, INK, Axes, axes_or_new, plain_text

_CHARACTER_INCHES = 0.075


def plot_tree(
    tree: CodeTree | Code, ax: Axes | None = None, *, max_leaves: int = MAX_LEAVES
) -> Axes:
    """Draw a code tree, with the weight at each node and the digit on each branch.

    Args:
        tree: What `code_tree` returned, or a `Code`, which has codewords but no weights. A tree
            with "steps" is drawn as a table of those steps.
        ax: The matplotlib Axes to draw on. By default, a new figure is created.
        max_leaves: The maximum number of leaves to draw. The least probable subtrees are collapsed.

    Returns:
        The Axes that were drawn on.
    """
    if isinstance(tree, Code):
        tree = given_tree(words_of(tree), None, "", None)
        tree["caption"] = "The digits on the path to a symbol spell its codeword."
    check_result(tree, "tree")
    if "steps" in tree:
        return plot_steps(tree, ax)
    rows = fold(tree, max_leaves)
    tips = [number for number, row in enumerate(rows) if row.tip]
    names = {
        tip: f"{rows[tip].tip} → {shortened(rows[tip].word, 32)}{rows[tip].cost}" for tip in tips
    }
    level = 0.55 + _CHARACTER_INCHES * max(len(row.weight) for row in rows)
    right = max(row.depth for row in rows) + 0.5
    margin = _CHARACTER_INCHES * max(map(len, names.values())) / level + 0.1
    ax = axes_or_new(
        ax, min(max(level * (right + margin + 0.5), 5.5), 60), min(0.36 * len(tips) + 1.2, 200)
    )

    heights = {tip: float(place) for place, tip in enumerate(tips)}
    below: dict[int, list[float]] = {}
    for number in reversed(range(len(rows))):
        if number in below:
            heights[number] = (min(below[number]) + max(below[number])) / 2
        below.setdefault(rows[number].parent, []).append(heights[number])

    for number, row in enumerate(rows):
        x, y = row.depth, heights[number]
        if row.depth:
            ax.plot(
                [x - 1, x - 1, x], [heights[row.parent], y, y], color=INK, linewidth=0.9, zorder=1
            )
            _draw_digit(ax, row.digit, x, y, heights[row.parent])
        shape, fill = ("square", "#FFF6D5") if row.tip else ("round", "#E3EEF9")
        box = {
            "boxstyle": f"{shape},pad=0.25",
            "facecolor": fill,
            "edgecolor": INK,
            "linewidth": 0.7,
        }
        plain_text(ax, x, y, row.weight, ha="center", bbox=box)
        if row.tip:
            ax.plot([x, right], [y, y], color=FAINT, linewidth=0.6, linestyle=":", zorder=0)
            plain_text(ax, right, y, names[number], (3, 0))
    ax.set(xlim=(-0.5, right + margin), ylim=(len(tips) - 0.5, -0.5))
    ax.set_title(f"{tree['objective']}\n{tree['caption']}".lstrip(), fontsize=9, loc="left")
    ax.set_axis_off()
    return ax


def _draw_digit(ax: Axes, digit: str, x: float, y: float, parent_y: float) -> None:
    """Label the branch to (x, y) at its corner, or above it if the parent would hide that."""
    if abs(y - parent_y) < 0.5:
        plain_text(ax, x - 0.5, y, digit, (0, 6), ha="center", color=ACCENT, fontsize=8)
    else:
        plain_text(ax, x - 1, y, digit, (-3, 0), ha="right", color=ACCENT, fontsize=8)
