"""A decoder of blocks written from docs/container-blocks.md alone, for clarity, not speed."""

import io
from itertools import accumulate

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


def block_1(payload, count, width):
    file, values = io.BytesIO(payload), []
    check = integer(file, 4)
    while len(values) < count:
        values += segment(file, width)
    assert check == xxh3(b"".join(value.to_bytes(width, "little") for value in values)) % 2**32
    return values


def crc32c(data, seed=0):
    state = seed ^ 0xFFFFFFFF
    for byte in data:
        state ^= byte
        for _ in range(8):
            state = state >> 1 ^ (state & 1) * 0x82F63B78
    return state ^ 0xFFFFFFFF


def low_bits_of(file):
    while True:
        yield from f"{integer(file, 1):08b}"[::-1]


def field(bits, size):
    return sum(int(next(bits)) << k for k in range(size))


def unfolded(number):
    return -(number + 1) // 2 if number % 2 else number // 2


def byte_lengths(file):
    entries, bits, byte, length, lengths = integer(file, 1) + 1, low_bits_of(file), -1, 0, {}

    def number():
        zeros = 0
        while next(bits) == "0":
            zeros += 1
        return field(bits, zeros) + 2**zeros - 1

    for _ in range(entries):
        byte += number() + 1
        lengths[byte] = length = length + unfolded(number())
    return lengths


def tree(lengths):
    """A node is a list of two nodes, or of one group."""
    groups = []
    for length in set(lengths.values()):
        left = bytes(byte for byte in lengths if lengths[byte] == length)
        while left:
            g = min(4, len(left).bit_length() - 1)
            groups.append((length - g, -g, left[: 2**g]))
            left = left[2**g :]
    root = []
    level, depth = [root], 0
    while level:
        here, below = sorted(group for group in groups if group[0] == depth), []
        for k, node in enumerate(level):
            node += [here[k][2]] if k < len(here) else [[], []]
            below += node if len(node) == 2 else []
        level, depth = below, depth + 1
    return root


def chunk(file, node, count):
    bits = low_bits_of(file)
    if len(node) == 1:
        return [node[0][field(bits, len(node[0]).bit_length() - 1)] for _ in range(count)]
    sides = [field(bits, 1) for _ in range(count)]
    children = [iter(chunk(file, node[side], sides.count(side))) for side in (0, 1)]
    return [next(children[side]) for side in sides]


def plane(file, size):
    values = []
    while len(values) < size:
        count, mode = varint(file), integer(file, 1)
        if mode < 2:
            values += file.read(1) * count if mode else file.read(count)
            continue
        root = tree(byte_lengths(file))
        for start in range(0, count, 32768):
            values += chunk(file, root, min(32768, count - start))
    return values


def fields(file, size):
    width, lead, rotation = file.read(3)
    count, rest = divmod(size - lead, width)
    data, last = bytearray(file.read(lead)), file.read(rest)
    for *low, second, top in zip(*[plane(file, count) for _ in range(width)], strict=True):
        pair = second + 256 * top
        data += bytes(low) + ((pair * 0x10001 >> rotation) % 2**16).to_bytes(2, "little")
    return data + last


def integers(file, count, width):
    (k, is_folded), base, values = divmod(integer(file, 1), 2), integer(file, width), []
    buckets, bits = plane(file, count), low_bits_of(file)
    for bucket in buckets:
        extra = max(bucket >> k, 1) - 1
        offset = (bucket - extra * 2**k) * 2**extra + field(bits, extra)
        values.append((base + (unfolded(offset) if is_folded else offset)) % 256**width)
    return values


def dictionary(file, count, width):
    size = varint(file)
    values, classes = list(accumulate(integers(file, size, width))), plane(file, size)
    ranked = sorted(range(size), key=lambda i: -classes[i])
    return [values[ranked[rank]] % 256**width for rank in integers(file, count, 4)]


def numbers(file, count, width, highest):
    data = parts(file, count * width, width, highest)
    return [int.from_bytes(data[i : i + width], "little") for i in range(0, len(data), width)]


def sparse(file, count, width):
    values, others, place = [integer(file, width)] * count, varint(file), -1
    for gap, value in zip(
        numbers(file, others, 4, 3), numbers(file, others, width, 3), strict=True
    ):
        place += gap + 1
        values[place] = value
    return values


def differences(file, count, width):
    strides = [varint(file) for _ in range(integer(file, 1))]
    values = numbers(file, count, width, 4)
    for stride in strides:
        for i in range(stride, count):
            values[i] = (values[i] + values[i - stride]) % 256**width
    return values


def float_order(file, count, width):
    top = 256**width // 2
    return [x ^ top - 1 if x >= top else x for x in numbers(file, count, width, 5)]


def value_table(file, count, width):
    size = varint(file)
    values = numbers(file, size, width, 6)
    return [
        values[i] for i in numbers(file, count, 1 if size <= 2**8 else 2 if size <= 2**16 else 4, 6)
    ]


def swapped(file, count, width):
    return [int.from_bytes(x.to_bytes(width), "little") for x in numbers(file, count, width, 7)]


OF_NUMBERS = [integers, dictionary, sparse, differences, float_order, value_table, swapped]


def parts(file, total, width, highest, beside=None):
    data = bytearray()
    while len(data) < total:
        size, layout = varint(file), integer(file, 1)
        assert layout <= highest
        if layout < 2:
            data += bytes((plane, fields)[layout](file, size))
        elif layout == 10:
            data += span(file, beside[len(data) : len(data) + size])
        elif layout == 9:
            data += parts(file, size, integer(file, 1), 8)
        else:
            values = OF_NUMBERS[layout - 2](file, size // width, width)
            data += b"".join(value.to_bytes(width, "little") for value in values)
    return data


def block_2(payload, count, width, highest=3):
    values = numbers(file := io.BytesIO(payload), count, width, highest)
    assert not file.read()
    return values


def span(file, beside):
    width, are_floats, z, shift = file.read(4)
    top = 256**width // 2

    def in_order(x):
        return x ^ top - 1 if are_floats and x >= top else x

    olds = [int.from_bytes(beside[i : i + width], "little") for i in range(0, len(beside), width)]
    groups = [(old % top >> shift) % 256 for old in olds]
    of_group = {g: iter(numbers(file, groups.count(g), width, 4)) for g in sorted(set(groups))}
    sums = [
        ((in_order(old) >> z) + next(of_group[g])) << z for old, g in zip(olds, groups, strict=True)
    ]
    return b"".join((in_order(x % 256**width) >> z << z).to_bytes(width, "little") for x in sums)


def referring(payload, count, width, base):
    file, beside, used = io.BytesIO(payload), bytearray(count * width), b""
    check, spans = integer(file, 4), integer(file, 4)
    file.read(integer(file, 1))
    for _ in range(spans):
        start, size, place = integer(file, 4), integer(file, 4), integer(file, 8)
        beside[start : start + size] = base[place : place + size]
        used += base[place : place + size]
    assert crc32c(used) == check
    data = parts(file, count * width, 1, 10, beside)
    assert not file.read()
    return [int.from_bytes(data[i : i + width], "little") for i in range(0, len(data), width)]


def block_3(payload, count, width, base=None):
    if payload[4] == 0:
        values = referring(payload[5:], count, width, base)
    else:
        values = block_2(payload[4:], count, width, 9)
    data = b"".join(value.to_bytes(width, "little") for value in values)
    assert crc32c(data) == int.from_bytes(payload[:4], "little")
    return values
