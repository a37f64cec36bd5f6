"""The map of the (b, d) plane."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..analysis.regions import PlaneMap, Region, squash
from ..errors import PrefixCodeError, quoted
from ..support.arrays import Array
from ..support.text import shortened
from .inputs import check_result
from .style import FILLS, INK, Axes, axes_or_new, plain_text

_TICKS = {"−1": -1, "−0.75": -0.75, "−0.5": -0.5, "0": 0, "1": 1, "2": 2, "5": 5, "∞": np.inf}
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 1}
_MOST_OUTLINED = 150
_ASYMPTOTE: dict[str, Any] = {
    "colors": INK,
    "linewidths": 1,
    "linestyles": ":",
    "label": "asymptote",
}


class _Raster(NamedTuple):
    """The region number at each grid point, and the points' coordinates in the unit square."""

    labels: Array
    x: Array
    y: Array

    @property
    def half_cell(self) -> float:
        return float(self.x[1] - self.x[0]) / 2

    @property
    def placement(self) -> dict[str, Any]:
        """The arguments of `imshow` that centre a pixel on each point."""
        half = self.half_cell
        extent = self.x[0] - half, 1 + half, self.y[0] - half, 1 + half
        return {"origin": "lower", "extent": extent}


def plot_map(
    result: PlaneMap | None, ax: Axes | None = None, *, order: Iterable[Sequence[int]] = ()
) -> Axes:
    """Draw the regions of the (b, d) plane, and mark the named objectives.

    If there are at most 9 regions, they are numbered, and dotted lines show the asymptotes of their
    boundaries as b or d tends to infinity.

    More regions are shaded by their mean length, and outlined if there are at most 150.

    Args:
        result: What `map_plane` returned, or None to draw only the named objectives.
        ax: The matplotlib Axes to draw on. By default, a new figure is created.
        order: The lengths of the regions to number 1, 2 and so on. The others follow, largest
            first.

    Returns:
        The Axes that were drawn on.
    """
    if result is not None:
        check_result(result, "map")
        result = _renumbered(result, order)
    ax = axes_or_new(ax, 8, 6)
    if result is not None:
        _draw_regions(ax, result)
    _mark_named_problems(ax)
    ticks = squash(list(_TICKS.values()))
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="b", ylabel="d", aspect="equal")
    ax.set_xticks(ticks, list(_TICKS))
    ax.set_yticks(ticks, list(_TICKS))
    return ax


def _renumbered(result: PlaneMap, order: Iterable[Sequence[int]]) -> PlaneMap:
    """The same map, with the regions of these lengths first."""
    try:
        wanted = [tuple(map(int, lengths)) for lengths in order]
    except (TypeError, ValueError):
        raise PrefixCodeError(
            f"order must be a list of lists of lengths, not {quoted(order)}"
        ) from None
    if not wanted:
        return result
    regions = result["regions"]
    numbers = {tuple(region["lengths"]): number for number, region in enumerate(regions)}
    for lengths in wanted:
        if lengths not in numbers:
            raise PrefixCodeError(f"order has the lengths {quoted(lengths)}, but no region does")
    old = list(dict.fromkeys([*map(numbers.__getitem__, wanted), *range(len(regions))]))
    labels = np.argsort(old)[np.array(result["grid"]["region"])]
    return {
        **result,
        "regions": [regions[number] for number in old],
        "grid": {**result["grid"], "region": labels.tolist()},
    }


def _draw_regions(ax: Axes, result: PlaneMap) -> None:
    regions, grid = result["regions"], result["grid"]
    x, y = (squash([float(value) for value in axis]) for axis in (grid["b"], grid["d"]))
    raster = _Raster(np.array(grid["region"]), x, y)
    if len(regions) <= len(FILLS):
        _draw_numbered(ax, raster, regions)
    else:
        _draw_shaded(ax, raster, regions)
    if 1 < len(regions) <= _MOST_OUTLINED:
        _draw_outlines(ax, raster, regions)
    count = f"{len(regions):,} optimal code{'s' if len(regions) > 1 else ''}"
    cells = result["resolution"]["cells"]
    title = f"{count}, found on a grid of {cells} cell{'s' if cells > 1 else ''} per side"
    ax.set_title(title, pad=22, fontsize=11)


