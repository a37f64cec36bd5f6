"""The charts of docs/performance.md, written to build/bench."""

from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from race import Result
from timing import machine

FOLDER = Path(__file__).parents[1] / "build/bench"

# Paul Tol's "bright" scheme after our own dark blue. The markers tell coders apart without colour.
_COLOURS = ["#004488", "#EE6677", "#228833", "#CCBB44", "#AA3377"]
_MARKERS = "os^Dv"
_FOOTNOTE: dict[str, Any] = {"fontsize": 8, "color": "#777777"}


def _figure(title: str, height: float) -> Figure:
    figure = Figure(figsize=(8.5, height), layout="constrained")
    figure.suptitle(title, fontweight="bold")
    figure.supxlabel(machine(), **_FOOTNOTE)
    return figure


def _save(figure: Figure, name: str) -> None:
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_axisbelow(True)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside right center", frameon=False, labelspacing=0.9)
    FOLDER.mkdir(parents=True, exist_ok=True)
    figure.savefig(FOLDER / f"bench-{name}.png", dpi=110)


def _log_throughput(ax: Axes, label: str) -> None:
    ax.set(xscale="log", xlabel=label)
    low, high = ax.get_xlim()
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 100 else (1, 3)))
    ax.xaxis.set_major_formatter("{x:,g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.tick_params(labelsize=8)
    ax.grid(color="#EEEEEE")


def ratio_against_throughput(name: str, title: str, races: dict[str, dict[str, Result]]) -> None:
    """`races` has each data set's results. Prints their geometric means too."""
    figure = _figure(title, 3.8)
    panels = figure.subplots(1, 2, sharey=True)
    print(f"{title}, geometric means: compression ratio, MB/s to compress and to decompress")
    for coder, colour, marker in zip(next(iter(races.values())), _COLOURS, _MARKERS, strict=False):
        ratios, *throughputs = zip(*(race[coder] for race in races.values()), strict=True)
        mean_ratio, *means = map(geometric_mean, (ratios, *throughputs))
        print(f"  {coder:28}{mean_ratio:8.3f}{means[0]:8.1f}{means[1]:8.1f}")
        for ax, speeds, mean in zip(panels, throughputs, means, strict=True):
            ax.scatter(speeds, ratios, 14, colour, marker, alpha=0.4, linewidths=0)
            ax.scatter(mean, mean_ratio, 110, colour, marker, label=coder, zorder=3, edgecolors="w")
    figure.supxlabel(f"Small: one data set. Large: the geometric mean. {machine()}", **_FOOTNOTE)
    panels[0].set_ylabel("compression ratio")
    _log_throughput(panels[0], "compression throughput, MB/s")
    _log_throughput(panels[1], "decompression throughput, MB/s")
    _save(figure, name)


def bars(name: str, title: str, unit: str, groups: dict[str, dict[str, float]]) -> None:
    """`groups` has each data set's value for each coder."""
    coders = list(next(iter(groups.values())))
    figure = _figure(title, 1.3 + 0.22 * len(groups) * len(coders))
    ax, places, width = figure.subplots(), np.arange(len(groups)), 0.8 / len(coders)
    for i, coder in enumerate(coders):
        values = [group[coder] for group in groups.values()]
        drawn = ax.barh(places + i * width, values, width, color=_COLOURS[i], label=coder)
        ax.bar_label(drawn, fmt="{:,.0f}", padding=3, fontsize=8)
    ax.set_yticks(places + width * (len(coders) - 1) / 2, list(groups))
    ax.set_xlabel(unit)
    ax.margins(x=0.1)
    ax.invert_yaxis()
    _save(figure, name)


def throughput_against_alphabet(name: str, title: str, times: dict[int, dict[str, float]]) -> None:
    """`times` has the seconds that each builder takes, for each size of alphabet."""
    figure = _figure(title, 3.8)
    ax, sizes = figure.subplots(), list(times)
    for builder, colour, marker in zip(times[sizes[0]], _COLOURS, _MARKERS, strict=False):
        speeds = [size / 1e6 / times[size][builder] for size in sizes]
        ax.plot(sizes, speeds, color=colour, marker=marker, label=builder)
    ax.set(xscale="log", yscale="log", xlabel="symbols in the alphabet")
    ax.set_ylabel("throughput, million symbols/s")
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.yaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    ax.grid(color="#EEEEEE")
    _save(figure, name)
