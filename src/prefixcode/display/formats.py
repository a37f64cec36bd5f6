"""A result as text, HTML or PNG. Each function returns None if its format does not apply."""

import functools
import html
from collections.abc import Callable
from typing import Any, TypeVar

from ..analysis.kinds import Kind, kind_of
from ..export import tree_text
from ..support.text import html_table
from .tables import MOST_ROWS, Table, short_table

_Shown = TypeVar("_Shown")


def _if_intact(show: Callable[[Kind, Any], _Shown]) -> Callable[[Any], _Shown | None]:
    """Return None if the user has edited the result out of shape. It then shows as a plain dict."""

    @functools.wraps(show)
    def guarded(result: Any) -> _Shown | None:
        kind = kind_of(result)
        try:
            return None if kind is None else show(kind, result)
        except (LookupError, TypeError, ValueError):
            return None

    return guarded


@_if_intact
def as_text(kind: Kind, result: Any) -> str:
    """Text for the prompt. It is ASCII, apart from a tree's symbols and the ellipsis."""
    if kind == "tree":
        drawing = tree_text.as_text(_briefly(result, MOST_ROWS), MOST_ROWS, ascii_only=True)
        lines = [line for line in drawing.splitlines() if line]
    else:
        table = short_table(kind, result)
        lines = [*_aligned(table), *table.notes]
    return "\n".join([*lines, _keys(result)])


@_if_intact
def as_html(kind: Kind, result: Any) -> str | None:
    """An HTML table, unless there is a plot: a notebook would show the table instead of it."""
    if _drawing(kind, result):
        return None
    header, columns, notes = short_table(kind, result)
    below = "<br>".join(map(html.escape, [*notes, _keys(result)]))
    table = html_table(header, zip(*columns, strict=True))
    return f'{table}<p class="tex2jax_ignore mathjax_ignore">{below}</p>'


@_if_intact
def as_png(kind: Kind, result: Any) -> bytes | None:
    """A plot, if matplotlib is installed and a plot says more than the table."""
    if (draw := _drawing(kind, result)) is None:
        return None
    from ..plot.style import png_of

    shown = _briefly(result, tree_text.MAX_LEAVES) if kind == "tree" else result
    return png_of(functools.partial(draw, shown))


def _briefly(tree: Any, most: int) -> Any:
    """Drop a tree's table of steps if it has over `most` rows, since it cannot be collapsed."""
    if "steps" not in tree or len(tree["steps"][0]) <= most:
        return tree
    rest = {key: value for key, value in tree.items() if key != "steps"}
    return rest | {"caption": f"{tree['caption']}\nThere are too many steps to show here."}


def _drawing(kind: Kind, result: Any) -> Callable[..., Any] | None:
    if kind in ("comparison", "sources") or (kind == "sweep" and len(result["codes"]) == 1):
        return None
    try:
        from ..plot import overflow, plane, tradeoff, tree
    except ImportError:
        return None
    drawings: dict[Kind, Callable[..., Any]] = {
        "sweep": tradeoff.plot_sweep,
        "map": plane.plot_map,
        "buffer": overflow.plot_overflow,
        "tree": tree.plot_tree,
    }
    return drawings[kind]


def _aligned(table: Table) -> list[str]:
    """The lines of a table, with text aligned left and numbers aligned right."""
    padded = []
    for name, cells in zip(table.header, table.columns, strict=True):
        width = max(map(len, [name, *cells]))
        pad = str.ljust if cells[0][:1].isalpha() else str.rjust
        padded.append([pad(cell, width) for cell in [name, *cells]])
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]


def _keys(result: Any) -> str:
    return f"A dict of {', '.join(map(repr, result))}."
