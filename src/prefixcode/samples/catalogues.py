"""Messages in gettext's catalogues: .po as text, and .mo compiled."""

import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_FILE_BYTES
from ..tables.decoding import decode, known_encoding, unicode_encoding
from ..tables.grid import Hints
from .lines import as_utf8, note_skipped

MO_SIGNATURES = (b"\xde\x12\x04\x95", b"\x95\x04\x12\xde")  # little-endian, big-endian

_STRING = r'"((?:[^"\\]|\\.)*+)"'
_LINE = re.compile(rf"(msgctxt|msgid|msgid_plural|msgstr(?:\[\d+\])?)?\s*((?:{_STRING}\s*)++)")
_ESCAPE = re.compile(r"((?:\\[0-3][0-7]{2}|\\[0-7]{1,2}|\\x[0-9a-fA-F]{2})+)|\\(.)")
_ESCAPED = dict(zip('abfnrtv"\\', '\a\b\f\n\r\t\v"\\', strict=True))
# What each keyword may follow. A line with none continues the string before it.
_AFTER = {
    "msgctxt": ("", "msgstr"),
    "msgid": ("", "msgstr", "msgctxt"),
    "msgid_plural": ("msgid",),
    "msgstr": ("msgid", "msgid_plural", "msgstr"),
    "": ("msgctxt", "msgid", "msgid_plural", "msgstr"),
}


@dataclass
class _Entry:
    place: int
    is_fuzzy: bool = False
    msgid: list[str] = field(default_factory=list)  # with its plural
    msgstr: list[str] = field(default_factory=list)


def catalogue_messages(data: bytes, hints: Hints, side: str | None) -> list[bytes]:
    """Each form of each translation in UTF-8, or with the side "msgid", of each original."""
    if side not in (None, "msgid", "msgstr"):
        raise PrefixCodeError(f"a catalogue has the fields msgid and msgstr, not {quoted(side)}")
    is_compiled = data.startswith(MO_SIGNATURES)
    entries = list((_mo_entries if is_compiled else _po_entries)(data, hints))
    texts, skipped = [], defaultdict(list)
    for entry in (entry for entry in entries if any(entry.msgid)):  # the header has no original
        if side == "msgid":
            texts += entry.msgid
        elif entry.is_fuzzy:
            skipped["fuzzy entries"].append(entry.place)
        else:
            texts += entry.msgstr
            skipped["missing translations"] += [entry.place] * entry.msgstr.count("")
    if not any(texts) and any(skipped.values()):
        kind = "translations that are not fuzzy" if skipped["fuzzy entries"] else "translations"
        raise OptionNeededError(f"there are only originals, and no {kind}", "field=msgid")
    for what, places in skipped.items():
        note_skipped(hints.notes.append, what, places, "entry" if is_compiled else "line")
    return [as_utf8(text) for text in texts if text]


def _declared(header: bytes) -> str | None:
    """A template has the word CHARSET in place of a name."""
    found = re.search(rb"(?i)Content-Type:[^\n]{0,99}?charset=(?!CHARSET)([\w.:-]+)", header)
    return known_encoding(found[1].decode()) if found else None


def _mo_entries(data: bytes, hints: Hints) -> Iterator[_Entry]:
    order, left = "<" if data.startswith(MO_SIGNATURES[0]) else ">", MAX_FILE_BYTES

    def numbers(count: int, at: int) -> tuple[int, ...]:
        return struct.unpack(f"{order}{count}I", part(4 * count, at))

    def part(size: int, at: int) -> bytes:
        nonlocal left
        if at + size > len(data) or (left := left - size) < 0:  # strings may overlap
            raise PrefixCodeError("the catalogue is cut short or damaged")
        return data[at : at + size]

    revision, count, *tables = numbers(4, 4)
    if revision >> 16 > 1:
        raise PrefixCodeError(f"the catalogue has the unknown revision {revision >> 16}")
    if revision & 0xFFFF and (more := numbers(1, 36)[0]):
        hints.notes.append(f"skipped entries that depend on the system, as <PRIu64> does: {more:,}")
    pairs = [[part(*numbers(2, table + 8 * k)) for table in tables] for k in range(count)]
    header = next((text for key, text in pairs if not key), b"")
    name = known_encoding(hints.encoding or _declared(header) or "utf-8")
    for number, (key, text) in enumerate(pairs, 1):
        try:
            original = key.decode(name).rpartition("\x04")[2]  # after any context
            if key:
                yield _Entry(number, False, original.split("\0"), text.decode(name).split("\0"))
        except UnicodeError:
            raise OptionNeededError(f"entry {number} is not valid {name}", "encoding") from None


def _po_entries(data: bytes, hints: Hints) -> list[_Entry]:
    name = hints.encoding or unicode_encoding(data) or _declared(data)
    lines = re.split(r"\r\n?|\n", decode(data, replace(hints, encoding=name)))
    entries, obsolete, is_fuzzy, last = list[_Entry](), [], False, ""
    forms: list[str] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if re.match(r"#~\s*msgid\b", line):
            obsolete.append(number)
            is_fuzzy = False
        is_fuzzy |= line.startswith("#,") and "fuzzy" in re.split(r"[,\s]+", line)
        if not line or line[0] == "#":
            continue
        found = _LINE.fullmatch(line)
        keyword = (found[1] or "").partition("[")[0] if found else ""
        if not found or last not in _AFTER[keyword]:
            raise PrefixCodeError(f"line {number}: {quoted(line)} does not belong in a catalogue")
        if keyword == "msgid":
            entries.append(_Entry(number, is_fuzzy))
            is_fuzzy = False
        if keyword:
            side = "msgstr" if keyword == "msgstr" else "msgid"
            forms, last = [] if keyword == "msgctxt" else getattr(entries[-1], side), keyword
            forms.append("")
        forms[-1] += "".join(re.findall(_STRING, found[2]))
    if last not in ("", "msgstr"):
        raise PrefixCodeError("the last entry has no msgstr; the catalogue is cut short")
    note_skipped(hints.notes.append, "obsolete entries", obsolete)
    for entry in entries:
        for forms in (entry.msgid, entry.msgstr):
            forms[:] = (_unescaped(form, name or "utf-8", entry.place) for form in forms)
    return entries


def _unescaped(text: str, encoding: str, place: int) -> str:
    def meaning(escape: re.Match[str]) -> str:
        if escape[2]:
            return _ESCAPED[escape[2]]
        return escape[1].encode().decode("unicode_escape").encode("latin-1").decode(encoding)

    try:
        return _ESCAPE.sub(meaning, text)
    except (KeyError, UnicodeError):
        raise PrefixCodeError(f"line {place}: {quoted(text)} has a bad escape") from None
