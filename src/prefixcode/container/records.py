"""The container's outer layer: a header, checksummed records and an end mark.

docs/container.md is the specification.
"""

import os
import struct
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NamedTuple

from xxhash import xxh3_64, xxh3_64_intdigest

from ..errors import CorruptDataError

MAGIC, VERSION = b"\x89PFX", 1
DESCRIPTION, DATA, END = b"DBE"
MAX_PAYLOAD_BYTES, MAX_BLOCK_SYMBOLS = 2**26, 2**22

_HEADER_BYTES = len(MAGIC) + 3
_HEAD, _U32, _U64 = struct.Struct("<BII"), struct.Struct("<I"), struct.Struct("<Q")
_HEAD_BYTES = _HEAD.size + _U32.size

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


_WIDTHS = {Kind.BYTES: (1,), Kind.TEXT: (1, 2, 4), Kind.ARRAY: (1, 2, 4, 8), Kind.TOKENS: (1, 2, 4)}


class Header(NamedTuple):
    """The start of a stream. `width` is the number of bytes in each of its integers."""

    kind: Kind
    width: int

    def pack(self) -> bytes:
        """As stored."""
        return MAGIC + bytes([VERSION, self.kind, self.width])

    def key(self, number: int, head: Bytes) -> int:
        """The hash that ties a record's head to this header and to its place in the stream."""
        return xxh3_64_intdigest(self.pack() + _U64.pack(number) + head)

    def seal(self, number: int, tag: int, symbols: int, payload: list[Bytes]) -> list[Bytes]:
        """A record in pieces, which saves copying the payload. The last piece is the checksum."""
        head = _HEAD.pack(tag, symbols, sum(map(len, payload)))
        key = self.key(number, head)
        checksum = xxh3_64(seed=key)
        for piece in payload:
            checksum.update(piece)
        return [head + _U32.pack(key % 2**32), *payload, _U64.pack(checksum.intdigest())]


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

    def payload(self) -> Bytes:
        """The payload, checked by the thread that is about to decode it."""
        if self.checksum != _U64.pack(xxh3_64_intdigest(self.unchecked_payload, self.key)):
            raise CorruptDataError(f"the record at byte {self.offset} fails its checksum")
        return self.unchecked_payload


def read_records(read: Callable[[int], Bytes]) -> Iterator[Record]:
    """The records of one or more streams, end marks included. `read` is short only at the end."""
    offset = 0

    def take(size: int, what: str) -> Bytes:
        nonlocal offset
        data = read(size)
        offset += len(data)
        if len(data) < size:
            raise CorruptDataError(f"the data is cut off at byte {offset}, in {what}")
        return data

    while (start := bytes(read(_HEADER_BYTES))) or offset == 0:
        header = _parse_header(start, offset)
        offset += len(start)
        checksums, number, tag = xxh3_64(), 0, DESCRIPTION
        while tag != END:
            place, head = offset, take(_HEAD_BYTES, "the head of a record")
            tag, symbols, size, key = _parse_head(head, header, number, tag, place)
            payload, checksum = take(size, "a record"), take(_U64.size, "a checksum")
            record = Record(header, tag, symbols, place, payload, key, checksum)
            if tag == END and record.payload() != _U64.pack(checksums.intdigest()):
                raise CorruptDataError(f"the end mark at byte {place} does not match the blocks")
            checksums.update(checksum)
            number += 1
            yield record


def read_heads(descriptor: int, file_size: int) -> Iterator[tuple[int, int]]:
    """The tag and the end of each record that a file has room for. No payload is read."""
    offset = 0
    while offset < file_size:
        header = _parse_header(os.pread(descriptor, _HEADER_BYTES, offset), offset)
        offset, number, tag = offset + _HEADER_BYTES, 0, DESCRIPTION
        while tag != END:
            head = os.pread(descriptor, _HEAD_BYTES, offset)
            tag, _, size, _ = _parse_head(head, header, number, tag, offset)
            offset, number = offset + _HEAD_BYTES + size + _U64.size, number + 1
            if offset > file_size:
                return
            yield tag, offset


def ends_in_a_mark(descriptor: int, file_size: int) -> bool:
    """Whether a file's last bytes have the shape of an end mark."""
    start = file_size - _HEAD_BYTES - 2 * _U64.size
    return os.pread(descriptor, _HEAD.size, start) == _HEAD.pack(END, 0, _U64.size)


def _parse_header(data: bytes, offset: int) -> Header:
    if not MAGIC.startswith(data[: len(MAGIC)]):
        if offset:
            raise TrailingDataError(
                f"what follows the end mark, at byte {offset}, is not prefixcode data"
            )
        raise CorruptDataError("this is not prefixcode data")
    if len(data) < _HEADER_BYTES:
        raise CorruptDataError(f"the data is cut off at byte {offset + len(data)}, in a header")
    version, kind, width = data[len(MAGIC) :]
    if version > VERSION:
        raise CorruptDataError(
            f"the data has format version {version}, newer than the {VERSION} that this release "
            "reads; upgrade prefixcode, unless the data is damaged"
        )
    if version == 0 or kind >= len(Kind) or width not in _WIDTHS[Kind(kind)]:
        raise CorruptDataError(f"the header at byte {offset} is damaged")
    return Header(Kind(kind), width)


def _parse_head(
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
        self._header, self._checksums, self._records = header, xxh3_64(), 0

    def enter(self, record: list[Bytes]) -> list[Bytes]:
        """Note the next record, and hand it back."""
        self._checksums.update(record[-1])
        self._records += 1
        return record

    def end_mark(self) -> list[Bytes]:
        """The last record."""
        return self._header.seal(self._records, END, 0, [_U64.pack(self._checksums.intdigest())])
