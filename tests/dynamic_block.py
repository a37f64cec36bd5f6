"""A dynamic block of DEFLATE, written from RFC 1951 with no help from the package."""

import zlib

ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]
PLAIN = [4] * 16 + [0] * 3  # a code-length table that can send any length
ONLY_END = [1] + [0] * 255 + [1]


def words(lengths):
    """The canonical words, by symbol."""
    result, value = {}, 0
    for length in range(1, 17):
        for symbol in (s for s, n in enumerate(lengths) if n == length):
            result[symbol] = f"{value:0{length}b}"
            value += 1
        value *= 2
    return result


def inflate(literals=ONLY_END, distances=(0,), code_lengths=PLAIN, body=None):
    """What zlib makes of three tables of lengths and the bits after them."""

    def number(value, width):
        assert 0 <= value < 2**width, "the header cannot hold this"
        return f"{value:0{width}b}"[::-1]

    bits = "1" + number(2, 2) + number(len(literals) - 257, 5) + number(len(distances) - 1, 5)
    bits += number(15, 4) + "".join(number(code_lengths[k], 3) for k in ORDER)
    bits += "".join(map(words(code_lengths).__getitem__, [*literals, *distances]))
    bits += words(literals).get(256, "") if body is None else body
    return zlib.decompress(int(bits[::-1], 2).to_bytes(len(bits) // 8 + 9, "little"), -15)
