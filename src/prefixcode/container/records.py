"""The container's framing: a header, checksummed records and an end mark.

A file is one or more streams. docs/container.md is the specification, and cpp/container/framing.hpp
implements the byte layout.

    stream   header, record, record, ..., end mark
    header   magic number, version, kind of data, width of an integer
    record   head, payload, checksum
    head     tag (1 byte), count (4), size of the payload (4), key (4)

The key is a hash of the header, the record's number and the head's fields, so a record is valid
only in its own place. A block is the payload of a DATA or DESCRIPTION record. MARK and INDEX
records are for seeking. A `_core.Ledger` keeps a stream's running totals, against which marks, the
index and the end mark are written and checked.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import IO, NamedTuple

from .. import _core
from ..errors import CorruptDataError

MAGIC, VERSION, MAX_BLOCK_SYMBOLS = _core.MAGIC, _core.VERSION, _core.MAX_BLOCK_SYMBOLS
DESCRIPTION, DATA, END = _core.DESCRIPTION, _core.DATA, _core.END
MARK, INDEX = _core.MARK, _core.INDEX
HEADER_BYTES, HEAD_BYTES = _core.HEADER_BYTES, _core.HEAD_BYTES
CHECKSUM_BYTES = {version: _core.checksum_bytes(version) for version in range(1, VERSION + 1)}
MAX_PAYLOAD_BYTES = 2**26  # the limit that `_core.head_is_in_range` enforces
_SKIPPABLE = range(ord("a"), ord("z") + 1)  # tags that a reader may skip without knowing them

Bytes = bytes | memoryview
Read = Callable[[int], Bytes]  # returns fewer bytes than asked only at the end of the data


class TrailingDataError(CorruptDataError):
    """Valid streams are followed by something that is not a stream."""


class NewerFormatError(CorruptDataError):
    """The data looks valid, but only a later release can read it."""


def flat_bytes(view: memoryview) -> memoryview:
    """Any buffer as a flat view of bytes. It is copied only if it is not contiguous."""
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


class Kind(IntEnum):
    """What a stream's integers stand for."""

    BYTES = 0
    TEXT = 1
    ARRAY = 2
    TOKENS = 3


CONTENTS = {
    Kind.BYTES: "bytes",
    Kind.TEXT: "a string",
    Kind.ARRAY: "an array",
    Kind.TOKENS: "a list of tokens",
}
_WIDTHS = {Kind.BYTES: (1,), Kind.TEXT: (1, 2, 4), Kind.ARRAY: (1, 2, 4, 8), Kind.TOKENS: (1, 2, 4)}


class Header(NamedTuple):
    """The start of a stream. `width` is the number of bytes in each of its integers."""

    kind: Kind
    width: int
    version: int = VERSION

    def pack(self) -> bytes:
        """The header's bytes."""
        return _core.pack_header(self)

    def checksum(self, payload: list[Bytes], key: int) -> bytes:
        """The checksum of a payload that is given as a list of pieces."""
        return _core.checksum(self, payload, key)

    def seal(self, number: int, tag: int, symbols: int, payload: list[Bytes]) -> list[Bytes]:
        """Frame a payload as [head, *pieces, checksum], without copying it."""
        head, key = _core.pack_head(self, number, tag, symbols, sum(map(len, payload)))
        return [head, *payload, self.checksum(payload, key)]


HEADERS = [
    Header(kind, width, version)
    for version in CHECKSUM_BYTES
    for kind, widths in _WIDTHS.items()
    for width in widths
]


class Place(NamedTuple):
    """Where record `number` of a stream is expected. With no header, where a new stream is."""

    offset: int
    header: Header | None = None
    number: int = 0


class Head(NamedTuple):
    """The validated head of a record, and the record's offset in the file."""

    header: Header
    number: int
    offset: int
    tag: int
    symbols: int
    size: int
    key: int

    @property
    def payload_end(self) -> int:
        """Where the checksum starts."""
        return self.offset + HEAD_BYTES + self.size

    @property
    def following(self) -> Place:
        """The place of whatever follows this record."""
        end = self.payload_end + CHECKSUM_BYTES[self.header.version]
        return Place(end) if self.tag == END else Place(end, self.header, self.number + 1)

    def record(self, payload: Bytes, checksum: Bytes) -> "Record":
        """Combine the head with the rest of its record."""
        return Record(self.header, self.tag, self.symbols, self.offset, payload, self.key, checksum)


class Record(NamedTuple):
    """A record whose head has been checked. `offset` is its place in the file, for messages."""

    header: Header
    tag: int
    symbols: int
    offset: int
    unchecked_payload: Bytes
    key: int
    checksum: Bytes

    @property
    def is_block(self) -> bool:
        """Whether it holds integers, of the data or of the description."""
        return self.tag in (DATA, DESCRIPTION)

    @property
    def width(self) -> int:
        """The size in bytes of one of its integers."""
        return self.header.width if self.tag == DATA else 1

    @property
    def decoded_bytes(self) -> int:
        """The size in bytes of the decoded block, or 0 if the record is not a block."""
        return self.symbols * self.width if self.is_block else 0

    @property
    def is_intact(self) -> bool:
        """Whether the payload passes its checksum."""
        return self.checksum == self.header.checksum([self.unchecked_payload], self.key)

    def payload(self) -> Bytes:
        """Verify the checksum and return the payload. The decoding thread calls this."""
        if not self.is_intact:
            raise CorruptDataError(f"the record at byte {self.offset} fails its checksum")
        return self.unchecked_payload


_SUMMARIES = {END: "end mark", MARK: "mark", INDEX: "index"}


