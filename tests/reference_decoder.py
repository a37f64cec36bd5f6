"""A decoder written from docs/container.md alone, for reading and not for speed."""

import io
import json

from reference_blocks import block_1, block_2, block_3, crc32c, integer
from xxhash import xxh3_64_intdigest as xxh3

VERSIONS = {1: (xxh3, 8, block_1), 2: (crc32c, 4, block_2), 3: (crc32c, 4, block_3)}


def decode(blob):
    """The kind, the description and the integers of one stream."""
    file = io.BytesIO(blob)
    header = file.read(7)
    assert header[:4] == b"\x89PFX"
    hashed, hash_bytes, block = VERSIONS[header[4]]
    kind, width = header[5:]
    description, values, checksums = [], [], b""
    while True:
        head = file.read(9)
        key = hashed(header + (len(checksums) // hash_bytes).to_bytes(8, "little") + head)
        assert integer(file, 4) == key % 2**32
        tag, count, size = head[:1], *(int.from_bytes(head[i : i + 4], "little") for i in (1, 5))
        payload, checksum = file.read(size), integer(file, hash_bytes)
        assert checksum == hashed(payload, key)
        if tag == b"E":
            assert int.from_bytes(payload, "little") == hashed(checksums)
            return kind, json.loads(bytes(description) or "null"), values
        if tag == b"D":
            description += block(payload, count, 1)
        else:
            values += block(payload, count, width)
        checksums += checksum.to_bytes(hash_bytes, "little")
