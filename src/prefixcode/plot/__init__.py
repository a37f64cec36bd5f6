"""Plots of the results of `compare`, `sweep`, `map_plane` and `code_tree`.

They need matplotlib (the extra `plot`). Each function draws on the given Axes, or on a new figure,
and returns the Axes.
"""

from .overflow import plot_overflow as _plot_overflow  # noqa: F401  # for `prefixcode buffer`
from .plane import plot_map
from .sources import plot_sources
from .tradeoff import plot_sweep
from .tree import plot_tree

__all__ = ["plot_map", "plot_sources", "plot_sweep", "plot_tree"]
