"""The chance that a buffer overflows, against its size."""

import math

from ..analysis.overflow import BufferSizing, QueuedCode
from .inputs import check_result
from .style import ACCENT, INK, RIVAL, Axes, axes_or_new, plain_text

_USUAL_FLOOR = 1e-9


def plot_overflow(result: BufferSizing, ax: Axes | None = None) -> Axes:
    """The bound e^(−sB) of `size_buffer`, for the best code and for Huffman's."""
    check_result(result, "buffer")
    ax = axes_or_new(ax, 7, 4.6)
    huffman = result["huffman"]
    slowest = float(huffman["decay_rate"])
    # Huffman's code is never the better one, so its buffer is 0 only if both are.
    target = math.exp(-slowest * huffman["buffer_bits"]) if huffman["buffer_bits"] else None
    floor = max(target * min(target**0.2, 0.1), 1e-320) if target else _USUAL_FLOOR
    widest = max(-math.log(floor) / slowest, 1)

    if math.isclose(float(result["decay_rate"]), slowest, rel_tol=1e-9):
        _draw_bound(ax, huffman, "Huffman's code, the best here", ACCENT, "-", floor)
    else:
        beta = float(result["beta"])
        name = "best code" if beta == math.inf else f"best code (Campbell's β = {beta:.3g})"
        _draw_bound(ax, result, name, ACCENT, "-", floor)
        _draw_bound(ax, huffman, "Huffman's code", RIVAL, "--", floor)
    if target:
        ax.axhline(target, color=INK, linewidth=0.7, linestyle=":")
        plain_text(ax, 0, target, "target", (6, 7))

    ax.set_yscale("log")
    ax.set(xlim=(0, widest), ylim=(floor, 1))
    ax.ticklabel_format(axis="x", style="plain")
    ax.set_xlabel("buffer size B (bits)")
    ax.set_ylabel("probability of more than B bits waiting")
    ax.set_title("An upper bound on overflow, exp(−sB)", pad=20)
    caveat = "With independent gaps, the true probability is no higher and tends to the same slope."
    plain_text(ax, 0.5, 1, caveat, (0, 9), xycoords="axes fraction", ha="center")
    ax.grid(alpha=0.25)
    ax.legend(loc="upper right", fontsize=9)
    return ax


def _draw_bound(ax: Axes, code: QueuedCode, name: str, color: str, dash: str, floor: float) -> None:
    """A straight line down to `floor`, with a dot at the size that was asked for."""
    rate, bits = float(code["decay_rate"]), code["buffer_bits"]
    if rate == math.inf:
        label = f"{name}: no queue ever forms"
        ax.plot([0, 0], [1, floor], dash, color=color, linewidth=3, clip_on=False, label=label)
        return
    size = f", {math.ceil(bits):,} bits" if bits else ""
    label = f"{name}: s = {rate:.3g}{size}"
    ax.plot([0, -math.log(floor) / rate], [1, floor], dash, color=color, label=label)
    if bits:
        ax.plot(bits, math.exp(-rate * bits), "o", color=color)
