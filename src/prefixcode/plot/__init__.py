"""Figures of the results of `compare`, `sweep`, `map_plane` and `code_tree`.

They need the extra `plot`. Each draws on the Axes that it is given, or a new one, and returns it.
"""

from .overflow import plot_overflow as _plot_overflow  # noqa: F401  # for `prefixcode buffer`
from .plane import plot_map
from .sources import plot_sources
from .tradeoff import plot_sweep
from .tree import plot_tree

__all__ = ["plot_map", "plot_sources", "plot_sweep", "plot_tree"]
