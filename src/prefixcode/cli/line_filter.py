"""What encode and decode share: a coder, and a line out for each line in."""

import sys
from collections.abc import Callable
from functools import partial

import click

from ..code import Code
from ..errors import PrefixCodeError
from ..export.codebook import load
from ..messages.coder import MessageCoder
from ..samples.lines import PIECE_BYTES, RAW, SPELLINGS, at_place, line_batches
from ..support.files import naming
from ..support.system import system
from ..support.text import printable
from .inputs import opened, stack
from .output import note

encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help=f"Of FILE, such as cp1251; its text becomes UTF-8. With {RAW}, even byte-order marks and "
    "carriage returns are kept.",
)
filter_options = stack(
    click.argument("coder_file", metavar="CODER"),
    click.argument("file", default="-", metavar="[FILE]"),
    click.option("--base64", is_flag=True, help="Coded messages are in base64, not hexadecimal."),
    click.option(
        "--messages",
        "plain",
        type=click.Choice(SPELLINGS),
        default="text",
        help="How the messages themselves are written. With json, each is a string, and may have "
        "line ends. [default: text]",
    ),
)


def load_coder(path: str) -> MessageCoder:
    """A saved coder, or a codebook that has a word for every byte."""
    loaded: Code | MessageCoder = load(path)
    with naming(path):
        return MessageCoder(loaded) if isinstance(loaded, Code) else loaded


def filter_lines(
    name: str, encoding: str | None, convert: Callable[[bytes], bytes], may_guess: bool = True
) -> None:
    """Each answer is flushed before more input is waited for. The first error ends it."""
    out, number, is_terminal = sys.stdout.buffer, 0, system.is_terminal(sys.stdout)
    with opened(name) as file, naming(file):
        pieces = iter(partial(file.read1, PIECE_BYTES), b"")  # type: ignore[attr-defined]
        for batch in line_batches(pieces, encoding, note, may_guess):
            for line in batch:
                number += 1
                try:
                    answer = convert(line)
                except PrefixCodeError as error:
                    raise at_place(f"line {number}", error) from None
                if is_terminal:
                    sys.stdout.write(printable(answer.decode(errors="backslashreplace")) + "\n")
                else:
                    out.write(answer + b"\n")
            sys.stdout.flush()
