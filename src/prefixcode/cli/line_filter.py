"""What encode and decode share: loading the coder, and writing one line for each message."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO

import click

from ..code import Code
from ..errors import PrefixCodeError
from ..export.codebook import load
from ..messages.coder import MessageCoder
from ..messages.symbol_lines import LineCoder
from ..samples.input import PIECE_BYTES, Input
from ..samples.message import Message, at_place
from ..support.files import naming
from ..support.system import system
from ..support.text import printable
from .decorators import stack
from .inputs import opened
from .output import note

_MOST_BYTES_AT_ONCE = 2**26  # a larger file is streamed, like a pipe

filter_options = stack(
    click.argument("coder_file", metavar="CODER"),
    click.argument("file", default="-", metavar="[FILE]"),
    click.option(
        "--base64", is_flag=True, help="Encoded messages are in base64 instead of hexadecimal."
    ),
)


def load_coder(path: str, base64: bool) -> MessageCoder | LineCoder:
    """Load a coder or a codebook. A codebook that cannot encode every byte gives a `LineCoder`."""
    loaded: Code | MessageCoder = load(path)
    if isinstance(loaded, MessageCoder):
        return loaded
    with naming(path):
        try:
            return MessageCoder(loaded)
        except PrefixCodeError:
            if base64:
                raise
        coder = LineCoder(loaded)
    note(
        f"a line is {coder.unit}, and is encoded as a string of digits; "
        "for packed bytes, build a binary code with --count bytes --alphabet bytes"
    )
    return coder


@contextmanager
def filter_input(name: str, notes: list[str]) -> Iterator[Input]:
    """Open a file or stdin. Output and notes are flushed before each read, which may block."""

    def show_notes() -> None:
        while notes:
            note(notes.pop(0))

    def pieces(file: IO[bytes]) -> Iterator[bytes]:
        while piece := file.read1(PIECE_BYTES):  # type: ignore[attr-defined]
            yield piece
            sys.stdout.flush()
            show_notes()

    try:
        with opened(name) as file, naming(file):
            yield Input(pieces(file), name, is_stream=name == "-" or not _is_small_file(file))
    finally:
        show_notes()


def _is_small_file(file: IO[bytes]) -> bool:
    status = os.fstat(file.fileno())
    return stat.S_ISREG(status.st_mode) and status.st_size <= _MOST_BYTES_AT_ONCE


def answer_each(messages: Iterable[Message], convert: Callable[[bytes], bytes]) -> None:
    """Convert each message and write it as a line. Stop at the first error."""
    out, is_terminal = sys.stdout.buffer, system.is_terminal(sys.stdout)
    for message in messages:
        try:
            answer = convert(message.data)
        except PrefixCodeError as error:
            raise at_place(message.place, error) from None
        if is_terminal:
            sys.stdout.write(printable(answer.decode(errors="backslashreplace")) + "\n")
        else:
            out.write(answer + b"\n")
