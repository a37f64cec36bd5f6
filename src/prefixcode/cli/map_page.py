"""What the page of `map` says about the user's own symbols and command."""

from pathlib import Path

import click

from ..export.codebook import number_texts
from ..export.plane_page import check_page_size, plane_page
from ..support.text import printable, shortened, visible
from ..weights.checked import Weights
from ..weights.sources import Combined
from .retype import retyped_arguments
from .sources import legible

_NOT_FOR_BUILD = ("max_samples", "format", "path", "force")
_WIDEST_TITLE, _WIDEST_CELL = 80, 60  # characters


def map_page(weights: Weights, max_samples: int | None) -> str:
    """The page for the running command."""
    check_page_size(weights)
    ctx = click.get_current_context()
    files = ctx.params["files"]
    names = ["standard input" if name == "-" else Path(name).name for name in files]
    spell = _byte_text if ctx.params["unit"] == "bytes" else visible
    numbers = number_texts(legible(weights).as_given())
    rows = [
        (shortened(spell(symbol), _WIDEST_CELL), shortened(number, _WIDEST_CELL))
        for symbol, number in zip(weights.symbols, numbers, strict=True)
    ]
    notes = []
    if "-" in (*files, ctx.params["alphabet"]):
        notes.append("Give it the same standard input.")
    if isinstance(weights, Combined):
        notes.append(
            "This page measures both codes on the combined weights. "
            "The command also reports on each source."
        )
    return plane_page(
        weights,
        rows,
        title=shortened(printable(", ".join(names) or ctx.params["listed"]), _WIDEST_TITLE),
        command=["prefixcode", "build", *retyped_arguments(ctx, _NOT_FOR_BUILD)],
        notes=notes,
        max_samples=max_samples,
    )


def _byte_text(byte: object) -> str:
    return f"{byte} {visible(chr(byte))}" if isinstance(byte, int) and byte < 128 else str(byte)
