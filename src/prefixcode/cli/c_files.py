"""Writing C: a header alone, or a source file with its header beside it."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import click

from ..errors import quoted
from ..export.c_pair import c_pair
from ..support.destinations import Destination, whole_file
from .inputs import refuse_input
from .output import Output, note

_SOURCE_SUFFIXES = (".c", ".cpp", ".cc", ".cxx")
_BREAKS_INCLUDE = re.compile(r'["\\]|\?\?')  # a quote, a backslash or the start of a trigraph


def write_c(output: Output, whole: str, name: str, inputs: tuple[str, ...]) -> None:
    """Write the text from `c_header`. If the path ends in .c or the like, split it in two files."""
    if output.path is None or not _is_source(output.path):
        return output.write([whole])
    paths = pair_paths(output.path, inputs, "the source code would replace its input file")
    with whole_files(paths, output.force) as files:
        for file, text in zip(files, c_pair(whole, name, paths[1].name), strict=True):
            file.write(text.encode())
    return note(f"wrote {paths[0]} to compile, and {paths[1]} to include")


def pair_paths(path: str, inputs: tuple[str, ...], problem: str) -> list[Path]:
    """The paths of a source file and its header. `problem` is the error if either is an input."""
    source = Path(path)
    if not _is_source(path) or not source.name.isprintable() or _BREAKS_INCLUDE.search(source.name):
        raise click.UsageError(
            f"-o takes a source file that #include can name, such as texts.c, not {quoted(path)}"
        )
    pair = [source, source.with_suffix(".h")]
    for each in pair:
        refuse_input(str(each), inputs, problem)
    return pair


@contextmanager
def whole_files(paths: list[Path], force: bool) -> Iterator[list[Destination]]:
    """Open several outputs, none of which appears unless all are written."""
    with ExitStack() as held:
        yield [held.enter_context(whole_file(path, overwrite=force)) for path in paths]


def _is_source(path: str) -> bool:
    return Path(path).suffix.lower() in _SOURCE_SUFFIXES
