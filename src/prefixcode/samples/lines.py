"""One message per line: as plain text, or encoded as JSON, hexadecimal or base64."""

import base64
import codecs
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_LINE_CHARACTERS
from ..support.notes import Note
from ..tables.decoding import known_encoding, marked_encoding, unicode_encoding
from .input import first_line
from .message import is_utf8

SPELLINGS = ("text", "json", "hex", "base64")
RAW = "bytes"  # a pseudo-encoding: split at line feeds, and change nothing else

_HEX_MARKS = re.compile(rb"\b0[xX](?=\w)|[:,-]")
_URL_SAFE = bytes.maketrans(b"-_", b"+/")


def split_lines(
    pieces: Iterable[bytes], encoding: str | None, note: Note, may_guess: bool = True
) -> Iterator[bytes]:
    """Yield each line, without its ending, as soon as it is complete. Text becomes UTF-8.

    A line ends with LF or CR LF, or with CR if the start of the file has no LF.
    """
    pieces = iter(pieces)
    if encoding == RAW:
        return _split(pieces, b"\n")
    pieces = _converted(pieces, encoding, note, may_guess)
    head = first_line(pieces)
    end = b"\r" if b"\r" in head and b"\n" not in head else b"\n"
    if end == b"\r":
        note("treated each carriage return as a line ending")
    return _split(chain([head], pieces), end, b"\r")


def _split(pieces: Iterable[bytes], end: bytes, before_end: bytes = b"") -> Iterator[bytes]:
    rest, number = b"", 1
    for piece in pieces:
        data = rest + piece
        *lines, rest = data.split(end)
        if before_end and before_end in data:
            lines = [line.removesuffix(before_end) for line in lines]
        if len(data) > MAX_LINE_CHARACTERS:
            _check_lengths([*lines, rest.removesuffix(before_end)], number)
        yield from lines
        number += len(lines)
    if rest:
        yield rest


def _check_lengths(lines: list[bytes], first_number: int) -> None:
    for number, line in enumerate(lines, first_number):
        if len(line) > MAX_LINE_CHARACTERS:
            limit = f"the limit, {MAX_LINE_CHARACTERS:,} bytes"
            raise PrefixCodeError(f"line {number} is longer than {limit}")


def _converted(
    pieces: Iterator[bytes], encoding: str | None, note: Note, may_guess: bool
) -> Iterator[bytes]:
    """Convert to UTF-8 if the encoding is given or detected. Otherwise pass the bytes on."""
    head = first_line(pieces)
    shown = unicode_encoding(head)
    if not encoding and shown in (None, "utf-8"):
        return chain([head.removeprefix(codecs.BOM_UTF8)], pieces)
    if not (encoding or may_guess or marked_encoding(head)):
        problem = f"the lines contain NUL bytes, so they may be {shown}"
        raise OptionNeededError(problem, f"encoding={RAW}", f"encoding={shown}")
    if not encoding:
        note(f"read as {shown}; the messages are converted to UTF-8")
    return _as_utf8(chain([head], pieces), encoding or str(shown))


def _as_utf8(pieces: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    decoder, lines, is_first = codecs.getincrementaldecoder(known_encoding(encoding))(), 0, True
    for piece, is_last in chain(((piece, False) for piece in pieces), [(b"", True)]):
        state = decoder.getstate()
        try:
            text = decoder.decode(piece, is_last)
            data = (text.removeprefix("\ufeff") if is_first else text).encode()
        except UnicodeError:
            decoder.setstate(state)
            yield (valid := _valid_prefix(decoder, piece))
            number = lines + valid.count(b"\n") + 1
            problem = f"line {number} is not valid {encoding}"
            raise OptionNeededError(problem, "encoding", f"encoding={RAW}") from None
        lines, is_first = lines + text.count("\n"), False
        yield data


def _valid_prefix(decoder: codecs.IncrementalDecoder, piece: bytes) -> bytes:
    """The part of a piece before its first invalid byte, as UTF-8."""
    parts = list[bytes]()
    with suppress(UnicodeError):
        parts.extend(decoder.decode(bytes([byte])).encode() for byte in piece)
    return b"".join(parts).removeprefix(codecs.BOM_UTF8)


def from_line(line: bytes, spelling: str) -> bytes:
    """Decode a line of text, hex or base64 to a message."""
    if spelling == "text" or not line:
        return line
    try:
        if spelling == "hex":
            return _from_hex(line)
        digits = line.strip().rstrip(b"=").translate(_URL_SAFE)
        return base64.b64decode(digits + b"=" * (-len(digits) % 4), validate=True)
    except ValueError:
        rule = "whole bytes in hexadecimal" if spelling == "hex" else "base64"
        raise PrefixCodeError(f"{quoted(line.decode(errors='replace'))} is not {rule}") from None


def _from_hex(line: bytes) -> bytes:
    try:
        return bytes.fromhex(line.decode())
    except ValueError:  # removing separators is far slower, and most lines have none
        return bytes.fromhex(_HEX_MARKS.sub(b" ", line).decode())


def to_line(message: bytes, spelling: str) -> bytes:
    """Format a message in one of `SPELLINGS`. Raise if it would not read back unchanged."""
    if spelling == "hex":
        return message.hex().encode()
    if spelling == "base64":
        return base64.b64encode(message)
    if spelling == "json":
        if not is_utf8(message):
            raise OptionNeededError("the message is not UTF-8", "messages=hex", "messages=base64")
        return json.dumps(message.decode(), ensure_ascii=False).encode()
    if b"\n" in message or message.endswith(b"\r"):
        ways = SPELLINGS[1 if is_utf8(message) else 2 :]
        raise OptionNeededError(
            "the message contains a line ending", *(f"messages={w}" for w in ways)
        )
    return message
