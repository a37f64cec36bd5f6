"""A decoder written from docs/container.md alone, for reading and not for speed."""

import io
import json
import struct

from reference_blocks import block_1, block_2, block_3, crc32c, integer
from xxhash import xxh3_64_intdigest as xxh3

VERSIONS = {1: (xxh3, 8, block_1), 2: (crc32c, 4, block_2), 3: (crc32c, 4, block_3)}


def stream(file, base=None):
    """The kind, the description and the integers of the next stream."""
    start, header = file.tell(), file.read(7)
    assert header[:4] == b"\x89PFX"
    version, kind, width = header[4:]
    hashed, hash_bytes, block = VERSIONS[version]
    description, values, checksums, marks, index_offset = [], [], b"", b"", 0
    while True:
        offset, number, head = file.tell() - start, len(checksums) // hash_bytes, file.read(9)
        key = hashed(header + number.to_bytes(8, "little") + head)
        assert integer(file, 4) == key % 2**32
        tag, count, size = struct.unpack("<cII", head)
        payload, checksum = file.read(size), integer(file, hash_bytes)
        assert checksum == hashed(payload, key)
        assert version >= 3 or tag in b"DBE"
        if tag == b"E":
            way_back = offset - index_offset
            assert count == (way_back if version >= 3 and way_back < 2**32 else 0)
            assert payload == hashed(checksums).to_bytes(hash_bytes, "little")
            return kind, json.loads(bytes(description) or "null"), values
        if tag == b"D":
            description += block(payload, count, 1)
        elif tag == b"B" and base is not None:
            values += block(payload, count, width, base)
        elif tag == b"B":
            values += block(payload, count, width)
        elif tag == b"m":
            assert payload == struct.pack("<QQQI", len(values), offset, number, hashed(checksums))
            marks += payload
        elif tag == b"i":
            assert payload == offset.to_bytes(8, "little") + marks
            index_offset = offset
        else:
            assert tag.islower(), "only a later decoder can read this"
        checksums += checksum.to_bytes(hash_bytes, "little")


def streams(blob, base=None):
    """The same for each stream of a file."""
    file = io.BytesIO(blob)
    while file.tell() < len(blob):
        yield stream(file, base)


def decode(blob, base=None):
    """The same for a file of one stream."""
    (only,) = streams(blob, base)
    return only
