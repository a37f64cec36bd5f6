"""gettext's compiled .mo files."""

import struct
from collections.abc import Iterator

from ...errors import OptionNeededError, PrefixCodeError
from ...limits import MAX_FILE_BYTES
from ...support.notes import Note
from ...tables.decoding import known_encoding
from ...tables.grid import Hints
from .entries import ONLY_FORM, Entry, Key
from .po import declared_charset

MO_SIGNATURES = (b"\xde\x12\x04\x95", b"\x95\x04\x12\xde")  # little-endian, big-endian


def mo_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    """Read every entry except the header."""
    pairs = _pairs(data, hints.notes.append)
    header = next((text for key, text in pairs if not key), b"")
    name = known_encoding(hints.encoding or declared_charset(header.decode("latin-1")) or "utf-8")
    for number, (key, text) in enumerate(pairs, 1):
        try:
            if key:
                yield _entry(key.decode(name), text.decode(name), f"entry {number}")
        except UnicodeError:
            raise OptionNeededError(f"entry {number} is not valid {name}", "encoding") from None


def _entry(key: str, text: str, place: str) -> Entry:
    """In a key, the byte 0x04 ends the context. NUL bytes separate plural forms."""
    context, has_context, original = key.rpartition("\x04")
    originals, texts = tuple(original.split("\0")), text.split("\0")
    is_plural = len(originals) > 1 or len(texts) > 1
    forms = {str(k) if is_plural else ONLY_FORM: form or None for k, form in enumerate(texts)}
    return Entry(Key(originals[:1], context if has_context else None), place, forms, originals)


def _pairs(data: bytes, note: Note) -> list[list[bytes]]:
    """Each original with its translation. Two tables give their sizes and offsets."""
    order, left = "<" if data.startswith(MO_SIGNATURES[0]) else ">", MAX_FILE_BYTES

    def numbers(count: int, at: int) -> tuple[int, ...]:
        return struct.unpack(f"{order}{count}I", part(4 * count, at))

    def part(size: int, at: int) -> bytes:
        nonlocal left
        if at + size > len(data) or (left := left - size) < 0:  # strings may overlap
            raise PrefixCodeError("the catalogue is truncated or damaged")
        return data[at : at + size]

    revision, count, *tables = numbers(4, 4)
    if revision >> 16 > 1:
        raise PrefixCodeError(f"the catalogue has the unknown revision {revision >> 16}")
    if revision & 0xFFFF and (more := numbers(1, 36)[0]):
        note(f"skipped system-dependent entries, such as those with <PRIu64>: {more:,}")
    return [[part(*numbers(2, table + 8 * k)) for table in tables] for k in range(count)]
