"""Heuristics that detect when input read as plain text is really in another format."""

import re

from ..errors import OptionNeededError
from ..tables.decoding import refuse_binary
from ..tables.grid import NotATableError
from .formats import is_android
from .lines import RAW

SAMPLE_SIZE = 1000  # only this many messages at the start are inspected

_BASE64 = rb"\s*(?:[A-Za-z0-9+/]{4})*+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?\s*"
_STRING = rb'\s*"(?:[^"\\]|\\.)*+"\s*'
_LINE_PATTERNS = {
    "hex": rb"(?i)\s*(?:(?:0x)?[0-9a-f]{2}[ :,-]*+)++\s*",
    "base64": _BASE64,
    "json": _STRING,
    "gettext": rb'#.*|(?:msg(?:id|str|ctxt)\S*\s*)?".*"\s*',
    "apple": rb"\s*(?://|/?\*).*|" + _STRING + b"=" + _STRING + b";.*",
}
# At least one line must also have this, since four-letter words are valid base64, and comments fit
# any catalogue.
_SIGNS = {"base64": rb"[\d=+]", "gettext": rb"msgid", "apple": rb'"\s*;'}
# Bytes with one kind of separator, or none. That leaves out dates and UUIDs.
_HEX_VALUE = (
    rb"(?i)\s*(?:0x)?[0-9a-f]{2}(?:([ :,-]*+)(?:0x)?[0-9a-f]{2}(?:\1(?:0x)?[0-9a-f]{2})*+)?\s*"
)


def binary_question(head: bytes) -> OptionNeededError | None:
    """The question to ask if the start of a file is plainly not text."""
    try:
        refuse_binary(head)
    except NotATableError:
        problem = "this is not text, so a line feed may not mark the end of a message; "
        problem += "write one message per line in hexadecimal, or read the lines as raw bytes"
        return OptionNeededError(problem, f"encoding={RAW}")
    return None


def lines_question(lines: list[bytes]) -> OptionNeededError | None:
    """The question to ask if lines look like another format."""
    if found := _format_like(lines):
        problem = f"the lines look like {found}"
        return OptionNeededError(problem, f"messages={found}", "messages=text")
    return None


def lines_remark(lines: list[bytes]) -> str | None:
    """A note for lines of JSON or XML, which have fields but may be meant as whole messages."""
    if _are_like(lines, rb'\s*\{\s*".*\}\s*'):
        return "treated each whole line of JSON as a message; --field picks one field"
    if lines and (lines[0].startswith(b"<?xml") or _are_like(lines, rb"\s*<.*>\s*")):
        return "treated each line of XML as a message; only Android XML is read as a catalogue"
    return None


def values_question(values: list[bytes], format: str) -> OptionNeededError | None:
    """The question to ask if values look like hex or base64. Numbers and IDs do not count."""
    joined, longest = b" ".join(values), max(map(len, values), default=0)
    has_digit = re.search(rb"\d", joined)
    if _are_like(values, _HEX_VALUE):
        found = "hex" if longest >= 6 and has_digit and re.search(rb"(?i)[a-fx]", joined) else None
    else:
        is_mixed = longest >= 12 and has_digit and joined not in (joined.lower(), joined.upper())
        found = "base64" if _are_like(values, _BASE64) and (b"=" in joined or is_mixed) else None
    if found:
        problem = f"the values look like {found}, which may be meant as bytes or as text"
        return OptionNeededError(problem, f"messages={found}", f"messages={format}")
    return None


def _format_like(lines: list[bytes]) -> str | None:
    joined = b"\n".join(lines)
    if is_android(joined.decode(errors="replace")):
        return "android"
    if re.match(rb'\s*(?:\{\s*\n\s*"|\[\s*\n\s*["{])', joined):
        return "json"
    for name, pattern in _LINE_PATTERNS.items():
        if _are_like(lines, pattern) and re.search(_SIGNS.get(name, b""), joined):
            return name
    return None


def _are_like(lines: list[bytes], pattern: bytes) -> bool:
    """Whether nearly all of them match."""
    return sum(bool(re.fullmatch(pattern, line)) for line in lines) > 0.9 * len(lines)
