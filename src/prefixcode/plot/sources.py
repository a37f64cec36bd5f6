"""What each of several codes costs each source."""

from ..analysis.source_comparison import SourceComparison
from ..support.text import printable
from .inputs import check_result
from .style import FILLS, INK, Axes, axes_or_new, plain_text

_MOST_SOURCES = 40
_WIDEST_NAME = 32


def plot_sources(result: SourceComparison, ax: Axes | None = None) -> Axes:
    """Plot each code's redundancy for each source: a bar for the mean, a dot for the maximum.

    Of more than 40 sources, only the 40 with the largest redundancy are shown.

    Args:
        result: What `compare` returned when given `combine`.
        ax: The matplotlib Axes to draw on. By default, a new figure is created.

    Returns:
        The Axes that were drawn on.
    """
    check_result(result, "sources")
    codes = result["codes"]
    total = len(codes[0]["sources"])
    peaks = [max(code["sources"][k]["max_redundancy"] for code in codes) for k in range(total)]
    shown = sorted(sorted(range(total), key=lambda k: -peaks[k])[:_MOST_SOURCES])
    ax = axes_or_new(ax, 7, 1.9 + len(shown) * (0.1 + 0.11 * len(codes)))

    step, keys = 0.8 / len(codes), []
    for n, code in enumerate(codes):
        fill, sources = FILLS[n % len(FILLS)], [code["sources"][k] for k in shown]
        ys = [row - 0.4 + (n + 0.5) * step for row in range(len(shown))]
        means = [source["mean_redundancy"] for source in sources]
        tops = [source["max_redundancy"] for source in sources]
        keys.append(ax.barh(ys, means, step, color=fill, label=code["name"]))
        ax.hlines(ys, means, tops, color=fill, linewidth=1)
        ax.scatter(tops, ys, 24, color=fill, edgecolors=INK, linewidths=0.5, zorder=3)
    for row, k in enumerate(shown):
        name = printable(codes[0]["sources"][k]["name"])
        if len(name) > _WIDEST_NAME:  # paths differ at their ends
            name = "…" + name[1 - _WIDEST_NAME :]
        plain_text(ax, 0, row, name, (-6, 0), ha="right")

    ax.set_yticks([])
    ax.set_ylim(len(shown) - 0.4, -0.6)
    ax.set_xlim(0, 1.05 * max(peaks) or 1)
    ax.set_xlabel("redundancy (bits per symbol): bar = mean, dot = maximum")
    ax.grid(axis="x", alpha=0.25)
    ax.set_axisbelow(True)
    ax.legend(handles=keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    part = f": the {len(shown)} of largest redundancy" if len(shown) < total else ""
    title = f"One code for {total:,} source{'s' * (total > 1)}{part}"
    ax.set_title(title, pad=16 + 16 * -(-len(codes) // 3))
    return ax
