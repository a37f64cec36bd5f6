"""Java's .properties files, read as java.util.Properties reads them."""

import re
from collections.abc import Iterator

from ...errors import PrefixCodeError, quoted
from ...tables.decoding import decode, unicode_encoding
from ...tables.grid import Hints
from ..message import is_utf8
from .entries import ONLY_FORM, Entry, Key, join_surrogates, with_line_feeds

_SPACES = " \t\f"
_KEY_AND_SEPARATOR = re.compile(r"((?:[^\\=: \t\f]|\\.)*+)[ \t\f]*[=:]?[ \t\f]*")
_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|(.))")
_ESCAPED = {"t": "\t", "n": "\n", "f": "\f", "r": "\r"}


def properties_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    """A key with no value has the empty text."""
    for place, line in _logical_lines(_decoded(data, hints)):
        _, key, value = _KEY_AND_SEPARATOR.split(line, maxsplit=1)
        yield Entry(Key((_unescaped(key, place),)), place, {ONLY_FORM: _unescaped(value, place)})


def _decoded(data: bytes, hints: Hints) -> str:
    """UTF-8 if it can be, and else ISO 8859-1: the rule of Java's resource bundles."""
    if hints.encoding or unicode_encoding(data) or is_utf8(data):
        return decode(data, hints)
    hints.notes.append("not UTF-8, so read as ISO 8859-1, as Java does; override with --encoding")
    return data.decode("latin-1")


def _logical_lines(text: str) -> Iterator[tuple[str, str]]:
    """Join continued lines, which end in an odd number of backslashes and are not comments."""
    parts: list[str] = []
    place = ""
    for number, line in enumerate([*with_line_feeds(text).split("\n"), ""], 1):
        line = line.lstrip(_SPACES)
        if not parts:
            if line in ("", "\\") or line.startswith(("#", "!")):
                continue
            place = f"line {number}"
        if (len(line) - len(line.rstrip("\\"))) % 2:
            parts.append(line[:-1])
        else:
            yield place, "".join([*parts, line])
            parts = []


def _unescaped(text: str, place: str) -> str:
    def meaning(escape: re.Match[str]) -> str:
        digits, letter = escape.groups()
        if letter == "u":
            raise PrefixCodeError(f"{place}: in {quoted(text)}, \\u needs four hexadecimal digits")
        return chr(int(digits, 16)) if digits else _ESCAPED.get(letter, letter)

    return join_surrogates(_ESCAPE.sub(meaning, text))
