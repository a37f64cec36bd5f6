"""prefixcode strings"""

import re
from pathlib import Path

import click

from ...errors import PrefixCodeError, quoted
from ...export.c_names import language_names
from ...export.c_strings import packed_strings, strings_header, strings_source
from ...samples.catalogues.entries import Catalogue
from ...samples.catalogues.languages import String, side_by_side
from ...samples.formats import CATALOGUES, format_of
from ...samples.input import Input
from ...support.files import naming, read_pieces
from ...tables.grid import Hints, NotATableError
from ..c_files import pair_paths, whole_files
from ..decorators import bundled
from ..inputs import files_argument, opened, refuse_repeats
from ..output import FileAndReport, note, report_format_option
from ..strings_report import strings_report, strings_text


@click.command()
@files_argument(required=True)
@click.option(
    "-o",
    "--output",
    "path",
    metavar="FILE.c",
    help="Write this C source file, and its header beside it. Without it, only the report is "
    "printed.",
)
@click.option(
    "-f", "--force", is_flag=True, help="Overwrite the source file and the header if they exist."
)
@click.option(
    "--name",
    help="The prefix of all C identifiers. [default: the output file's name without its suffix]",
)
@click.option(
    "--messages",
    "kind",
    type=click.Choice(CATALOGUES),
    metavar="FORMAT",
    help=f"The format of the catalogues: {', '.join(CATALOGUES)}. [default: from the suffix]",
)
@click.option(
    "--encoding", metavar="NAME", help="The text encoding of the catalogues, such as cp1251."
)
@report_format_option
@bundled("outputs", FileAndReport)
def strings(
    files: tuple[str, ...],
    outputs: FileAndReport,
    name: str | None,
    kind: str | None,
    encoding: str | None,
) -> None:
    """Compress firmware strings into C, with random access.

    Each FILE is the translation catalogue of one language: gettext, JSON, YAML, Java properties,
    Apple strings or Android resources. A missing translation falls back to gettext's original,
    or else to the first FILE that has one.

    The generated function NAME_get() decompresses any one string straight from flash. The report
    gives sizes in bytes; its column "alone" is the total when only that language is compiled in.
    "plain" is the texts with their terminating NULs, "tables" the code and its phrases, "strings"
    the encoded texts, and "index" the offset of each block of up to 64 strings.

    \b
      prefixcode strings de.po fr.json --name texts -o texts.c
    """
    refuse_repeats(files)
    path = outputs.path
    paths = [] if path is None else pair_paths(path, files, "this would replace a catalogue")
    name = _prefix(name, path)
    if paths and paths[1].name in ("string.h", "strings.h"):
        note(f"{paths[1].name} hides the system's header of that name if -I names its folder")
    listed = side_by_side([(file, _read(file, kind, encoding)) for file in files], note)
    _note_unshared(files, listed)
    with whole_files(paths, outputs.force) as written:
        packed = packed_strings(listed, language_names(files))
        if written:
            written[0].write(strings_source(packed, name, paths[1].name).encode())
            written[1].write(strings_header(packed, name).encode())
    outputs.write_report(strings_report(packed), strings_text)
    if not paths:
        note("nothing was written; -o texts.c writes texts.c and texts.h")


def _prefix(name: str | None, path: str | None) -> str:
    name = Path(path or "texts").stem if name is None else name
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise click.UsageError(
            f"{quoted(name)} is not a C identifier that starts with a letter; give one with --name"
        )
    return name


def _read(name: str, kind: str | None, encoding: str | None) -> Catalogue:
    from ...samples.catalogues.read import read_catalogue

    hints = Hints(encoding=encoding)
    with opened(name) as file, naming(file):
        given = Input(read_pieces(file), name)
        if (kind := kind or format_of(given)) not in CATALOGUES:
            raise PrefixCodeError(
                "the suffix is not that of a catalogue; "
                f"give --messages one of {', '.join(CATALOGUES)}"
            )
        try:
            catalogue = read_catalogue(given.whole(), kind, hints)
        except NotATableError:
            raise PrefixCodeError(
                f"this is neither text nor a catalogue in the {kind} format"
            ) from None
    for text in hints.notes:
        note(f"{name}: {text}")
    return catalogue


def _note_unshared(files: tuple[str, ...], listed: list[String]) -> None:
    """Warn of a catalogue that shares no key with the first, which suggests a wrong file."""
    first = [string for string in listed if string.texts[0] is not None]
    for k, file in enumerate(files):
        if first and all(string.texts[k] is None for string in first):
            note(f"{file} translates none of the keys that {files[0]} does")
