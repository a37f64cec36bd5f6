"""Where results go, and in which format."""

import functools
import io
import json
import shutil
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import Any

import click

from ..export.results import plain_json
from ..support.destinations import whole_file
from ..support.system import system
from ..support.text import printable, shortened
from .suffixes import format_of

PICTURES = ("svg", "png", "pdf")
ROWS_ON_A_TERMINAL = 40
_WIDEST_PADDING = 40  # one long cell must not widen every row


@dataclass
class Output:
    """The destination of a command's result."""

    format: str
    path: str | None
    force: bool

    @property
    def is_terminal(self) -> bool:
        """Whether a person is reading along."""
        return self.path is None and system.is_terminal(sys.stdout)

    def write(self, pieces: Iterable[str]) -> None:
        """Text. Files and formats for programs are UTF-8, whatever the locale."""
        if self.is_terminal:
            for piece in pieces:
                sys.stdout.write("\n".join(map(printable, piece.split("\n"))))
        elif self.path is None and self.format in ("table", "text"):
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
                for piece in pieces:
                    file.write(piece)

    def write_json(self, result: Any) -> None:
        """Strict JSON."""
        self.write([json.dumps(plain_json(result), allow_nan=False), "\n"])

    def write_picture(self, function: str, result: Any, **options: Any) -> None:
        """A figure, drawn by this function of `prefixcode.plot`."""
        from .. import plot

        import matplotlib  # isort: skip  # after `plot`, which says how to install it

        matplotlib.use("agg")
        picture = io.BytesIO()
        # No date and no random names, so that the same input gives the same file.
        dates = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        with matplotlib.rc_context({"svg.hashsalt": "prefixcode", "svg.fonttype": "none"}):
            figure = getattr(plot, function)(result, **options).figure
            figure.savefig(
                picture,
                format=self.format,
                dpi=130,
                bbox_inches="tight",
                metadata=dates.get(self.format),
            )
        self.write_bytes([picture.getvalue()])

    def table(
        self, header: Sequence[str], columns: Sequence[list[Any]], left: Collection[int] = (0,)
    ) -> Iterator[str]:
        """Aligned columns of text or of counts. On a terminal, a last one of text is cut to fit."""
        padded: list[Iterable[str]] = []
        room = shutil.get_terminal_size().columns
        for k, (name, column) in enumerate(zip(header, columns, strict=True)):
            cells: Iterable[str] = chain([name], column)
            if k not in left or k < len(columns) - 1:
                cells, width = _padded(name, column, str.ljust if k in left else str.rjust)
                room -= width + 2
            elif self.is_terminal:
                cells = [shortened(cell, max(room, 20)) for cell in cells]
            padded.append(cells)
        lines = map(str.rstrip, map("  ".join, zip(*padded, strict=True)))
        while piece := list(islice(lines, 2**12)):
            yield "\n".join(piece) + "\n"


def _padded(
    name: str, column: list[Any], pad: Callable[[str, int], str]
) -> tuple[Iterable[str], int]:
    """A heading and its cells at one width, and that width."""
    if type(column[0]) is int:
        width = max(len(name), len(str(max(column))))
        spell = functools.lru_cache(2**14)(lambda count: pad(str(count), width))  # counts repeat
        return chain([pad(name, width)], map(spell, column)), width
    cells = [name, *column]
    if "".join(cells).isascii():
        width = min(max(map(len, cells)), _WIDEST_PADDING)
        return map(pad, cells, repeat(width)), width

    from rich.cells import cell_len  # a character may take no place on the screen, or two

    shown = list(map(cell_len, cells))
    width = min(max(shown), _WIDEST_PADDING)
    return [pad(cell, width - n + len(cell)) for cell, n in zip(cells, shown, strict=True)], width


def output_options(*formats: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """--format, -o and --force, which the command gets as `output`."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @click.option(
            "--format",
            type=click.Choice(formats),
            help="Output format. [default: from the suffix of the output file, or else "
            f"{formats[0]}]",
        )
        @click.option(
            "-o",
            "--output",
            "path",
            metavar="FILE",
            help="Write to FILE instead of standard output.",
        )
        @click.option("-f", "--force", is_flag=True, help="Overwrite the output file if it exists.")
        @functools.wraps(command)
        def run(format: str | None, path: str | None, force: bool, **rest: Any) -> None:
            path = None if path == "-" else path
            command(output=Output(format or format_of(path, formats), path, force), **rest)

        return run

    return decorate


def note(text: str) -> None:
    """Tell the user something beside the result."""
    click.echo(f"Note: {printable(text)}", err=True)
