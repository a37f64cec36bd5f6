"""Where results go, and in which format."""

import functools
import io
import json
import shutil
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import Any, TypeVar

import click

from ..export.results import plain_json
from ..support.destinations import whole_file
from ..support.system import system
from ..support.text import printable, shortened
from .decorators import Decorator, bundled, stack
from .suffixes import format_of

PICTURES = ("svg", "png", "pdf")
ROWS_ON_A_TERMINAL = 40
_WIDEST_PADDING = 40  # one long cell must not widen every row

_Report = TypeVar("_Report")


@dataclass
class Output:
    """The destination of a command's result."""

    format: str
    path: str | None
    force: bool

    @property
    def is_terminal(self) -> bool:
        """Whether the output goes to a terminal."""
        return self.path is None and system.is_terminal(sys.stdout)

    def write(self, pieces: Iterable[str]) -> None:
        """Write text. Files and machine-readable formats are UTF-8, whatever the locale."""
        if self.is_terminal:
            for piece in pieces:
                sys.stdout.write("\n".join(map(printable, piece.split("\n"))))
        elif self.path is None and self.format in ("table", "text"):
            sys.stdout.writelines(pieces)
        else:
            self.write_bytes(piece.encode() for piece in pieces)

    def write_bytes(self, pieces: Iterable[bytes]) -> None:
        """Write bytes. A file is written atomically: it appears complete or not at all."""
        if self.is_terminal:
            raise click.UsageError(f"a terminal cannot show {self.format}; use -o FILE")
        if self.path is None:
            sys.stdout.buffer.writelines(pieces)
        else:
            with whole_file(self.path, overwrite=self.force) as file:
                for piece in pieces:
                    file.write(piece)

    def write_json(self, result: Any) -> None:
        """Write strict JSON, with no NaN or Infinity."""
        self.write([json.dumps(plain_json(result), allow_nan=False), "\n"])

    def write_picture(self, function: str, result: Any, **options: Any) -> None:
        """Write the figure that the named function of `prefixcode.plot` draws."""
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
        """Lay out columns of strings or of integers as aligned text, yielding many lines at a time.

        `left` has the indices of the left-aligned columns. If the last column is one, it is not
        padded, and on a terminal it is truncated to fit.
        """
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
    """Pad a heading and its cells to a common width, and return them with that width."""
    if type(column[0]) is int:
        width = max(len(name), len(str(max(column))))
        spell = functools.lru_cache(2**14)(lambda count: pad(str(count), width))  # counts repeat
        return chain([pad(name, width)], map(spell, column)), width
    cells = [name, *column]
    if "".join(cells).isascii():
        width = min(max(map(len, cells)), _WIDEST_PADDING)
        return map(pad, cells, repeat(width)), width

    from rich.cells import cell_len  # a character may be 0, 1 or 2 columns wide

    shown = list(map(cell_len, cells))
    width = min(max(shown), _WIDEST_PADDING)
    return [pad(cell, width - n + len(cell)) for cell, n in zip(cells, shown, strict=True)], width


def output_options(*formats: str) -> Decorator:
    """--format, -o and --force, which the command gets as `output`."""

    def output(format: str | None, path: str | None, force: bool) -> Output:
        path = None if path == "-" else path
        return Output(format or format_of(path, formats), path, force)

    return stack(
        click.option(
            "--format",
            type=click.Choice(formats),
            help="Output format. "
            f"[default: from the suffix of the output file, or else {formats[0]}]",
        ),
        click.option(
            "-o",
            "--output",
            "path",
            metavar="FILE",
            help="Write to FILE instead of standard output.",
        ),
        click.option("-f", "--force", is_flag=True, help="Overwrite the output file if it exists."),
        bundled("output", output),
    )


@dataclass(frozen=True)
class FileAndReport:
    """The outputs of `train` and `strings`: -o names a file, and a report goes to stdout."""

    path: str | None
    force: bool
    format: str  # of the report

    def write_report(self, report: _Report, as_text: Callable[[_Report, Output], str]) -> None:
        """Print the report as JSON or as text."""
        stdout = Output(self.format, None, self.force)
        if self.format == "json":
            stdout.write_json({"report": report})
        else:
            stdout.write([as_text(report, stdout)])


report_format_option = click.option(
    "--format",
    type=click.Choice(["table", "json"]),
    default="table",
    help="Format of the report. [default: table]",
)


def note(text: str) -> None:
    """Print a note on standard error."""
    click.echo(f"Note: {printable(text)}", err=True)
