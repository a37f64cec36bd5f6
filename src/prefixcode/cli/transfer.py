"""What compress and decompress share: gzip's conventions for files, pipes and exit statuses."""

import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeAlias

import click

from ..errors import PrefixCodeError
from ..support.destinations import Destination, Draft, destination
from ..support.files import is_same_file, naming
from ..support.system import system
from ..support.text import printable
from .decorators import bundled, stack
from .failures import EXPECTED, message_of
from .folders import files_under
from .inputs import files_argument, opened
from .output import note
from .progress import progress_bar

SUFFIX = ".pfx"
FAILED, WARNED = 1, 2  # gzip's exit statuses

Warn: TypeAlias = Callable[[str], None]
# Reads a binary file, writes to a destination, may warn, and returns the exit status.
Convert: TypeAlias = Callable[[Any, Destination, Warn], int]
# The default output name for an input name, or None to skip that input.
OutputName: TypeAlias = Callable[[str], str | None]


@dataclass
class Transfer:
    """The values of `transfer_options`."""

    files: tuple[str, ...]
    output: str | None
    stdout: bool
    force: bool
    recursive: bool
    suffix: str
    base: str | None
    test: bool
    quiet: bool
    verbose: bool
    threads: int | None

    def run(self, convert: Convert, output_name: OutputName, *, is_compressing: bool) -> int:
        """Convert each file, and return the exit status. One that fails does not stop the rest."""
        is_many = len(self.files) > 1 or (self.recursive and any(map(_is_folder, self.files)))
        self._check_usage(is_many)
        statuses = set()

        def fail(error: BaseException) -> None:
            click.echo(f"Error: {message_of(error)}", err=True)
            statuses.add(FAILED)

        for name in self._names(is_compressing, fail):
            try:
                if target := self._target(name, output_name):
                    statuses.add(self._convert_one(convert, name, target, is_compressing))
            except EXPECTED as error:
                if not is_many or isinstance(error, BrokenPipeError):
                    raise
                fail(error)
        return FAILED if FAILED in statuses else max(statuses, default=0)

    def _check_usage(self, is_many: bool) -> None:
        if self.output is not None and (self.stdout or self.test or is_many):
            raise click.UsageError("-o takes one FILE, and cannot be used with -c or -t")
        if not self.files and system.is_terminal(sys.stdin) and not self.force:
            raise click.UsageError("give a FILE, or pipe data in")

    def _target(self, name: str, output_name: OutputName) -> str | None:
        """Where the output for an input goes: a path, - for stdout, or None to skip the input."""
        if _is_folder(name):
            raise PrefixCodeError(f"{name} is a directory; use -r for the files in it")
        if self.test:
            return os.devnull
        if self.output:
            return self.output
        return "-" if self.stdout or name == "-" else output_name(name)

    def _names(self, is_compressing: bool, on_error: Callable[[OSError], None]) -> Iterator[str]:
        """The inputs. With -r, a folder gives its uncompressed files, or its compressed ones."""
        for name in self.files or ("-",):
            if not (self.recursive and _is_folder(name)):
                yield name
                continue
            found = files_under(name, on_error)
            wanted = [path for path in found if path.endswith(self.suffix) != is_compressing]
            if not wanted:
                note(f"{name} has no files to {'compress' if is_compressing else 'decompress'}")
            yield from wanted

    def _convert_one(self, convert: Convert, name: str, target: str, is_compressing: bool) -> int:
        def warn(text: str) -> None:
            # Not err=True: a progress bar replaces sys.stderr, to print warnings above itself.
            click.echo(printable(f"Warning: {name}: {text}"), sys.stderr)

        with opened(name) as file, naming(file), ExitStack() as held:
            status = _regular_status(file)
            if self.base is not None:
                _refuse_base_as_input_or_output(Path(self.base).stat(), status, target)
            sink = held.enter_context(closing(self._sink(file, target, is_compressing)))
            source = _Counted(file)
            if system.is_terminal(sys.stderr) and not (self.quiet or system.is_terminal(sink.file)):
                bar = progress_bar(Path(name).name, status and status.st_size)
                source.advance = held.enter_context(bar)
            exit_status = convert(source, sink, warn)
            if status and name != "-" and isinstance(sink, Draft):
                system.copy_times(status, sink.file.fileno())
            sink.commit()
        if self.verbose and exit_status != FAILED:
            sizes = source.size, sink.size
            plain, packed = sizes if is_compressing else reversed(sizes)
            created = f", created {target}" if isinstance(sink, Draft) else ""
            outcome = "OK" if self.test else f"{1 - packed / plain if plain else 0:.1%} saved"
            click.echo(printable(f"{name}: {outcome}{created}"), err=True)
        return exit_status

    def _sink(self, source: IO[bytes], target: str, is_compressing: bool) -> Destination:
        """Open the output. It must not be the input."""
        status = _regular_status(source)
        if target == "-":
            return _stdout_sink(status, is_compressing)
        follow_links = self.test or self.output is not None  # a link at FILE.pfx is replaced
        with suppress(OSError):
            if status and is_same_file(status, Path(target).stat(follow_symlinks=follow_links)):
                raise PrefixCodeError("the output would replace the input")
        descriptor = system.descriptor_named(target)  # for a name such as /dev/stdout
        if is_compressing and descriptor is not None and (appender := _appender(descriptor)):
            return appender
        like = source.fileno() if status else None
        return destination(target, overwrite=self.force, follow=follow_links, like=like)


