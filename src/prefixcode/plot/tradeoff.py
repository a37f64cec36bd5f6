"""The trade-off along a sweep: redundancy or variance against mean length."""

import math

import numpy as np

from ..analysis.lines import Sweep, SweptCode
from ..objective import as_objective
from .inputs import check_result
from .style import ACCENT, FAINT, Axes, axes_or_new, plain_text

_MOST_LABELS = 10
_LABEL_WIDTH, _LABEL_HEIGHT = 0.25, 0.06  # as shares of the Axes


def plot_sweep(result: Sweep, ax: Axes | None = None) -> Axes:
    """Plot largest redundancy (Nath's line) or variance (Campbell's) against mean length.

    The useful trade-offs start at the Huffman code, so if there are several codes with d ≥ 0, the
    axes are fitted to those. Codes with a negative parameter are then grey, and may lie outside the
    plot.

    Args:
        result: What `sweep` returned.
        ax: The matplotlib Axes to draw on. By default, a new figure is created.

    Returns:
        The Axes that were drawn on.
    """
    check_result(result, "sweep")
    ax = axes_or_new(ax, 7, 4.6)
    is_nath, codes = result["line"] == "nath", result["codes"]
    negative = sum(float(code["to"]) <= 0 for code in codes)
    first = negative if len(codes) - negative > 1 else 0
    # Measures that differ by a rounding error must not set the scale of an axis.
    xs = [round(code["mean_length"], 11) for code in codes]
    ys = [round(code["max_redundancy" if is_nath else "variance"], 11) for code in codes]

    size = 6 if len(codes) - first < 30 else 3
    ax.plot(xs[first:], ys[first:], "o:", color=ACCENT, markersize=size, linewidth=0.8)
    _fit_view(ax, xs[first:], ys[first:], is_nath)
    if first:
        _draw_negative(ax, xs[: first + 1], ys[: first + 1], "d" if is_nath else "β")
    _label_codes(ax, result, xs, ys, first)

    count = f"{len(codes):,} optimal code{'s' if len(codes) > 1 else ''}"
    part = "" if result["complete"] else "A sample of " if result.get("sampled") else "The first "
    ax.set_title(f"{part}{count} along {result['line'].title()}'s line")
    ax.set_xlabel("mean length (bits)")
    ax.set_ylabel("largest redundancy (bits)" if is_nath else "variance of length (bits²)")
    ax.grid(alpha=0.25)
    return ax


def _fit_view(ax: Axes, xs: list[float], ys: list[float], is_nath: bool) -> None:
    """Around these points, with room on the right for labels."""
    if max(xs) > 10 * min(xs):  # a nearly unary code would flatten the rest
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.set_yscale("symlog", linthresh=0.1, linscale=0.3)
        ax.margins(0.25, 0.1)
    else:
        ax.ticklabel_format(style="plain", useOffset=False)
        ax.locator_params(axis="x", nbins=6)
        span = (max(xs) - min(xs)) or 0.1
        ax.set_xlim(min(xs) - 0.06 * span, max(xs) + 0.36 * span)
        ax.margins(y=0.12)
    bottom, top = ax.get_ylim()
    if not is_nath and ax.get_yscale() == "symlog":  # no variance is negative
        bottom = max(bottom, -0.05)
    ax.set(xlim=ax.get_xlim(), ylim=(bottom, top))


def _draw_negative(ax: Axes, xs: list[float], ys: list[float], letter: str) -> None:
    """The codes that lead up to Huffman's, which is the last of these points."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    hidden = sum(
        not (left <= x <= right and bottom <= y <= top) for x, y in zip(xs, ys, strict=True)
    )
    label = f"{letter} < 0" + (f" ({hidden:,} outside the picture)" if hidden else "")
    ax.plot(xs, ys, "o:", color=FAINT, markersize=3, linewidth=0.8, zorder=1, label=label)
    ax.legend(loc="upper right", fontsize=8, frameon=False)


def _label_codes(ax: Axes, result: Sweep, xs: list[float], ys: list[float], first: int) -> None:
    """Huffman's code and the last, and then others from `first` on where there is room."""
    is_nath, codes = result["line"] == "nath", result["codes"]
    places = (ax.transScale + ax.transLimits).transform(np.column_stack([xs, ys])).tolist()
    at_zero = [i for i, c in enumerate(codes) if float(c["from"]) <= 0 <= float(c["to"])][-1:]
    placed: list[tuple[float, float]] = []
    for i in [*at_zero, len(codes) - 1, *range(first, len(codes))]:
        x, y = places[i]
        if len(placed) == _MOST_LABELS:
            break
        if any(abs(x - u) < _LABEL_WIDTH and abs(y - v) < _LABEL_HEIGHT for u, v in placed):
            continue
        placed.append((x, y))
        stop = float(codes[i]["to"])
        names = ["Huffman"] * (i in at_zero) + ["minimax"] * (is_nath and stop == math.inf)
        text = f"{'d' if is_nath else 'β'} = {_stretch(codes[i], result.get('sampled', False))}"
        text += f" ({' and '.join(names)})" if names else ""
        plain_text(ax, xs[i], ys[i], text, (7, -5 if stop <= 0 else 6), fontsize=8)


def _stretch(code: SweptCode, is_sampled: bool) -> str:
    start, stop = _parameter(code["from"]), _parameter(code["to"])
    if is_sampled and stop != "∞":
        return _parameter(as_objective(code["objective"]).d)
    return start if start == stop else f"{start} to {stop}"


def _parameter(d: float | str) -> str:
    """Three digits, with no exponent. Saved JSON may have a rounding error instead of 0."""
    text = np.format_float_positional(round(float(d), 9) + 0.0, 3, fractional=False, trim="-")
    return text.replace("inf", "∞").replace("-", "−")
