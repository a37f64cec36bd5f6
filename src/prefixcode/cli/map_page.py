"""The HTML page of `map`: its title, its symbols, and the `build` command that it shows."""

from pathlib import Path

import click

from ..export.codebook import number_texts
from ..export.plane_page import check_page_size, plane_page
from ..support.text import printable, shortened, visible
from ..weights.checked import Weights
from ..weights.sources import Combined
from .retype import retyped_arguments
from .sources import weights_to_show
from .weight_source import WeightSource

_NOT_FOR_BUILD = ("max_samples", "format", "path", "force")
_WIDEST_TITLE, _WIDEST_CELL = 80, 60  # characters


def map_page(weights: Weights, source: WeightSource, max_samples: int | None) -> str:
    """The HTML for these weights, which were read from `source`."""
    check_page_size(weights)
    names = ["standard input" if name == "-" else Path(name).name for name in source.files]
    spell = _byte_text if source.unit == "bytes" else visible
    numbers = number_texts(weights_to_show(weights, source.combine).as_given())
    rows = [
        (shortened(spell(symbol), _WIDEST_CELL), shortened(number, _WIDEST_CELL))
        for symbol, number in zip(weights.symbols, numbers, strict=True)
    ]
    notes = []
    if "-" in (*source.files, source.alphabet):
        notes.append("Run the command with the same standard input.")
    if isinstance(weights, Combined):
        notes.append(
            "This page measures both codes on the combined weights. "
            "The command also reports on each source."
        )
    arguments = retyped_arguments(click.get_current_context(), _NOT_FOR_BUILD)
    return plane_page(
        weights,
        rows,
        title=shortened(printable(", ".join(names) or source.listed or ""), _WIDEST_TITLE),
        command=["prefixcode", "build", *arguments],
        notes=notes,
        max_samples=max_samples,
    )


def _byte_text(byte: object) -> str:
    return f"{byte} {visible(chr(byte))}" if isinstance(byte, int) and byte < 128 else str(byte)
