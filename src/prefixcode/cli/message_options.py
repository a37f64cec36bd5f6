"""The options that say how a file holds messages. `train` and `encode` take the same ones."""

from typing import Any

import click

from ..samples.formats import FORMATS, Options
from ..samples.lines import RAW
from ..tables.grid import Hints
from .inputs import stack

message_options = stack(
    click.option(
        "--messages",
        "kind",
        type=click.Choice(FORMATS),
        metavar="FORMAT",
        help=f"How FILE holds them: {', '.join(FORMATS)}. With --column, hex and base64 say how "
        "its cells are written. [default: by the suffix, or text]",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help=f"Of FILE, such as cp1251; its text becomes UTF-8. With {RAW}, even byte-order marks "
        "and carriage returns are kept.",
    ),
    click.option(
        "--column",
        "--field",
        metavar="NAME|N",
        help="The column of a table, the field of JSON objects, a part of a catalogue's keys, or "
        "msgid for gettext's originals.",
    ),
    click.option(
        "--fallback",
        is_flag=True,
        help="gettext: take the original for a missing or fuzzy translation, as a program does.",
    ),
    click.option("--delimiter", metavar="CHAR", help="Table: what separates cells; also tab."),
    click.option("--sheet", metavar="NAME|N", help="Table: the sheet of a workbook."),
    click.option("--header/--no-header", default=None, help="Table: whether it has a header."),
    click.option(
        "--skip-rows", type=int, default=0, metavar="N", help="Table: ignore the first N lines."
    ),
)


def as_options(kind: str | None, column: str | None, fallback: bool, **hints: Any) -> Options:
    """The values of `message_options`, for one file."""
    return Options(kind, column, Hints(**hints), fallback)
