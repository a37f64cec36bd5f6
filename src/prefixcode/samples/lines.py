"""A message on each line: as it is, or spelled in JSON, hexadecimal or base64."""

import base64
import codecs
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_LINE_CHARACTERS
from ..support.json_values import parse_json
from ..support.notes import Note
from ..tables.decoding import known_encoding, marked_encoding, unicode_encoding

SPELLINGS = ("text", "json", "hex", "base64")
RAW = "bytes"  # in place of an encoding: only a line feed has any meaning
PIECE_BYTES = 2**16

_HEX_MARKS = re.compile(rb"\b0[xX](?=\w)|[:,-]")
_URL_SAFE = bytes.maketrans(b"-_", b"+/")


def line_batches(
    pieces: Iterable[bytes], encoding: str | None, note: Note, may_guess: bool = True
) -> Iterator[list[bytes]]:
    """Lines without their ends, as soon as they are whole. Text in an encoding becomes UTF-8."""
    pieces, head = iter(pieces), b""
    while b"\n" not in head and len(head) < PIECE_BYTES and (piece := next(pieces, b"")):
        head += piece
    is_raw = encoding == RAW
    if not (encoding or may_guess or marked_encoding(head)) and (guess := unicode_encoding(head)):
        problem = f"the lines have zero bytes, as {guess} has"
        raise OptionNeededError(problem, f"encoding={RAW}", f"encoding={guess}")
    if not encoding and (encoding := unicode_encoding(head)) == "utf-8":
        head, encoding = head.removeprefix(codecs.BOM_UTF8), None
    elif encoding and encoding == unicode_encoding(head) != "utf-8":
        note(f"read as {encoding}; the messages are its text in UTF-8")
    pieces = chain([head], pieces)
    if encoding and not is_raw:
        pieces, head = _as_utf8(pieces, encoding), b""
        while (
            b"\n" not in head
            and len(head) < PIECE_BYTES
            and (more := next(pieces, None)) is not None
        ):
            head += more
        pieces = chain([head], pieces)
    end = b"\r" if b"\r" in head and b"\n" not in head and not is_raw else b"\n"
    if end == b"\r":
        note("took each carriage return for the end of a line")
    rest, count = b"", 0
    for piece in pieces:
        *lines, rest = (rest + piece).split(end)
        count += len(lines)
        yield lines if is_raw else [line.removesuffix(b"\r") for line in lines]
        if len(rest) > MAX_LINE_CHARACTERS:
            raise PrefixCodeError(
                f"line {count + 1} is longer than the limit, {MAX_LINE_CHARACTERS:,} bytes"
            )
    if rest:
        yield [rest]


def _as_utf8(pieces: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    decoder, lines, is_first = codecs.getincrementaldecoder(known_encoding(encoding))(), 0, True
    for piece, is_last in chain(((piece, False) for piece in pieces), [(b"", True)]):
        state = decoder.getstate()
        try:
            text = decoder.decode(piece, is_last)
            data = (text.removeprefix("\ufeff") if is_first else text).encode()
        except UnicodeError:
            decoder.setstate(state)
            yield (sound := _sound_start(decoder, piece))
            number = lines + sound.count(b"\n") + 1
            problem = f"line {number} is not valid {encoding}"
            raise OptionNeededError(problem, "encoding", f"encoding={RAW}") from None
        lines, is_first = lines + text.count("\n"), False
        yield data


def _sound_start(decoder: codecs.IncrementalDecoder, piece: bytes) -> bytes:
    """What comes before the damage, as UTF-8."""
    parts = list[bytes]()
    with suppress(UnicodeError):
        parts.extend(decoder.decode(bytes([byte])).encode() for byte in piece)
    return b"".join(parts).removeprefix(codecs.BOM_UTF8)


def from_line(line: bytes, spelling: str) -> bytes:
    """The bytes that a line spells."""
    if spelling == "text" or not line:
        return line
    if spelling == "json":
        if not isinstance(value := parse_json(line), str):
            raise PrefixCodeError(f"{quoted(value)} is not a JSON string")
        return as_utf8(value)
    try:
        if spelling == "hex":
            return bytes.fromhex(_HEX_MARKS.sub(b" ", line).decode())
        digits = line.strip().rstrip(b"=").translate(_URL_SAFE)
        return base64.b64decode(digits + b"=" * (-len(digits) % 4), validate=True)
    except ValueError:
        rule = "whole bytes in hexadecimal" if spelling == "hex" else "base64"
        raise PrefixCodeError(f"{quoted(line.decode(errors='replace'))} is not {rule}") from None


def to_line(message: bytes, spelling: str) -> bytes:
    """The inverse of `from_line`. What would not read back the same is refused."""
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
            "the message has a line end in it", *(f"messages={w}" for w in ways)
        )
    return message


def as_utf8(text: str) -> bytes:
    """Text as a message."""
    try:
        return text.encode()
    except UnicodeError:
        raise PrefixCodeError(f"{quoted(text)} has a lone surrogate, which UTF-8 lacks") from None


def is_utf8(data: bytes) -> bool:
    """Whether the bytes are text."""
    return data.isascii() or data.decode(errors="ignore").encode() == data


def at_place(place: str, error: PrefixCodeError) -> PrefixCodeError:
    """The error, with a place such as "line 3" before its message."""
    error.args = (f"{place}: {error.args[0]}", *error.args[1:])
    return error


def note_skipped(note: Note, what: str, places: list[int], unit: str = "line") -> None:
    """Say what was left out, if anything."""
    if places:
        first = "the first at " if len(places) > 1 else ""
        note(f"skipped {what}: {len(places):,} ({first}{unit} {places[0]})")
