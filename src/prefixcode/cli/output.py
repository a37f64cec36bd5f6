"""Where results go, and in which format."""

import json
import shutil
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path
from typing import Any

import click

from ..files import whole_file
from ..formats.json_values import plain_json
from ..text import printable, shortened

_SUFFIXES = {".h": "c", ".gv": "dot", ".txt": "table"}
PICTURES = ("svg", "png", "pdf")
ROWS_ON_A_TERMINAL = 40


@dataclass
class Output:
    """The destination of a command's result."""

    format: str
    path: str | None
    force: bool

    @property
    def is_terminal(self) -> bool:
        """Whether a person is reading along."""
        return self.path is None and sys.stdout.isatty()

    def write(self, pieces: Iterable[str]) -> None:
        """Text. Files and formats for programs are UTF-8, whatever the locale."""
        if self.is_terminal:
            for piece in pieces:
                sys.stdout.write("\n".join(map(printable, piece.split("\n"))))
        elif self.path is None and self.format == "table":
            sys.stdout.writelines(pieces)
        else:
            self.write_bytes(piece.encode() for piece in pieces)

    def write_bytes(self, pieces: Iterable[bytes]) -> None:
        """Bytes, whole or not at all if they go to a file."""
        if self.is_terminal:
            raise click.UsageError(f"a terminal cannot show {self.format}; use -o FILE")
        if self.path is None:
            sys.stdout.buffer.writelines(pieces)
        else:
            with whole_file(self.path, overwrite=self.force) as file:
                file.writelines(pieces)

    def write_json(self, result: Any) -> None:
        """Strict JSON."""
        self.write([json.dumps(plain_json(result), allow_nan=False), "\n"])

    def table(
        self, header: Sequence[str], columns: Sequence[list[str]], left: Collection[int] = (0,)
    ) -> Iterator[str]:
        """Aligned columns. On a terminal, the last is cut to fit if it is aligned left."""
        padded: list[Iterable[str]] = []
        room = shutil.get_terminal_size().columns
        for k, (name, column) in enumerate(zip(header, columns, strict=True)):
            cells = [name, *column]
            if k in left and k == len(columns) - 1:
                padded.append(
                    [shortened(c, max(room, 20)) for c in cells] if self.is_terminal else cells
                )
                break
            widths: Iterable[int] = repeat(width := min(max(map(len, cells)), 40))
            if not all(map(str.isascii, cells)):
                from rich.cells import cell_len

                shown = list(map(cell_len, cells))
                width = min(max(shown), 40)
                widths = [
                    width - on_screen + len(c) for c, on_screen in zip(cells, shown, strict=True)
                ]
            padded.append(map(str.ljust if k in left else str.rjust, cells, widths))
            room -= width + 2
        yield "\n".join(map(str.rstrip, map("  ".join, zip(*padded, strict=True))))
        yield "\n"


def output_options(*formats: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """--format, -o and --force. `as_output` joins them."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        return click.option(
            "--format",
            type=click.Choice(formats),
            help="By default a table, or as -o's suffix says.",
        )(
            click.option("-o", "--output", "path", metavar="FILE", help="Write to FILE.")(
                click.option("-f", "--force", is_flag=True, help="Replace FILE if it exists.")(
                    command
                )
            )
        )

    return decorate


def as_output(format: str | None, path: str | None, force: bool) -> Output:
    """The output that the options of the running command describe."""
    path = None if path == "-" else path
    if format is None:
        option = next(p for p in click.get_current_context().command.params if p.name == "format")
        choices: Sequence[str] = option.type.choices  # type: ignore[attr-defined]
        suffix = Path(path or "").suffix.lower()
        format = _SUFFIXES.get(suffix, suffix[1:])
        if format not in choices and format in ("csv", "c", "dot", "jpg", "jpeg", *PICTURES):
            raise click.UsageError(f"this command writes {', '.join(choices)}, not {format}")
        format = format if format in choices else "table"
    return Output(format, path, force)


def note(text: str) -> None:
    """Tell the user something beside the result."""
    click.echo(f"Note: {printable(text)}", err=True)
