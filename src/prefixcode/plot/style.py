"""What the figures share: matplotlib itself, colours, and text that stays text."""

from typing import Any

try:
    from matplotlib import font_manager
    from matplotlib.axes import Axes
except ImportError:
    raise ImportError(
        'pictures need matplotlib: run pip install matplotlib, or pip install ".[plot]" in the '
        "prefixcode folder"
    ) from None

__all__ = ["ACCENT", "FILLS", "INK", "Axes", "axes_or_new", "plain_text"]

# Paul Tol's "light" scheme, which holds up under the common kinds of colour blindness.
FILLS = [
    "#77AADD",
    "#EEDD88",
    "#44BB99",
    "#EE8866",
    "#99DDFF",
    "#FFAABB",
    "#BBCC33",
    "#AAAA00",
    "#DDDDDD",
]
INK, ACCENT = "#222222", "#004488"


def axes_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    """The given Axes, or one on a new figure of this size in inches."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def plain_text(
    ax: Axes, x: float, y: float, text: str, offset: tuple[float, float] = (0, 0), **style: Any
) -> None:
    """Draw text with no mathematics in it, and an escape for each glyph that the font lacks."""
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    drawable = "".join(
        c if c == "\n" or font.get_char_index(ord(c)) else c.encode("unicode_escape").decode()
        for c in text
    )
    ax.annotate(
        drawable, (x, y), offset, textcoords="offset points", parse_math=False, usetex=False,
        annotation_clip=False, **{"color": INK, "va": "center", "fontsize": 9, **style},
    )  # fmt: skip
