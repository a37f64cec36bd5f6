"""Optimal prefix codes: Huffman coding, generalised to other objectives and constraints.

The names in `__all__` are the public interface. The submodules that define them are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .analysis.analyze import analyze
from .analysis.baselines import drmota_szpankowski_lengths, shannon_lengths
from .analysis.comparison import compare
from .analysis.lines import sweep
from .analysis.measures import (
    exponential_mean_length,
    ideal_lengths,
    pointwise_redundancy,
    redundancy,
    redundancy_bounds,
    relaxed_lengths,
    renyi_entropy,
)
from .analysis.overflow import size_buffer
from .analysis.regions import map_plane
from .analysis.report import Report
from .analysis.threshold import minimax_threshold
from .analysis.tree import code_tree
from .code import Code, build
from .construct.choose import code_lengths
from .construct.merge import huffman_algebra
from .construct.mixture import combine_sources
from .construct.tree_height import tree_height
from .container.api import compress, decompress, open
from .errors import CorruptDataError, PrefixCodeError
from .export.c_header import to_c
from .export.codebook import load, save
from .export.deflate import build_deflate, from_deflate
from .export.javascript import to_javascript
from .export.jpeg import build_jpeg, from_jpeg, to_jpeg
from .messages.coder import MessageCoder
from .messages.training import train
from .objective import Objective
from .tables.read import read_weights
from .weights.blocks import block_weights
from .weights.counting import count

__all__ = [
    "Code",
    "CorruptDataError",
    "MessageCoder",
    "Objective",
    "PrefixCodeError",
    "Report",
    "analyze",
    "block_weights",
    "build",
    "build_deflate",
    "build_jpeg",
    "code_lengths",
    "code_tree",
    "combine_sources",
    "compare",
    "compress",
    "count",
    "decompress",
    "drmota_szpankowski_lengths",
    "exponential_mean_length",
    "from_deflate",
    "from_jpeg",
    "huffman_algebra",
    "ideal_lengths",
    "load",
    "map_plane",
    "minimax_threshold",
    "open",
    "pointwise_redundancy",
    "read_weights",
    "redundancy",
    "redundancy_bounds",
    "relaxed_lengths",
    "renyi_entropy",
    "save",
    "shannon_lengths",
    "size_buffer",
    "sweep",
    "to_c",
    "to_javascript",
    "to_jpeg",
    "train",
    "tree_height",
]

if TYPE_CHECKING:
    from . import plot as plot

    __version__: str
else:

    def __getattr__(name: str) -> object:
        """Load `plot` and `__version__` lazily, because both are slow to import."""
        if name == "plot":
            return import_module(".plot", __name__)
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
