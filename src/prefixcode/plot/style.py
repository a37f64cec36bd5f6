"""What the plots share: the matplotlib import, colours, and drawing literal text."""

import io
from collections.abc import Callable
from typing import Any

from ..errors import PrefixCodeError, quoted

try:
    from matplotlib import font_manager
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError:
    raise ImportError(
        'pictures need matplotlib: run pip install matplotlib, or pip install ".[plot]" in the '
        "prefixcode folder"
    ) from None

__all__ = [
    "ACCENT",
    "FAINT",
    "FILLS",
    "INK",
    "RIVAL",
    "Axes",
    "axes_or_new",
    "plain_text",
    "png_of",
]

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
INK, FAINT, ACCENT, RIVAL = "#222222", "#999999", "#004488", "#BB5566"


class _Offscreen(Figure):
    """A figure that pyplot does not know, so it is never shown. The plot sets its size."""


def axes_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    """The given Axes, or one on a new figure of this size in inches."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=(width, height), layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise PrefixCodeError(f"ax must be one matplotlib Axes or None, not {quoted(ax)}")
    if isinstance(ax.figure, _Offscreen):
        ax.figure.set_size_inches(width, height)
    return ax


def png_of(draw: Callable[[Axes], object]) -> bytes:
    """A picture for a notebook. It leaves no figure open, and ignores a dark style."""
    from matplotlib import rcParams, style

    picture = io.BytesIO()
    fonts: Any = rcParams.find_all("^font")  # the user may have chosen them for the symbols
    with style.context(["default", fonts]):
        figure = _Offscreen(layout="constrained")
        draw(figure.subplots())
        figure.savefig(picture, format="png", dpi=90, bbox_inches="tight")
    return picture.getvalue()


def plain_text(
    ax: Axes, x: float, y: float, text: str, offset: tuple[float, float] = (0, 0), **style: Any
) -> None:
    """Draw text literally (no mathtext), escaping each character that the font lacks."""
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    drawable = "".join(
        c if c == "\n" or font.get_char_index(ord(c)) else c.encode("unicode_escape").decode()
        for c in text
    )
    ax.annotate(
        drawable, (x, y), offset, textcoords="offset points", parse_math=False, usetex=False,
        annotation_clip=False, **{"color": INK, "va": "center", "fontsize": 9, **style},
    )  # fmt: skip
