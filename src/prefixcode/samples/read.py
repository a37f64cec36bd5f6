"""From a user's file of any kind to sample messages."""

import re
from pathlib import PurePath

from ..errors import OptionNeededError, PrefixCodeError
from ..support.files import Source, collector_paused, name_of, naming, read_pieces
from ..tables.decoding import refuse_binary, unicode_encoding
from ..tables.grid import Hints, NotATableError
from ..tables.workbook import SIGNATURES
from .catalogues import MO_SIGNATURES, catalogue_messages
from .columns import column_messages
from .lines import RAW, at_place, from_line, is_utf8, line_batches, note_skipped
from .records import record_messages

_SUFFIXES = dict.fromkeys((".json", ".jsonl", ".ndjson"), "json") | {".hex": "hex"}
_SUFFIXES |= dict.fromkeys((".csv", ".tsv", ".xlsx", ".xls", ".ods"), "table")
_SUFFIXES |= dict.fromkeys((".po", ".pot", ".mo"), "gettext") | {".b64": "base64"}
# If nearly all the lines of a file look like one of these, it may not be meant as text.
_LOOKS = {
    "hex": rb"(?i)\s*(?:(?:0x)?[0-9a-f]{2}[ :,-]*+)++\s*",
    "base64": rb"\s*(?:[A-Za-z0-9+/]{4})*+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?\s*",
    "json": rb'\s*"(?:[^"\\]|\\.)*+"\s*',
    "gettext": rb'#.*|(?:msg(?:id|str|ctxt)\S*\s*)?".*"\s*',
}


def read_messages(
    source: Source, hints: Hints, kind: str | None = None, column: str | None = None
) -> list[bytes]:
    """The messages that are not empty. What was inferred or skipped goes to `hints.notes`.

    Args:
        source: A path or an open file.
        hints: Of these, the encoding, and a table's delimiter, sheet, header and rows to skip.
        kind: A spelling of lines, "table" or "gettext". By default the file and the options tell.
        column: A table's column, the field of JSON objects, or a catalogue's "msgid".
    """
    with naming(source), collector_paused():
        data, suffix = b"".join(read_pieces(source)), PurePath(name_of(source)).suffix.lower()
        is_for_table = hints != Hints(encoding=hints.encoding, notes=hints.notes)
        found = kind or _kind_of(data, suffix, column, is_for_table)
        if is_for_table and found != "table":
            raise PrefixCodeError(f"the options for tables do not go with {found}")
        if found in ("json", "table", "gettext") and hints.encoding == RAW:
            raise PrefixCodeError(f"the encoding {RAW} is for plain lines, not for {found}")
        if found == "table":
            messages = column_messages(data, hints, column, suffix == ".tsv")
        elif found == "gettext":
            messages = catalogue_messages(data, hints, column)
        elif found == "json":
            messages = record_messages(data, hints, column)
        elif column is not None:
            raise PrefixCodeError(f"lines of {found} have no columns or fields")
        else:
            messages = _line_messages(data, hints, found, is_sure=kind is not None)
        if not messages:
            raise PrefixCodeError("; ".join(["there are no messages", *hints.notes]))
        return messages


def _kind_of(data: bytes, suffix: str, column: str | None, is_for_table: bool) -> str:
    if data.startswith(SIGNATURES):
        return "table"
    if data.startswith(MO_SIGNATURES):
        return "gettext"
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    if column is None and not is_for_table:
        return "text"
    start = data[:999].decode(unicode_encoding(data) or "utf-8", "ignore")
    return "json" if re.match(r'[\s\ufeff\[]*\{\s*"', start) else "table"


def _line_messages(data: bytes, hints: Hints, spelling: str, is_sure: bool) -> list[bytes]:
    note = hints.notes.append
    if not (is_sure or hints.encoding):
        try:
            refuse_binary(data)
        except NotATableError:
            problem = "this is not text, so a line feed may not mean the end of a message; "
            problem += "write each on a line in hexadecimal, or to take the lines as they are"
            raise OptionNeededError(problem, f"encoding={RAW}") from None
    lines = [line for batch in line_batches([data], hints.encoding, note) for line in batch]
    if spelling == "text" and not is_sure:
        _question_text(list(filter(None, lines[:1000])), hints)
    messages: list[bytes] = []
    try:
        messages.extend(from_line(line, spelling) for line in lines)
    except PrefixCodeError as error:
        raise at_place(f"line {len(messages) + 1}", error) from None
    note_skipped(note, "empty lines", [k for k, message in enumerate(messages, 1) if not message])
    if spelling == "text" and not hints.encoding and not is_utf8(b"\n".join(lines)):
        number = next(k for k, line in enumerate(lines, 1) if not is_utf8(line))
        note(f"line {number} is not UTF-8; kept the bytes as they are, which --encoding converts")
    return list(filter(None, messages))


def _question_text(lines: list[bytes], hints: Hints) -> None:
    def are_like(pattern: bytes) -> bool:
        return sum(bool(re.fullmatch(pattern, line)) for line in lines) > 0.9 * len(lines)

    for kind, pattern in _LOOKS.items():
        # Words of four letters are base64 too.
        if are_like(pattern) and (kind != "base64" or re.search(rb"[\d=+]", b"".join(lines))):
            problem = f"the lines look like {kind}"
            raise OptionNeededError(problem, f"messages={kind}", "messages=text")
    if are_like(rb'\s*\{\s*".*\}\s*'):
        hints.notes.append("took each line of JSON whole; --field picks one field")
