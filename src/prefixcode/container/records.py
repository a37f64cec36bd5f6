"""The container's outer layer: a header, checksummed records and an end mark.

docs/container.md is the specification.
"""

import struct
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import IO, NamedTuple

from xxhash import xxh3_64

from .. import _core
from ..errors import CorruptDataError

MAGIC, VERSION = b"\x89PFX", 3
DESCRIPTION, DATA, END = b"DBE"
MAX_PAYLOAD_BYTES, MAX_BLOCK_SYMBOLS = 2**26, 2**22

HEADER_BYTES = len(MAGIC) + 3
_HEAD, _U32, _U64 = struct.Struct("<BII"), struct.Struct("<I"), struct.Struct("<Q")
HEAD_BYTES = _HEAD.size + _U32.size
CHECKSUM_BYTES = {1: 8, 2: 4, 3: 4}  # by version

Bytes = bytes | memoryview


class TrailingDataError(CorruptDataError):
    """Whole streams are followed by something else."""


def flat_bytes(view: memoryview) -> memoryview:
    """Any buffer as one row of bytes, copied only if it has to be."""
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


class _Crc:
    """CRC-32C, with the methods of xxhash's hashes."""

    def __init__(self, seed: int) -> None:
        self._value = seed

    def update(self, data: Bytes) -> None:
        self._value = _core.crc32c(data, self._value)

    def intdigest(self) -> int:
        return self._value


class Header(NamedTuple):
    """The start of a stream. `width` is the number of bytes in each of its integers."""

    kind: Kind
    width: int
    version: int = VERSION

    def pack(self) -> bytes:
        """As stored."""
        return MAGIC + bytes([self.version, self.kind, self.width])

    def new_hash(self, seed: int = 0) -> "_Crc | xxh3_64":
        """The hash of this version."""
        return xxh3_64(seed=seed) if self.version == 1 else _Crc(seed)

    def stored(self, hashed: "_Crc | xxh3_64") -> bytes:
        """A hash as a checksum."""
        return hashed.intdigest().to_bytes(CHECKSUM_BYTES[self.version], "little")

    def checksum(self, payload: list[Bytes], key: int) -> bytes:
        """Of a payload in pieces."""
        hashed = self.new_hash(key)
        for piece in payload:
            hashed.update(piece)
        return self.stored(hashed)

    def key(self, number: int, head: Bytes) -> int:
        """The hash that ties a record's head to this header and to its place in the stream."""
        hashed = self.new_hash()
        hashed.update(self.pack() + _U64.pack(number) + head)
        return hashed.intdigest()

    def seal(self, number: int, tag: int, symbols: int, payload: list[Bytes]) -> list[Bytes]:
        """A record in pieces, which saves copying the payload. The last piece is the checksum."""
        head = _HEAD.pack(tag, symbols, sum(map(len, payload)))
        key = self.key(number, head)
        return [head + _U32.pack(key % 2**32), *payload, self.checksum(payload, key)]


HEADERS = [
    Header(kind, width, version)
    for version in CHECKSUM_BYTES
    for kind, widths in _WIDTHS.items()
    for width in widths
]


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
    def width(self) -> int:
        """The size of one of its integers."""
        return self.header.width if self.tag == DATA else 1

    @property
    def decoded_bytes(self) -> int:
        """The size of them all."""
        return self.symbols * self.width

    @property
    def is_intact(self) -> bool:
        """Whether the payload passes its checksum."""
        return self.checksum == self.header.checksum([self.unchecked_payload], self.key)

    def payload(self) -> Bytes:
        """The payload, checked by the thread that is about to decode it."""
        if not self.is_intact:
            raise CorruptDataError(f"the record at byte {self.offset} fails its checksum")
        return self.unchecked_payload


# Is asked about a block of data, given its header, count and size. If it agrees to leave the block
# out, it has moved the input past the payload.
Skipper = Callable[[Header, int, int], bool]


def read_records(
    read: Callable[[int], Bytes], skips: Skipper | None = None, *, with_skipped: bool = False
) -> Iterator[Record]:
    """The records of one or more streams, end marks included. `read` is short only at the end.

    `with_skipped` also gives the records that `skips` leaves out, with an empty payload.
    """
    offset = 0

    def take(size: int, what: str) -> Bytes:
        nonlocal offset
        data = read(size)
        offset += len(data)
        if len(data) < size:
            raise CorruptDataError(f"the data is cut off at byte {offset}, in {what}")
        return data

    while (start := bytes(read(HEADER_BYTES))) or offset == 0:
        header = parse_header(start, offset)
        offset += len(start)
        checksums, number, tag = header.new_hash(), 0, DESCRIPTION
        while tag != END:
            place, head = offset, take(HEAD_BYTES, "the head of a record")
            tag, symbols, size, key = parse_head(head, header, number, tag, place)
            is_skipped = bool(skips and tag == DATA and skips(header, symbols, size))
            offset += is_skipped * size
            payload = b"" if is_skipped else take(size, "a record")
            checksum = take(CHECKSUM_BYTES[header.version], "a checksum")
            record = Record(header, tag, symbols, place, payload, key, checksum)
            if tag == END and record.payload() != header.stored(checksums):
                raise CorruptDataError(f"the end mark at byte {place} does not match the blocks")
            checksums.update(checksum)
            number += 1
            if with_skipped or not is_skipped:
                yield record


def ends_in_a_mark(file: IO[bytes], file_size: int) -> bool:
    """Whether a file's last bytes have the shape of an end mark."""
    for size in CHECKSUM_BYTES.values():
        file.seek(max(file_size - HEAD_BYTES - 2 * size, 0))
        if file.read(_HEAD.size) == _HEAD.pack(END, 0, size):
            return True
    return False


def parse_header(data: bytes, offset: int) -> Header:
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
        raise CorruptDataError(
            f"the data has format version {version}, newer than the {VERSION} that this release "
            "reads; upgrade prefixcode, unless the data is damaged"
        )
    if version == 0 or kind >= len(Kind) or width not in _WIDTHS[Kind(kind)]:
        raise CorruptDataError(f"the header at byte {offset} is damaged")
    return Header(Kind(kind), width, version)


def parse_head(
    head: Bytes, header: Header, number: int, previous_tag: int, place: int
) -> tuple[int, int, int, int]:
    """A record's tag, count of integers, size of payload, and key."""
    key = header.key(number, head[: _HEAD.size])
    if head[_HEAD.size :] != _U32.pack(key % 2**32):
        raise CorruptDataError(f"the record at byte {place} is damaged or out of order")
    tag, symbols, size = _HEAD.unpack_from(head)
    may_describe = previous_tag == DESCRIPTION and header.kind in (Kind.ARRAY, Kind.TOKENS)
    is_known = tag in (DATA, END) or (tag == DESCRIPTION and may_describe)
    is_sized = symbols == 0 if tag == END else 0 < symbols <= MAX_BLOCK_SYMBOLS
    if not (is_known and is_sized and size <= MAX_PAYLOAD_BYTES):
        raise CorruptDataError(f"the record at byte {place} has an invalid tag or size")
    return tag, symbols, size, key


class Ledger:
    """Keeps count of the records that are written, for the end mark."""

    def __init__(self, header: Header) -> None:
        self._header, self._checksums, self._records = header, header.new_hash(), 0

    def enter(self, record: list[Bytes]) -> list[Bytes]:
        """Note the next record, and hand it back."""
        self._checksums.update(record[-1])
        self._records += 1
        return record

    def end_mark(self) -> list[Bytes]:
        """The last record."""
        return self._header.seal(self._records, END, 0, [self._header.stored(self._checksums)])
