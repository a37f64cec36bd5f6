"""What compress and decompress share: gzip's habits with files and pipes."""

import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, Any

import click

from ..errors import PrefixCodeError
from ..files import naming, whole_file
from ..text import printable
from .failures import EXPECTED, message_of
from .inputs import opened, stack

SUFFIX = ".pfx"

transfer_options = stack(
    click.argument("files", nargs=-1, metavar="[FILE]..."),
    click.option("-o", "--output", metavar="OUT", help="Write to OUT. For one FILE only."),
    click.option("-c", "--stdout", is_flag=True, help="Write to standard output."),
    click.option("-f", "--force", is_flag=True, help="Replace files, and write to a terminal."),
    click.option("-k", "--keep", is_flag=True, hidden=True, expose_value=False),  # always so
    click.option("-q", "--quiet", is_flag=True, help="Show no progress bar."),
    click.option(
        "-T", "--threads", type=click.IntRange(1), metavar="N", help="[default: all cores]"
    ),
)


def transfer(
    convert: Callable[[IO[bytes], IO[bytes]], None],
    output_name: Callable[[str], str],
    *,
    files: tuple[str, ...],
    output: str | None,
    stdout: bool,
    force: bool,
    quiet: bool,
) -> None:
    """Convert each file. One that fails is reported, and the others are still done."""
    if output is not None and (stdout or len(files) > 1):
        raise click.UsageError("-o takes one FILE, and does not go with -c")
    if not files and sys.stdin.isatty() and not force:
        raise click.UsageError("give a FILE, or pipe data in")
    failures = 0
    for name in files or ("-",):
        try:
            target = output or ("-" if stdout or name == "-" else output_name(name))
            _convert_one(convert, name, target, force, quiet)
        except BrokenPipeError:
            raise
        except EXPECTED as error:
            if len(files) <= 1:
                raise
            click.echo(f"Error: {message_of(error)}", err=True)
            failures += 1
    if failures:
        sys.exit(1)


def _convert_one(
    convert: Callable[[IO[bytes], IO[bytes]], None],
    name: str,
    target: str,
    force: bool,
    quiet: bool,
) -> None:
    with opened(name) as source, naming(source):
        if name != "-" and target != "-" and Path(target).exists() and Path(target).samefile(name):
            raise PrefixCodeError("the output would replace the input")
        destination = (
            nullcontext(sys.stdout.buffer) if target == "-" else whole_file(target, overwrite=force)
        )
        with destination as sink:
            if _is_regular(sink) and _is_regular(source):
                if os.path.sameopenfile(sink.fileno(), source.fileno()):
                    raise PrefixCodeError("the output is the input")
                if target != "-":  # before any data, so that a private file is never readable
                    with suppress(OSError):
                        Path(sink.name).chmod(os.fstat(source.fileno()).st_mode & 0o777)
            is_shown = sys.stderr.isatty() and not quiet and not sink.isatty()
            with _with_progress(source, name) if is_shown else nullcontext(source) as watched:
                convert(watched, sink)
        if "-" not in (name, target) and _is_regular(source) and Path(target).is_file():
            with suppress(OSError):
                shutil.copystat(name, target)


def _is_regular(file: IO[bytes]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:
        return False


@contextmanager
def _with_progress(source: IO[bytes], name: str) -> Iterator[Any]:
    from types import SimpleNamespace

    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TransferSpeedColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        size = os.fstat(source.fileno()).st_size if _is_regular(source) else None
        task = bar.add_task(printable(Path(name).name[-30:]), total=size)

        def read(size: int) -> bytes:
            data = source.read(size)
            bar.advance(task, len(data))
            return data

        yield SimpleNamespace(read=read)
