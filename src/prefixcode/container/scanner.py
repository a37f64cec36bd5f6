"""Reading single records at any offset of a damaged file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from ..errors import CorruptDataError
from .records import (
    CHECKSUM_BYTES,
    DATA,
    DESCRIPTION,
    END,
    HEAD_BYTES,
    HEADER_BYTES,
    HEADERS,
    INDEX,
    MAGIC,
    MARK,
    MAX_BLOCK_SYMBOLS,
    MAX_PAYLOAD_BYTES,
    Head,
    Kind,
    Place,
    Record,
    parse_head,
    parse_header,
)
from .window import Window


def _byte_in(*values: int) -> bytes:
    """A regular expression for a byte with one of these values."""
    return b"[%b]" % re.escape(bytes(sorted(set(values))))


def _field_up_to(limit: int) -> bytes:
    """A regular expression for a 32-bit little-endian field. It checks only the high bytes."""
    *low, high = limit.to_bytes(4, "little").rstrip(b"\0")
    return b"." * len(low) + _byte_in(*range(high + 1)) + bytes(3 - len(low))


# A quick filter for offsets worth checking: the start of a header, or a head's tag, count and size.
_ANY_COUNT, _ZERO_COUNT, _ANY_SIZE = b"....", bytes(4), _field_up_to(MAX_PAYLOAD_BYTES)
_CHECKSUM_SIZE = _byte_in(*CHECKSUM_BYTES.values()) + bytes(3)
_STARTS = (
    re.escape(MAGIC),
    _byte_in(DATA, DESCRIPTION) + _field_up_to(MAX_BLOCK_SYMBOLS) + _ANY_SIZE,
    _byte_in(MARK, INDEX) + _ZERO_COUNT + _ANY_SIZE,
    _byte_in(END) + _ANY_COUNT + _CHECKSUM_SIZE,
)
LANDMARK = re.compile(b"|".join(_STARTS), re.DOTALL)

_BYTES_OR_TEXT = [header for header in HEADERS if header.kind in (Kind.BYTES, Kind.TEXT)]
_FLIPS = sorted(range(1, 256), key=int.bit_count)  # XOR masks for one byte, fewest bits first
_MIN_RECORD_BYTES, _MAX_RECORDS_LOST = 20, 4096
# A budget that keeps the time linear, even for a forged file. Failed checks may hash _FREE_WASTE
# bytes, plus _WASTE_PER_BYTE for each byte of the file. Trying one head costs _TRIAL_BYTES.
_FREE_WASTE, _WASTE_PER_BYTE, _TRIAL_BYTES = 2**28, 2**10, 2**9


class Scanner:
    """Finds records in a window. Its methods return None, and do not raise, if a check fails."""

    def __init__(self, window: Window) -> None:
        self._window, self._waste = window, 0

    def run(self, place: Place) -> Iterator[tuple[Head, Record]]:
        """Yield the intact records from `place` up to the next damage, across any streams."""
        while (head := self.head(place)) and (record := self._record(head)):
            yield head, record
            place = head.following

    def head(self, place: Place) -> Head | None:
        """The head at a place. For a new stream, that of its first record."""
        place = self.past_the_header(place)
        return _checked(self._head_bytes(place), place)

    def repaired_head(self, place: Place) -> Head | None:
        """Like `head`, but corrects one wrong byte by trying every value against the key."""
        place = self.past_the_header(place)
        data = self._head_bytes(place)
        if head := _checked(data, place):
            return head
        if place.header is None or len(data) < HEAD_BYTES:
            return None
        for flip, i in product(_FLIPS, range(HEAD_BYTES)):
            if not self._may_waste(_TRIAL_BYTES, place.offset):
                break
            if head := self._tried(data[:i] + bytes([data[i] ^ flip]) + data[i + 1 :], place):
                return head
        return None

    def under_any_header(self, offset: int) -> Place | None:
        """Find the first record after a damaged header at `offset`, by trying every header."""
        places = (Place(offset + HEADER_BYTES, header) for header in HEADERS)
        return next(filter(self.head, places), None)

    def stray_record(self, offset: int, damage: Place) -> Place | None:
        """Identify a record with no header before it, by guessing its header and its number.

        It may belong to the damaged stream, or to a later one.
        """
        data = self._head_bytes(Place(offset))
        most_lost = min((offset - damage.offset) // _MIN_RECORD_BYTES, _MAX_RECORDS_LOST)
        for lost in range(max(most_lost, 0) + 3):  # a block and its mark may be missing whole
            places = [Place(offset, header, lost) for header in _BYTES_OR_TEXT]
            for place in (Place(offset, damage.header, damage.number + lost), *places):
                if not self._may_waste(_TRIAL_BYTES, offset):
                    return None
                if self._tried(data, place):
                    return place
        return None

    def past_the_header(self, place: Place) -> Place:
        """If `place` starts a stream with a valid header, its first record's; else `place`."""
        if place.header is None:
            end = place.offset + HEADER_BYTES
            with suppress(CorruptDataError):
                return Place(end, parse_header(self._window.get(place.offset, end), place.offset))
        return place

    def _head_bytes(self, place: Place) -> bytes:
        return self._window.get(place.offset, place.offset + HEAD_BYTES)

    def _tried(self, data: bytes, place: Place) -> Head | None:
        self._waste += _TRIAL_BYTES
        return _checked(data, place)

    def _record(self, head: Head) -> Record | None:
        end = head.following.offset
        if not (self._may_waste(head.size, end) and self._window.reaches(end)):
            return None
        payload = self._window.get(head.offset + HEAD_BYTES, head.payload_end)
        record = head.record(payload, self._window.get(head.payload_end, end))
        if record.is_intact:
            return record
        self._waste += head.size
        return None

    def _may_waste(self, size: int, offset: int) -> bool:
        return self._waste + size <= _FREE_WASTE + _WASTE_PER_BYTE * offset


def _checked(data: bytes, place: Place) -> Head | None:
    offset, header, number = place
    if header is None:
        return None
    try:
        return parse_head(data, header, number, offset)
    except CorruptDataError:
        return None
