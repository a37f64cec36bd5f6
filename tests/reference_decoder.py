"""A decoder written from docs/container.md alone, for reading and not for speed."""

import io
import json

from xxhash import xxh3_64_intdigest as xxh3


def integer(file, size):
    data = file.read(size)
    assert len(data) == size
    return int.from_bytes(data, "little")


def varint(file):
    byte = integer(file, 1)
    return byte if byte < 128 else byte - 128 + 128 * varint(file)


def bits_of(file):
    while True:
        yield from f"{integer(file, 1):08b}"


def golomb(bits, order):
    digits = order
    while next(bits) == "0":
        digits += 1
    return int("1" + "".join(next(bits) for _ in range(digits)), 2) - 2**order


def table(file):
    entries, order = varint(file), integer(file, 1)
    bits, value, length, pairs = bits_of(file), -1, 0, []
    for _ in range(entries):
        value += golomb(bits, order) + 1
        change = golomb(bits, 0)
        length += -(change + 1) // 2 if change % 2 else change // 2
        pairs.append((length, value))
    words, word, previous = {}, 0, 0
    for length, value in sorted(pairs):
        word <<= length - previous
        words[f"{word:0{length}b}"] = value
        word, previous = word + 1, length
    return words


def segment(file, width):
    count, mode = varint(file), integer(file, 1)
    if mode == 0:
        return [integer(file, width) for _ in range(count)]
    if mode == 1:
        return [integer(file, width)] * count
    words, values = table(file), []
    sizes = [varint(file) for _ in range(integer(file, 1))]
    for k, size in enumerate(sizes, 1):
        bits, word = bits_of(io.BytesIO(file.read(size))), ""
        while len(values) < count * k // len(sizes):
            word += next(bits)
            if word in words:
                values.append(words[word])
                word = ""
    return values


def block(payload, count, width):
    file, values = io.BytesIO(payload), []
    check = integer(file, 4)
    while len(values) < count:
        values += segment(file, width)
    assert check == xxh3(b"".join(value.to_bytes(width, "little") for value in values)) % 2**32
    return values


def decode(blob):
    """The kind, the description and the integers of one stream."""
    file = io.BytesIO(blob)
    header = file.read(7)
    assert header[:5] == b"\x89PFX\x01"
    kind, width = header[5:]
    description, values, checksums = [], [], b""
    while True:
        head = file.read(9)
        key = xxh3(header + (len(checksums) // 8).to_bytes(8, "little") + head)
        assert integer(file, 4) == key % 2**32
        tag, count, size = head[:1], *(int.from_bytes(head[i : i + 4], "little") for i in (1, 5))
        payload, checksum = file.read(size), integer(file, 8)
        assert checksum == xxh3(payload, key)
        if tag == b"E":
            assert int.from_bytes(payload, "little") == xxh3(checksums)
            return kind, json.loads(bytes(description) or "null"), values
        if tag == b"D":
            description += block(payload, count, 1)
        else:
            values += block(payload, count, width)
        checksums += checksum.to_bytes(8, "little")
