"""Reading single records at any place in a damaged file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from ..errors import CorruptDataError
from .records import (
    HEAD_BYTES,
    HEADER_BYTES,
    HEADERS,
    MAGIC,
    Head,
    Kind,
    Place,
    Record,
    parse_head,
    parse_header,
)
from .window import Window

# What could start a header, or the head of a block, a mark, an index or an end mark.
LANDMARK = re.compile(
    re.escape(MAGIC)
    + rb"|[BD]..[\0-\x40]\0...[\0-\x04]|[mi]\0\0\0\0...[\0-\x04]|E....[\x04\x08]\0\0\0",
    re.DOTALL,
)

_BYTES_OR_TEXT = [header for header in HEADERS if header.kind in (Kind.BYTES, Kind.TEXT)]
_FLIPS = sorted(range(1, 256), key=int.bit_count)  # the likeliest first
_LEAST_RECORD_BYTES, _MOST_RECORDS_LOST = 20, 4096
# Failed checks may hash so many bytes, and so many more for each byte of the file. Only a forged
# file gets that far, and this keeps the time linear. A trial of a head counts as some bytes.
_FREE_WASTE, _WASTE_PER_BYTE, _TRIAL_BYTES = 2**28, 2**10, 2**9


class Scanner:
    """Finds records in a window. Each method gives None for what fails its checks."""

    def __init__(self, window: Window) -> None:
        self._window, self._waste = window, 0

    def run(self, place: Place) -> Iterator[tuple[Head, Record]]:
        """The intact records from a place on, through any number of streams, up to a fault."""
        while (head := self.head(place)) and (record := self._record(head)):
            yield head, record
            place = head.following

    def head(self, place: Place) -> Head | None:
        """The head at a place. For a new stream, that of its first record."""
        place = self.past_the_header(place)
        return _checked(self._head_bytes(place), place)

    def repaired_head(self, place: Place) -> Head | None:
        """The same, even if one of its bytes is wrong."""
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
        """The first record of a stream whose header, at `offset`, may be wrong."""
        places = (Place(offset + HEADER_BYTES, header) for header in HEADERS)
        return next(filter(self.head, places), None)

    def stray_record(self, offset: int, damage: Place) -> Place | None:
        """A record with no start before it: of the damaged stream, or of a later one."""
        data = self._head_bytes(Place(offset))
        most_lost = min((offset - damage.offset) // _LEAST_RECORD_BYTES, _MOST_RECORDS_LOST)
        for lost in range(max(most_lost, 0) + 3):  # a block and its mark may be missing whole
            places = [Place(offset, header, lost) for header in _BYTES_OR_TEXT]
            for place in (Place(offset, damage.header, damage.number + lost), *places):
                if not self._may_waste(_TRIAL_BYTES, offset):
                    return None
                if self._tried(data, place):
                    return place
        return None

    def past_the_header(self, place: Place) -> Place:
        """For a new stream with a valid header, the place of its first record. Else the same."""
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
