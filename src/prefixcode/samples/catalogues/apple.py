"""Apple's .strings files, read as Core Foundation reads them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import PrefixCodeError, quoted
from ...tables.decoding import decode
from ...tables.grid import Hints
from .entries import ONLY_FORM, Entry, Key, join_surrogates

_TOKEN = re.compile(
    r"""(?P<skipped>\s+ | //[^\n\r\u2028\u2029]* | /\*.*?\*/)
    | (?P<string>"(?:[^"\\]|\\.)*+" | '(?:[^'\\]|\\.)*+' | (?!/\*)[A-Za-z0-9_$/:.-]+)
    | [=;]
    | [^\n\r]+""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|U([0-9a-fA-F]{1,4})|(.))", re.DOTALL)
_ESCAPED = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))


class _Token(NamedTuple):
    text: str  # empty at the end of the file
    is_string: bool
    place: str


def apple_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    """Each entry is `key = text;`, or `key;` if the key is its own text."""
    if data.startswith((b"bplist", b"<?xml")):
        raise PrefixCodeError("this is a compiled property list; plutil -convert json converts it")
    tokens = _tokens(decode(data, hints))
    while (first := next(tokens)).text:
        key = text = _string(first)
        after = next(tokens)
        if after.text == "=":
            text, after = _string(next(tokens)), next(tokens)
        if after.text != ";":
            raise _unexpected(after, f"a ; to end the entry of {first.place}")
        yield Entry(Key((key,)), first.place, {ONLY_FORM: text})


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for token in _TOKEN.finditer(text):
        if token.lastgroup != "skipped":
            yield _Token(token[0], token.lastgroup == "string", f"line {line}")
        line += len(re.findall(r"\r\n?|\n", token[0]))
    yield _Token("", False, f"line {line}")


def _unexpected(token: _Token, expected: str) -> PrefixCodeError:
    found = quoted(token.text) if token.text else "the end of the file"
    return PrefixCodeError(f"{token.place}: expected {expected}, not {found}")


def _string(token: _Token) -> str:
    def meaning(escape: re.Match[str]) -> str:
        octal, digits, letter = escape.groups()
        if octal and int(octal, 8) > 127:
            problem = f"{escape[0]} is in NeXTSTEP's encoding; write the character itself"
            raise PrefixCodeError(f"{token.place}: {problem}")
        if letter:
            return _ESCAPED.get(letter, letter)
        return chr(int(octal, 8) if octal else int(digits, 16))

    if not token.is_string:
        raise _unexpected(token, "a string in quotes")
    if token.text[0] not in "\"'":
        return token.text
    return join_surrogates(_ESCAPE.sub(meaning, token.text[1:-1]))