def _suffix(_: click.Context, __: click.Parameter, text: str) -> str:
    if not text or "/" in text or os.sep in text:
        raise click.BadParameter("give a file name suffix with no directory in it, such as .pc")
    return text


# The command gets these as `transfer`.
transfer_options = stack(
    files_argument(),
    click.option(
        "-o", "--output", metavar="OUT", help="Write the output to OUT. Takes only one FILE."
    ),
    click.option("-c", "--stdout", is_flag=True, help="Write to standard output."),
    click.option(
        "-f",
        "--force",
        is_flag=True,
        help="Overwrite existing files. Also allow compressed data to be written to a terminal, "
        "or input to be read from one.",
    ),
    click.option(
        "-r",
        "--recursive",
        is_flag=True,
        help="Process the files in directories and their subdirectories, except hidden ones.",
    ),
    click.option(
        "-S",
        "--suffix",
        default=SUFFIX,
        metavar="SUFFIX",
        callback=_suffix,
        help=f"The suffix of compressed files. [default: {SUFFIX}]",
    ),
    click.option(
        "--base",
        type=click.Path(exists=True, dir_okay=False),
        metavar="FILE",
        help="For delta compression: an earlier version of the file, from which only the "
        "differences are stored. Decompression needs the same base.",
    ),
    click.option(
        "-k", "--keep", is_flag=True, hidden=True, expose_value=False
    ),  # as gzip's; always on
    click.option(
        "-t",
        "--test",
        is_flag=True,
        help="Test the integrity of compressed files, and write nothing.",
    ),
    click.option(
        "-q",
        "--quiet",
        is_flag=True,
        help="Hide the progress bar, which shows bytes read and throughput.",
    ),
    click.option(
        "-v",
        "--verbose",
        is_flag=True,
        help="Print each file's name and the percentage saved.",
    ),
    click.option(
        "-T",
        "--threads",
        type=click.IntRange(1),
        metavar="N",
        help="Use N threads. The output is the same for any N. [default: all cores]",
    ),
    bundled("transfer", Transfer),
)


def _stdout_sink(source: os.stat_result | None, is_compressing: bool) -> Destination:
    out = sys.stdout.buffer
    if status := _regular_status(out):  # redirected to a file
        if source and is_same_file(source, status):
            raise PrefixCodeError("the input and the output are the same file")
        if is_compressing and (appender := _appender(out.fileno())):
            return appender
    return Destination(out)


def _refuse_base_as_input_or_output(
    base: os.stat_result, source: os.stat_result | None, target: str
) -> None:
    """A delta cannot be decompressed once its base is overwritten.

    `Base.check_output` cannot do this check. The library is handed an output that is already open,
    and opening it may truncate or append to the file.
    """
    if source and is_same_file(base, source):
        raise PrefixCodeError("a file cannot be its own base")
    with suppress(OSError):
        there = _regular_status(sys.stdout.buffer) if target == "-" else Path(target).stat()
        if there and is_same_file(base, there):
            raise PrefixCodeError("the output would replace its own base")


def pass_on(piece: bytes | memoryview, sink: Destination) -> None:
    """Write and flush, so that the reader of a pipe need not wait for the next block."""
    sink.write(piece)
    if not sink.is_held_back:
        sink.commit()


def _is_folder(name: str) -> bool:
    return name != "-" and os.path.isdir(name)  # noqa: PTH112, since Path.is_dir may raise


def _appender(descriptor: int) -> Destination | None:
    """An appender if the shell opened the file with >> and its path can be found, or else None."""
    from ..container.append import Appender

    if system.is_appending(descriptor) and (path := system.path_of(descriptor)):
        with suppress(OSError):
            return Appender(str(path), note)
    return None


class _Counted:
    """Wraps a file to count the bytes read, for the progress bar and for -v."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.size = file, 0
        self.seekable = partial(system.is_seekable, file)
        self.advance: Callable[[int], object] = lambda count: None

    def read(self, size: int) -> bytes:
        data = self._file.read(size)
        self.size += len(data)
        self.advance(len(data))
        return data


def _regular_status(file: IO[bytes]) -> os.stat_result | None:
    """The status of a regular file, or None for a pipe, a terminal or a device."""
    try:
        status = os.fstat(file.fileno())
    except OSError:
        return None
    return status if stat.S_ISREG(status.st_mode) else None