def _draw_numbered(ax: Axes, raster: _Raster, regions: list[Region]) -> None:
    """Give each of a few regions a colour, a number and a legend entry."""
    from matplotlib.artist import Artist
    from matplotlib.collections import LineCollection
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    labels, x, y = raster
    colours = ListedColormap(FILLS)
    ax.imshow(labels, colours, vmin=0, vmax=len(FILLS), interpolation="nearest", **raster.placement)
    handles: list[Artist] = []
    columns, rows = _changes(labels[-1]), _changes(labels[:, -1])
    clear = np.ones(labels.shape, bool)  # the points where no line would cross a number
    clear[:, [len(x) // 2, *columns]] = clear[rows] = False
    for k, region in enumerate(regions):
        for side in (y > 0.5, y < 0.5):  # a code may have a region on each side of d = 0
            for row, column in _label_place((labels == k) & side[:, None] & clear):
                plain_text(ax, x[column], y[row], str(k + 1), ha="center", weight="bold")
        lengths = shortened(",".join(map(str, region["lengths"])), 24)
        handles.append(Patch(facecolor=FILLS[k], edgecolor=INK, label=f"{k + 1}:  {lengths}"))
    asymptotes = [[(b, 0), (b, 1)] for b in x[columns] + raster.half_cell]
    asymptotes += [[(0, d), (1, d)] for d in y[rows] + raster.half_cell]
    if asymptotes:
        handles.append(ax.add_collection(LineCollection(asymptotes, **_ASYMPTOTE)))
    ax.legend(
        handles=handles, title="lengths", loc="upper left", bbox_to_anchor=(1.08, 1), frameon=False
    )


def _draw_shaded(ax: Axes, raster: _Raster, regions: list[Region]) -> None:
    """Shade many regions by their mean length."""
    from matplotlib.colors import LogNorm

    means = np.array([region["mean_length"] for region in regions])
    excess = np.maximum(means - means.min(), max(np.ptp(means), 1e-9) * 1e-5)
    norm, shades = LogNorm(excess.min(), excess.max() * 1.01), excess[raster.labels]
    image = ax.imshow(
        shades, "viridis_r", norm, alpha=0.6, interpolation="bilinear", **raster.placement
    )
    label = "mean length above the minimum (bits)"
    ax.figure.colorbar(image, ax=ax, pad=0.08, shrink=0.8, label=label)


def _draw_outlines(ax: Axes, raster: _Raster, regions: list[Region]) -> None:
    """Outline each set "this code or a longer one". Outlines of thin regions would break up."""
    ranks = np.argsort(np.argsort([region["mean_length"] for region in regions]))[raster.labels]
    width = 0.9 if len(regions) < 20 else 0.4
    for rank in range(1, len(regions)):
        inside = _blurred(ranks >= rank)
        if inside.min() < 0.5 < inside.max():
            ax.contour(raster.x, raster.y, inside, [0.5], colors=INK, linewidths=width)


def _changes(edge: Array) -> Array:
    """The indices along the edge d = ∞ or b = ∞ after which the code changes, except the corner."""
    return np.flatnonzero(np.diff(edge[:-1]))


def _mark_named_problems(ax: Axes) -> None:
    b = np.linspace(-1, 0, 100)
    ax.plot(squash(b), squash(-1 - b), color=INK, linewidth=0.8, linestyle="--")
    ax.plot(
        [0, 1, np.nan, 0.5, 0.5], [0.5, 0.5, np.nan, 0, 1], color=INK, linewidth=0.8, linestyle="--"
    )
    ax.plot([0, 1, 1], [1, 1, 0], color=INK, linewidth=2.5, clip_on=False)
    ax.plot(
        [0.5, 1],
        [1, 0.5],
        "o",
        color="white",
        markeredgecolor=INK,
        markersize=8,
        clip_on=False,
        zorder=5,
    )
    plain_text(ax, 0.62, 0.5, "Huffman (d = 0)", (0, 8), bbox=_BACKING)
    plain_text(ax, 0.5, 0.75, "Nath (b = 0)", (-8, 0), ha="center", rotation=90, bbox=_BACKING)
    plain_text(ax, 1, 0.2, "Campbell (b = ∞)", (10, 0), ha="center", rotation=90)
    plain_text(ax, 1, 0.5, "bottom-merge Huffman", (10, 8), ha="center", va="bottom", rotation=90)
    plain_text(ax, 0.5, 1, "minimax", (0, 12), ha="center")
    plain_text(ax, 0, 1, "maximal b-redundancy (d = ∞)", (0, 9))
    plain_text(
        ax, 0.08, 0.46, "1 + b + d = 0", (8, -2), rotation=-22, fontsize=8, va="top", bbox=_BACKING
    )


def _blurred(mask: Array) -> Array:
    """Smooth the grid's steps out of an outline."""
    field = mask.astype(float)
    for _ in range(max(1, len(mask) // 128)):
        edge = np.pad(field, 1, "edge")
        field = (edge[:-2] + edge[1:-1] + edge[2:]) / 3
        field = (field[:, :-2] + field[:, 1:-1] + field[:, 2:]) / 3
    return field


def _label_place(mask: Array) -> list[list[int]]:
    """The point deepest inside a region, if it has room for a number."""
    inner, depth = mask.copy(), 0
    while inner.any():
        mask, edge, depth = inner, np.pad(inner, 1), depth + 1
        inner = mask & edge[:-2, 1:-1] & edge[2:, 1:-1] & edge[1:-1, :-2] & edge[1:-1, 2:]
    points = np.argwhere(mask).tolist()
    return [points[len(points) // 2]] if depth > len(mask) / 70 else []
