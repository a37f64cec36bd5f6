"""Finding where to resume reading after damage.

A valid checksum is not enough. Incompressible data is stored raw, so a block may contain a
compressed file. That file's records are intact, but do not belong to the outer stream:

    header  head [ payload ... header head [ payload ] end mark ... ]  end mark

So a run of intact records is accepted only if it is unlikely to lie inside a payload. "Reading past
damage" in docs/container.md lists the conditions.
"""

import io
import re
from typing import NamedTuple

from .api import compress
from .blocks import BLOCK_SYMBOLS
from .records import DATA, HEAD_BYTES, HEADER_BYTES, MAGIC, MARK, Place, ends_in_a_mark
from .scanner import LANDMARK, Scanner
from .window import Window

_CONTEXT_BYTES = 2**16
_MAX_PUSHED_BYTES = 64  # how far the heads of a block's segments can shift stored data
_BLANKS = re.compile(rb"\0{16,}|\xff{16,}")  # what an unreadable sector is replaced by


class Resumption(NamedTuple):
    """The result of a search."""

    place: Place | None  # None if nothing more can be read
    withheld: int | None = None  # the first intact stream that was left out as doubtful


class Search:
    """One search for a safe place to resume, starting at a damaged record."""

    def __init__(self, window: Window, scanner: Scanner, damage: Place) -> None:
        self._window, self._scanner, self._damage = window, scanner, scanner.past_the_header(damage)
        self._start, self._head = damage.offset, scanner.repaired_head(damage)
        # The damaged record's end, or if its size is unknown, the first byte that a payload has.
        self._edge = self._head.following.offset if self._head else self._damage.offset + HEAD_BYTES

    def resumption(self) -> Resumption:
        """Scan forwards for the first place that starts an acceptable run of intact records."""
        may_be_the_header = self._damage.number == 0 and self._head is None
        if may_be_the_header and (place := self._scanner.under_any_header(self._start)):
            return Resumption(place)
        offset, withheld = self._start, None
        while self._window.reaches(offset + 1):
            self._window.forget_before(offset - _CONTEXT_BYTES)
            if self._head and offset == self._edge and self._scanner.head(self._head.following):
                return Resumption(self._head.following)
            if (place := self._place_at(offset)) and (end := self._end_of_run(place)) != place:
                if self._is_outside_payloads(offset, end):
                    return Resumption(place, withheld)
                if withheld is None and place.header is None:
                    withheld = offset
                offset = end.offset
            else:
                offset = self._window.find(LANDMARK, offset + 1)
        return Resumption(None, withheld)

    def _place_at(self, offset: int) -> Place | None:
        start = self._window.get(offset, offset + HEAD_BYTES)
        if start.startswith(MAGIC):
            return Place(offset)
        if start[0] in (DATA, MARK) and LANDMARK.match(start):
            return self._scanner.stray_record(offset, self._damage)
        return None

    def _end_of_run(self, place: Place) -> Place:
        """Follow intact records from `place`, until they end or no payload could contain them."""
        end = place
        for head, _ in self._scanner.run(place):
            end = head.following
            if self._overflows(place.offset, end.offset):
                break
        return end

    def _overflows(self, start: int, end: int) -> bool:
        """Whether a run crosses the end of the damaged record, or is longer than any block."""
        return start <= self._edge < end or end - start > BLOCK_SYMBOLS

    def _is_outside_payloads(self, start: int, end: Place) -> bool:
        if self._overflows(start, end.offset):
            return True
        ends_the_file = end.header is None and not self._window.reaches(end.offset + 1)
        if self._head is None or start > self._edge:
            is_mid_log = self._follows_an_end_mark(start) and self._is_overwritten(end)
            return ends_the_file or is_mid_log or not self._would_be_stored(start, end.offset)
        # The run is inside the damaged record. It was appended after a truncation, unless it lines
        # up with that record's stored data.
        data_end = self._head.payload_end
        return ends_the_file and start != data_end - self._head.symbols and end.offset != data_end

    def _follows_an_end_mark(self, start: int) -> bool:
        before = self._window.get(max(self._start, start - _CONTEXT_BYTES), start)
        return ends_in_a_mark(io.BytesIO(before), len(before))

    def _is_overwritten(self, place: Place) -> bool:
        """Whether a record was damaged in place, and not split between segments or blocks.

        A split would put a head of the outer stream inside it, or shift its next head a little.
        """
        if (head := self._scanner.head(place)) is None:
            return False
        offset, expected = head.offset + 1, head.following.offset
        while offset < expected + _MAX_PUSHED_BYTES:
            offset = self._window.find(LANDMARK, offset)
            if LANDMARK.match(start := self._window.get(offset, offset + HEAD_BYTES)) or not start:
                break
        return offset == expected or offset >= expected + _MAX_PUSHED_BYTES

    def _would_be_stored(self, start: int, end: int) -> bool:
        """Whether the compressor would store this run raw, given the bytes around it."""
        before = self._window.get(max(self._start, start - _CONTEXT_BYTES), start)
        run = self._window.get(start, end)
        after = self._window.get(end, self._window.find(LANDMARK, end))
        packed = compress(_BLANKS.sub(b"", before) + run + _BLANKS.sub(b"", after), threads=1)
        return run[: HEADER_BYTES + HEAD_BYTES] in packed[HEADER_BYTES:]
