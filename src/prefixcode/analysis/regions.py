"""The regions of the (b, d) plane that share an optimal code."""

from typing import Any, TypedDict

import numpy as np

from ..errors import whole_number
from ..support.arrays import Array
from ..weights.checked import WeightsLike, as_weights
from .distribution import Distribution
from .finder import CodeFinder
from .result import shown_briefly

_FINEST = 512  # cells along each side
_FIRST_GRIDS = (16, 8, 4, 2, 1)  # the search starts on the first of these that it can afford
_FIRST_SAMPLES = (_FIRST_GRIDS[0] + 1) ** 2
_DEFAULT_SAMPLES, _DEFAULT_SYMBOL_SAMPLES = 100_000, 20_000_000
# Offsets, in cells, that keep the grid off the lines where codes tie: b = 0, d = 0 and 1 + b + d =
# 0.
_OFFSETS = (0.37, 0.61)


class Region(TypedDict):
    """The part of the plane in which one code is optimal."""

    lengths: list[int]
    mean_length: float
    share: float
    b: float
    d: float


class Resolution(TypedDict):
    """How finely the plane was sampled."""

    cells: int
    samples: int
    caveat: str


class Grid(TypedDict):
    """The axes, and for each d a row of indices into the regions."""

    b: list[float]
    d: list[float]
    region: list[list[int]]


class PlaneMap(TypedDict):
    """What `map_plane` returns."""

    regions: list[Region]
    resolution: Resolution
    grid: Grid


def squash(value: Any) -> Any:
    """Map [−1, ∞] onto [0, 1], with 0 in the middle. The map's axes are linear in this scale."""
    return 1 - 1 / (2 + np.asarray(value, float))


def unsquash(share: Array) -> Array:
    """The inverse of `squash`."""
    with np.errstate(divide="ignore"):
        return np.asarray(1 / (1 - share) - 2)


