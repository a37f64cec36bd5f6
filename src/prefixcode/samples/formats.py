"""The formats of message files, and detecting the format from a file and the options."""

import re
from dataclasses import dataclass, field

from ..errors import PrefixCodeError
from ..tables.grid import Hints
from ..tables.workbook import SIGNATURES
from .catalogues.mo import MO_SIGNATURES
from .input import Input
from .lines import RAW, from_line

LINES = ("text", "hex", "base64")
CATALOGUES = ("gettext", "json", "yaml", "properties", "apple", "android")
FORMATS = (*LINES, "table", *CATALOGUES)

_SUFFIXES = {
    "hex": (".hex",),
    "base64": (".b64",),
    "table": (".csv", ".tsv", ".xlsx", ".xls", ".ods"),
    "gettext": (".po", ".pot", ".mo"),
    "json": (".json", ".jsonl", ".ndjson", ".arb"),
    "yaml": (".yaml", ".yml"),
    "properties": (".properties",),
    "apple": (".strings",),
}


@dataclass
class Options:
    """The user's options for reading a file.

    Attributes:
        kind: One of `FORMATS`. With a column, one of `LINES` says how its cells are encoded.
        column: A table's column, a field of JSON objects, or the part of a catalogue to read.
        hints: The encoding, and a table's delimiter, sheet, header and rows to skip. Anything that
            is inferred or skipped is added to its notes.
        fallback: Whether to use gettext's original for a missing or fuzzy translation.
    """

    kind: str | None = None
    column: str | None = None
    hints: Hints = field(default_factory=Hints)
    fallback: bool = False

    @property
    def are_for_table(self) -> bool:
        """Whether any option was given that applies only to tables."""
        return self.hints != Hints(encoding=self.hints.encoding, notes=self.hints.notes)

    @property
    def pick_a_part(self) -> bool:
        """Whether the options select a column or a field, so a message is not a whole line."""
        return self.column is not None or self.are_for_table


def choose_format(file: Input, options: Options) -> str:
    """Pick the format from the options, or else the file's magic number, or else its suffix."""
    if options.kind and options.kind not in LINES:
        return options.kind
    if options.pick_a_part:
        if (found := format_of(file)) not in LINES:
            return found
        return "json" if re.match(r'[\s\[]*\{\s*"', file.start()) else "table"
    if options.kind:
        return format_of(file) if _spells_values(file, options.kind) else options.kind
    if options.hints.encoding == RAW:
        return found if (found := format_of(file)) in LINES else "text"
    return format_of(file)


def format_of(file: Input) -> str:
    """The format that a file's signature or suffix names, or else "text"."""
    if file.head.startswith(SIGNATURES):
        return "table"
    if file.head.startswith(MO_SIGNATURES):
        return "gettext"
    if file.suffix == ".xml" and is_android(file.start()):
        return "android"
    return next((name for name, suffixes in _SUFFIXES.items() if file.suffix in suffixes), "text")


def is_binary_format(file: Input) -> bool:
    """Whether it is a workbook or a compiled catalogue."""
    return file.head.startswith((*SIGNATURES, *MO_SIGNATURES))


def is_android(start: str) -> bool:
    """Whether the first element of XML is <resources>."""
    prolog = r"(?:\s|<\?.*?\?>|<!--.*?-->)*+"
    return bool(re.match(rf"{prolog}<(?:!DOCTYPE\s+)?resources\b", start, re.DOTALL))


def _spells_values(file: Input, spelling: str) -> bool:
    """Whether hex or base64 applies to a table's cells or JSON's strings, not to whole lines.

    It does if the first line has a heading or quotes. A .csv file may also be lines of 0a,1b,2c.
    """
    if spelling == "text" or format_of(file) not in ("table", "json"):
        return False
    line = re.split(r"[\r\n]", file.start().strip(), maxsplit=1)[0]
    try:
        from_line(line.encode(), spelling)
    except PrefixCodeError:
        return True
    return spelling == "base64" and line.isalpha() and line[1:].islower()  # such as "data"
