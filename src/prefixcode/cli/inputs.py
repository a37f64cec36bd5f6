"""Arguments that many commands take: input files and lists."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import IO, Any

import click

from ..errors import PrefixCodeError
from ..support.files import is_same_file
from ..support.system import system
from ..tables.numbers import parse_number
from .decorators import Decorator


def files_argument(*, required: bool = False) -> Decorator:
    """The FILE arguments. Wildcards are expanded on Windows too, where the shell does not."""
    return click.argument(
        "files",
        nargs=-1,
        required=required,
        metavar="FILE..." if required else "[FILE]...",
        callback=lambda _, __, names: tuple(chain(*map(system.expanded, names))),
    )


@contextmanager
def opened(name: str) -> Iterator[IO[bytes]]:
    """Open a file for reading in binary mode; - is standard input."""
    if name == "-":
        if sys.platform != "win32" or sys.version_info >= (3, 12):
            with suppress(OSError):  # on a non-blocking pipe, a pause would look like EOF
                os.set_blocking(sys.stdin.fileno(), True)
        yield sys.stdin.buffer
    else:
        with Path(name).open("rb") as file:
            yield file


def refuse_input(path: str, names: tuple[str, ...], problem: str) -> None:
    """Raise an error that says `problem` if the output `path` is one of the input files."""
    for name in names:
        with suppress(OSError):
            status = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).stat()
            if stat.S_ISREG(status.st_mode) and is_same_file(status, Path(path).stat()):
                raise PrefixCodeError(f"{path}: {problem}")


def refuse_repeats(names: tuple[str, ...]) -> None:
    """Raise a usage error if a file is named twice."""
    if len(set(names)) < len(names):
        raise click.UsageError(f"{max(names, key=names.count)} is given twice")


def split_list(text: str) -> list[str]:
    """Split an argument at commas, or at white space if it has no comma."""
    return [item.strip() for item in text.split(",")] if "," in text else text.split()


def number_list(_: click.Context, __: click.Parameter, text: str | None) -> list[Any] | None:
    """Click callback: parse a list of exact numbers."""
    try:
        return None if text is None else list(map(parse_number, split_list(text)))
    except PrefixCodeError as error:
        raise click.BadParameter(f"an item {error}".partition(";")[0]) from None
