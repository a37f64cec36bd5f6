"""gettext's .po files, read as msgfmt reads them.

Babel and polib are no help here: both leave octal and hexadecimal escapes in the text.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...errors import OptionNeededError, PrefixCodeError, quoted
from ...tables.decoding import decode, known_encoding, unicode_encoding
from ...tables.grid import Hints
from ..message import at_place, note_skipped
from .entries import ONLY_FORM, Entry, Key, with_line_feeds

_TOKEN = re.compile(
    r"""(?P<space>(?:\s|\\\n)++)
    | (?P<comment>\#.*)
    | (?P<keyword>domain|msgctxt|msgid_plural|msgid|msgstr(?:\s*\[\s*[0-9]{1,9}\s*\])?)
    | "(?P<string>(?:[^"\\\n]|\\[\s\S])*+)"
    | (?P<other>.+)""",
    re.VERBOSE,
)
_FUZZY = re.compile(r"#[,=!](?:.*[,\s])?fuzzy(?![^,\s])")
_OBSOLETE = re.compile(r"#~\s*msgid\b")
_ESCAPE = re.compile(r"\\(?:(?P<octal>[0-7]{1,3})|x(?P<hex>[0-9a-fA-F]+)|(?P<letter>.))", re.DOTALL)
_ESCAPED = dict(zip('abfnrtv"\\', '\a\b\f\n\r\t\v"\\', strict=True)) | {"\n": ""}


@dataclass
class _Field:
    """A keyword, and the strings after it with their escapes still in them."""

    keyword: str
    line: int
    is_fuzzy: bool
    strings: list[str] = field(default_factory=list)


def po_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    """Read every entry except the header and obsolete ones."""
    name = hints.encoding or unicode_encoding(data) or _header_charset(data)
    text = decode(data, replace(hints, encoding=name))
    # Escapes stand for bytes of the file's charset, unless that is as wide as UTF-16.
    charset = name if name and "a".encode(name) == b"a" else "utf-8"
    obsolete: list[str] = []
    for fields in _grouped(_fields(text, obsolete)):
        entry = _entry(fields, charset)
        if entry.key != Key(("",)):
            yield entry
    note_skipped(hints.notes.append, "obsolete entries", obsolete)


def declared_charset(header: str) -> str | None:
    """The charset that a header names. A template has the word CHARSET in its place."""
    found = re.search(r"(?i)Content-Type:.{0,99}?charset=(?!CHARSET)([\w.:-]+)", header)
    try:
        return known_encoding(found[1]) if found else None
    except PrefixCodeError as error:
        raise OptionNeededError(f"in the header, {error}", "encoding") from None


def _header_charset(data: bytes) -> str | None:
    """Only the header counts, and not a comment or a message that mentions a charset."""
    header = ""
    with suppress(PrefixCodeError):  # the main pass reports it
        for first, *rest in _grouped(_fields(data.decode("latin-1"), [])):
            if first.keyword == "msgid" and not any(first.strings) and rest:
                header = "".join(rest[0].strings)
                break
    return declared_charset(header.replace("\\n", "\n"))


def _fields(text: str, obsolete: list[str]) -> Iterator[_Field]:
    """Yield each keyword with its strings, and add obsolete entries' places to `obsolete`."""
    last, line, is_fuzzy = None, 1, False
    for token in _TOKEN.finditer(with_line_feeds(text)):
        if token.lastgroup == "keyword":
            if last:
                yield last
            last, is_fuzzy = _Field(re.sub(r"\s", "", token[0]), line, is_fuzzy), False
        elif token.lastgroup == "string" and last:
            last.strings.append(token["string"])
        elif token.lastgroup not in ("space", "comment"):
            raise PrefixCodeError(f"line {line}: {quoted(token[0])} does not belong in a catalogue")
        elif _FUZZY.match(token[0]):
            is_fuzzy = True
        elif _OBSOLETE.match(token[0]):
            obsolete.append(f"line {line}")
            is_fuzzy = False
        line += token[0].count("\n")
    if last:
        yield last


def _grouped(fields: Iterator[_Field]) -> Iterator[list[_Field]]:
    """Group fields into entries. One starts at a msgctxt, or at a msgid with no msgctxt."""
    group: list[_Field] = []
    for each in (each for each in fields if each.keyword != "domain"):
        if group and each.keyword in ("msgctxt", "msgid") and group[-1].keyword != "msgctxt":
            yield group
            group = []
        group.append(each)
    if group:
        yield group


def _entry(fields: list[_Field], charset: str) -> Entry:
    _check_order(fields)
    texts = {each.keyword: _text(each, charset) for each in fields}
    context = texts.pop("msgctxt", None)
    originals = tuple(texts.pop(name) for name in ("msgid", "msgid_plural") if name in texts)
    names = [ONLY_FORM] if "msgstr" in texts else map(str, range(len(texts)))
    forms = {name: text or None for name, text in zip(names, texts.values(), strict=True)}
    line = next(each.line for each in fields if each.keyword == "msgid")
    is_fuzzy = any(each.is_fuzzy for each in fields)
    return Entry(Key(originals[:1], context), f"line {line}", forms, originals, is_fuzzy)


def _check_order(fields: list[_Field]) -> None:
    keywords = [each.keyword for each in fields]
    expected = ["msgctxt", "msgid"] if keywords[0] == "msgctxt" else ["msgid"]
    if "msgid_plural" in keywords:
        count = max(len(fields) - len(expected) - 1, 1)
        expected += ["msgid_plural", *(f"msgstr[{k}]" for k in range(count))]
    else:
        expected += ["msgstr"]
    for each, keyword in zip(fields, [*expected, "a new entry"], strict=False):
        if each.keyword != keyword:
            raise PrefixCodeError(f"line {each.line}: expected {keyword}, not {each.keyword}")
    if len(fields) < len(expected):
        missing = expected[len(fields)]
        raise PrefixCodeError(f"line {fields[0].line}: the entry is incomplete, with no {missing}")


def _text(each: _Field, charset: str) -> str:
    """Unescape and join a field's strings. One character's bytes may span two strings."""
    try:
        if not each.strings:
            raise PrefixCodeError(f"{each.keyword} has no string")
        # As in C, a zero ends a string.
        parts = [_ESCAPE.sub(_meaning, string).partition("\0")[0] for string in each.strings]
        return "".join(parts).encode(charset, "surrogateescape").decode(charset)
    except PrefixCodeError as error:
        raise at_place(f"line {each.line}", error) from None
    except UnicodeError:
        problem = f"line {each.line}: the escapes are not valid {charset}"
        raise OptionNeededError(problem, "encoding") from None


def _meaning(escape: re.Match[str]) -> str:
    """Resolve an escape. A non-ASCII byte becomes its "surrogateescape" surrogate."""
    if letter := escape["letter"]:
        if letter not in _ESCAPED:
            raise PrefixCodeError(f"{escape[0]} is not a valid escape")
        return _ESCAPED[letter]
    number = int(escape["octal"], 8) if escape["octal"] else int(escape["hex"], 16)
    return bytes([number % 256]).decode("ascii", "surrogateescape")
