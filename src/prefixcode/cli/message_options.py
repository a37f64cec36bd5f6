"""The options for reading a file of messages, shared by `train` and `encode`."""

import click

from ..samples.formats import CATALOGUES, FORMATS, Options
from ..samples.lines import RAW
from ..tables.grid import Hints
from .decorators import bundled, stack

# The command gets these as `reading`.
message_options = stack(
    click.option(
        "--messages",
        "kind",
        type=click.Choice(FORMATS),
        metavar="FORMAT",
        help="The format of FILE: text, hex or base64 (one message per line), table, or a "
        f"translation catalogue ({', '.join(CATALOGUES)}). json also reads JSON Lines. With "
        "--column, hex and base64 say how the cells are encoded. [default: from the suffix, or "
        "else text]",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The text encoding of FILE, such as cp1251; messages are converted to UTF-8. The "
        f"value {RAW} splits at line feeds and changes nothing, keeping even byte-order marks and "
        "carriage returns.",
    ),
    click.option(
        "--column",
        "--field",
        metavar="NAME|N",
        help="Where the messages are: a table's column (by heading, or by number from 1), a "
        "field of JSON objects (such as payload.text), or the catalogue keys that have this "
        "part. For gettext, msgid selects the originals.",
    ),
    click.option(
        "--fallback",
        is_flag=True,
        help="For gettext: use the original (msgid) where a translation is missing or fuzzy, as a "
        "program would.",
    ),
    click.option(
        "--delimiter",
        metavar="CHAR",
        help="For a table: the character between cells, or the word tab.",
    ),
    click.option(
        "--sheet", metavar="NAME|N", help="For a workbook: the sheet, by name or by number from 1."
    ),
    click.option(
        "--header/--no-header", default=None, help="For a table: whether it has a header row."
    ),
    click.option(
        "--skip-rows", type=int, default=0, metavar="N", help="For a table: skip the first N lines."
    ),
    bundled("hints", Hints),
    bundled("reading", Options),
)