@dataclass(slots=True)
class Walk:
    """A cursor over the records of one or more streams. It checks all but the blocks' payloads.

    For each record, call `head`, and then `take` to read the rest or `pass_over` to skip it.
    """

    start: int = 0  # the offset of the current stream, or of the next
    stream: tuple[Header, _core.Ledger] | None = None  # None between streams

    @property
    def offset(self) -> int:
        """Where the next head is, or the next header."""
        return self.start + (self.stream[1].offset if self.stream else 0)

    def copy(self) -> "Walk":
        """An independent cursor at the same place."""
        return Walk(self.start, self.stream and (self.stream[0], self.stream[1].copy()))

    def head(self, read: Read) -> Head | None:
        """Read the next head, or return None at the end. The cursor stays before that record."""
        if self.stream is None:
            if not (first := bytes(read(HEADER_BYTES))) and self.start > 0:
                return None
            header = parse_header(first, self.start)
            self.stream = header, _core.Ledger(header)
        (header, ledger), offset = self.stream, self.offset
        stored = _exactly(read, HEAD_BYTES, offset, "the head of a record")
        return parse_head(stored, header, ledger.records, offset, follows_data=ledger.position > 0)

    def take(self, head: Head, read: Read) -> Record:
        """Read the rest of the record."""
        assert self.stream
        payload = _exactly(read, head.size, head.offset + HEAD_BYTES, "a record")
        checksum = _exactly(
            read, CHECKSUM_BYTES[head.header.version], head.payload_end, "a checksum"
        )
        record, ledger = head.record(payload, checksum), self.stream[1]
        if not (record.is_block or ledger.agrees_with(head.tag, head.symbols, record.payload())):
            raise CorruptDataError(
                f"the {_SUMMARIES[head.tag]} at byte {head.offset} does not match the blocks"
            )
        self._enter(head, record.checksum)
        return record

    def pass_over(self, head: Head, read: Read) -> None:
        """Skip a record. The caller must already have moved the file past its payload."""
        size = CHECKSUM_BYTES[head.header.version]
        if len(checksum := read(size)) < size:
            raise CorruptDataError(f"the data is cut off in the record at byte {head.offset}")
        self._enter(head, checksum)

    def _enter(self, head: Head, checksum: Bytes) -> None:
        assert self.stream
        self.stream[1].enter(head.tag, head.symbols, head.size, checksum)
        if head.tag == END:
            self.start, self.stream = self.offset, None


def _exactly(read: Read, size: int, offset: int, what: str) -> Bytes:
    data = read(size)
    if len(data) < size:
        raise CorruptDataError(f"the data is cut off at byte {offset + len(data)}, in {what}")
    return data


def read_records(read: Read, walk: Walk | None = None) -> Iterator[Record]:
    """All the records of one or more streams, from the start or from where a walk stands."""
    walk = walk or Walk()
    while head := walk.head(read):
        yield walk.take(head, read)


def end_mark_bytes(version: int) -> int:
    """The size of an end mark, whose payload is a hash too."""
    return HEAD_BYTES + 2 * CHECKSUM_BYTES[version]


def ends_in_a_mark(file: IO[bytes], file_size: int) -> bool:
    """Whether a file's last bytes have the shape of an end mark."""
    for version, size in CHECKSUM_BYTES.items():
        file.seek(max(file_size - end_mark_bytes(version), 0))
        if len(stored := file.read(HEAD_BYTES)) == HEAD_BYTES:
            tag, _, found = _core.head_fields(stored)
            if (tag, found) == (END, size):
                return True
    return False


def parse_header(data: bytes, offset: int) -> Header:
    """Validate and parse a header. `offset` is its place in the file, for error messages."""
    if not MAGIC.startswith(data[: len(MAGIC)]):
        if offset:
            raise TrailingDataError(
                f"what follows the end mark, at byte {offset}, is not prefixcode data"
            )
        raise CorruptDataError("this is not prefixcode data")
    if len(data) < HEADER_BYTES:
        raise CorruptDataError(f"the data is cut off at byte {offset + len(data)}, in a header")
    version, kind, width = data[len(MAGIC) :]
    if version > VERSION:
        raise NewerFormatError(
            f"the data has format version {version}, newer than the {VERSION} that this release "
            "reads; upgrade prefixcode, unless the data is damaged"
        )
    if version == 0 or kind >= len(Kind) or width not in _WIDTHS[Kind(kind)]:
        raise CorruptDataError(f"the header at byte {offset} is damaged")
    return Header(Kind(kind), width, version)


def parse_head(
    stored: Bytes, header: Header, number: int, offset: int, *, follows_data: bool = False
) -> Head:
    """Validate and parse the head of record `number` of a stream."""
    if (key := _core.checked_key(header, number, stored)) is None:
        raise CorruptDataError(f"the record at byte {offset} is damaged or out of order")
    tag, symbols, size = _core.head_fields(stored)
    if tag == DESCRIPTION:
        is_allowed = header.kind in (Kind.ARRAY, Kind.TOKENS) and not follows_data
    elif tag in (DATA, END):
        is_allowed = True
    else:
        is_allowed = header.version >= _core.FIRST_WITH_MARKS
        if is_allowed and tag not in _SKIPPABLE:
            raise NewerFormatError(
                f"the record at byte {offset} has the tag {chr(tag)!a}, which this release does "
                "not know; upgrade prefixcode"
            )
    if not (is_allowed and _core.head_is_in_range(header, stored)):
        raise CorruptDataError(f"the record at byte {offset} has an invalid tag or size")
    return Head(header, number, offset, tag, symbols, size, key)


def enter(ledger: _core.Ledger, record: list[Bytes]) -> list[Bytes]:
    """Add a sealed record to its stream's ledger, and return the record."""
    ledger.enter(*_core.head_fields(record[0]), record[-1])
    return record
