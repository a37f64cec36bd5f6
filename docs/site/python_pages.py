"""The reference of the library: an index, and a page for each public name."""

import inspect
import pkgutil

from markup import contents, directive, heading, index_table

JOBS = {
    "Weights": "count read_weights combine_sources block_weights",
    "Building a code": "build code_lengths Objective",
    "Using a code": "Code save load",
    "Judging and choosing": "analyze Report compare sweep map_plane size_buffer code_tree",
    "Short messages": "train MessageCoder",
    "Compressing": "compress decompress open",
    "Checkpoints": "tensors.save_file tensors.load_file tensors.safe_open",
    "C and JavaScript": "to_c to_javascript",
    "DEFLATE and JPEG": "build_deflate from_deflate build_jpeg to_jpeg from_jpeg",
    "Measures": "renyi_entropy ideal_lengths relaxed_lengths pointwise_redundancy redundancy "
    "exponential_mean_length redundancy_bounds minimax_threshold",
    "Other constructions": "huffman_algebra tree_height shannon_lengths drmota_szpankowski_lengths",
    "Errors": "PrefixCodeError CorruptDataError",
    "Pictures, with the extra plot": "plot.plot_sources plot.plot_sweep plot.plot_map "
    "plot.plot_tree",
    "Zarr codecs, with the extra zarr": "zarr.PrefixCode zarr.PrefixCodeV3",
}
NAMES = " ".join(JOBS.values()).split()


def python_pages() -> dict[str, str]:
    """The text of each page, by its path."""
    index = heading("Python") + "Every public name of the package `prefixcode`.\n\n"
    for job, names in JOBS.items():
        rows = [(f":py:obj:`{n} <prefixcode.{n}>`", _summary(n)) for n in names.split()]
        index += heading(job, "-") + index_table(rows)
    pages = {f"python/{name}.rst": _page(name) for name in NAMES}
    return {"python/index.rst": index + contents(sorted(NAMES, key=str.lower)), **pages}


def _summary(name: str) -> str:
    """The first sentence of a docstring."""
    text = inspect.getdoc(pkgutil.resolve_name(f"prefixcode.{name}")) or ""
    return text.partition("\n")[0].partition(". ")[0].removesuffix(".") + "."


def _page(name: str) -> str:
    value = pkgutil.resolve_name(f"prefixcode.{name}")
    if not inspect.isclass(value):
        return heading(name) + directive(f"autofunction:: prefixcode.{name}")
    kind = "exception" if issubclass(value, Exception) else "class"
    return heading(name) + directive(f"auto{kind}:: prefixcode.{name}", options=["members:"])