def map_plane(weights: WeightsLike, *, max_samples: int | None = None) -> PlaneMap:
    """Map which code is optimal in each region of the plane of objectives (b, d).

    Both b and d run over (−1, ∞]. The plane is sampled on a grid, which is refined along the
    boundaries between regions.

    The grid is uniform in (1 + x)/(2 + x) along both axes. With `max_samples` below 289 it starts
    coarser, and below 4 only the code at b = d = ∞ is built.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        max_samples: The maximum number of grid points at which to build a code. The default keeps
            the run time to seconds. As a special case, 0 means no refinement: only the initial grid
            of 17 × 17 = 289 points is sampled.

    Returns:
        A dict. "regions" lists the codes, largest region first, each with its "lengths",
        "mean_length", "share" of the grid, and a point "b", "d" inside it. "grid" has the axes "b"
        and "d", and in "region" a row of indices for each d. "resolution" says what may have been
        missed.

    >>> [region["lengths"] for region in map_plane([58, 12, 11, 10, 9])["regions"]]
    [[1, 3, 3, 3, 3], [1, 2, 3, 4, 4], [4, 4, 3, 2, 1], [2, 2, 2, 3, 3], [3, 3, 2, 2, 2]]
    """
    checked = as_weights(weights)
    budget = _sample_budget(max_samples, len(checked.values))
    first = next((cells for cells in _FIRST_GRIDS if (cells + 1) ** 2 <= budget), 1)
    b, d = (unsquash((np.arange(_FINEST + 1) + k) / (_FINEST + k)) for k in _OFFSETS)
    finder = CodeFinder(checked)
    labels, sampled = _refine(finder, b, d, first, budget)
    cells = len(labels) - 1
    b, d = b[:: _FINEST // cells], d[:: _FINEST // cells]

    sizes = np.bincount(labels.ravel())
    examples = _central_points(labels, sampled, sizes)

    source, order = Distribution(checked), np.argsort(-sizes, kind="stable")
    regions: list[Region] = []
    for number in order.tolist():
        lengths, (row, column) = finder.lengths(number), divmod(int(examples[number]), cells + 1)
        regions.append(
            {
                "lengths": lengths.tolist(),
                "mean_length": source.mean(lengths[source.used]),
                "share": float(sizes[number] / labels.size),
                "b": float(b[column]),
                "d": float(d[row]),
            }
        )
    caveat = (
        f"Boundaries are placed to 1/{cells} of each axis. A region narrower than that may be "
        f"missed, as may an island smaller than 1/{first} "
        "and a code that is optimal only on a line."
    )
    if not sampled[0, 0]:
        caveat = "Only the code at b = d = inf was built. The coarsest grid takes 4 samples."
    result: PlaneMap = {
        "regions": regions,
        "resolution": {"cells": cells, "samples": int(sampled.sum()), "caveat": caveat},
        "grid": {"b": b.tolist(), "d": d.tolist(), "region": np.argsort(order)[labels].tolist()},
    }
    return shown_briefly(result)


def _sample_budget(max_samples: int | None, symbols: int) -> int:
    """The maximum number of codes to build. `max_samples=0` means the initial grid only."""
    if max_samples is None:
        return max(_FIRST_SAMPLES, min(_DEFAULT_SAMPLES, _DEFAULT_SYMBOL_SAMPLES // symbols))
    return whole_number(max_samples, "max_samples", 0) or _FIRST_SAMPLES


def _central_points(labels: Array, sampled: Array, sizes: Array) -> Array:
    """For each region, the flat index of the sampled point that is nearest to its centroid."""
    rows, columns = np.indices(labels.shape)
    centre = [np.bincount(labels.ravel(), axis.ravel()) / sizes for axis in (rows, columns)]
    distance = np.hypot(rows - centre[0][labels], columns - centre[1][labels])
    nearest_first = np.argsort(np.where(sampled, distance, np.inf), axis=None, kind="stable")
    return nearest_first[np.unique(labels.ravel()[nearest_first], return_index=True)[1]]


def _refine(finder: CodeFinder, b: Array, d: Array, first: int, budget: int) -> tuple[Array, Array]:
    """Label every grid point with its code, doubling the resolution while the budget allows.

    `labels[row, column]` is the number of the code at that d and b, and `sampled` says whether it
    was built there or copied from a neighbour. Each round builds the codes at the `wanted` points,
    and then halves every cell. New points are wanted only in and around "mixed" cells, whose four
    corners do not all have the same code. The other new points copy the corner below and to the
    left of them. In one dimension, A A B becomes A a A ? B, where a is copied and ? is built.

    Returns:
        `labels` and `sampled`, on the finest grid that fitted the budget.
    """
    labels = np.zeros((first + 1,) * 2, np.int64)
    sampled, wanted = np.zeros(labels.shape, bool), np.full(labels.shape, labels.size <= budget)
    wanted[-1, -1] = True
    while True:
        step = _FINEST // (len(labels) - 1)
        rows, columns = np.nonzero(wanted)
        labels[wanted] = list(map(finder.at, b[step * columns].tolist(), d[step * rows].tolist()))
        sampled |= wanted
        if step == 1 or not sampled[0, 0]:
            return labels, sampled

        corner = labels[:-1, :-1]
        mixed = (
            (corner != labels[1:, :-1]) | (corner != labels[:-1, 1:]) | (corner != labels[1:, 1:])
        )
        size = 2 * len(labels) - 1
        wanted, finer = np.zeros((size + 2, size + 2), bool), np.zeros((size, size), bool)
        for row, column in np.ndindex(5, 5):  # the cell's own nine points, and a ring around them
            wanted[row : row + size - 2 : 2, column : column + size - 2 : 2] |= mixed
        finer[::2, ::2] = sampled
        wanted = wanted[1:-1, 1:-1] & ~finer
        if sampled.sum() + wanted.sum() > budget:
            return labels, sampled
        labels, sampled = labels.repeat(2, 0).repeat(2, 1)[:size, :size], finer
