"""Figures of the results of `sweep`, `map_plane` and `code_tree`. They need the extra `plot`.

Each function draws on the Axes that it is given, or on a new one, and returns it.
"""

from .plane import plot_map
from .tradeoff import plot_sweep
from .tree import plot_tree

__all__ = ["plot_map", "plot_sweep", "plot_tree"]
