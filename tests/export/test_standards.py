"""Our tables in other people's decoders: zlib, Pillow and a C compiler."""

import io
import os
import struct
import subprocess
import zlib
from collections import Counter

import numpy as np
import oracle
import pytest
from PIL import Image
from samples import INF, weight_lists

import prefixcode as pc

FIBONACCI = [round(1.618034**k / 5**0.5) for k in range(1, 23)]


def deflate_block(message, literals, distances):
    """One final dynamic block, as RFC 1951 lays it out."""

    def number(value, width):
        return f"{value:0{width}b}"[::-1]

    all_lengths = [*literals.lengths.tolist(), *distances.lengths.tolist()]
    table = pc.build_deflate(dict.fromkeys(range(19), 0) | Counter(all_lengths), max_length=7)
    order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]
    bits = "1" + number(2, 2) + number(len(literals.lengths) - 257, 5)
    bits += number(len(distances.lengths) - 1, 5) + number(15, 4)
    bits += "".join(number(table.lengths[k], 3) for k in order)
    bits += table.encode(all_lengths).to01() + literals.encode([*message, 256]).to01()
    return int(bits[::-1], 2).to_bytes(len(bits) // 8 + 1, "little")


@pytest.mark.parametrize("objective", ["huffman", "minimax", "campbell:-0.5", "campbell:-2"])
@pytest.mark.parametrize("counts", [FIBONACCI, [1], []], ids=["deep", "one byte", "empty"])
def test_zlib_inflates_our_lengths(objective, counts):
    message = bytes(np.repeat(np.arange(len(counts), dtype=np.uint8) + 65, counts))
    literals = pc.build_deflate({256: 1} | pc.count(message), objective)
    assert oracle.kraft(literals.lengths) == 1
    assert pc.from_deflate(literals.lengths) == literals
    assert zlib.decompress(deflate_block(message, literals, pc.build_deflate([1])), -15) == message


def test_deflate_import():
    assert dict(pc.from_deflate([0, 1])) == {1: "0"}
    for lengths, message in (([1, 2], "complete"), ([2], "complete"), ([1, 16], "15 bits")):
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.from_deflate(lengths)


@pytest.mark.parametrize("b", [-0.9, 0, INF])
@pytest.mark.parametrize("d", [-2, -0.5, -0.1, 0, 1, 1e6, INF])
@pytest.mark.parametrize("limit", [3, 16])
def test_jpeg_is_optimal_under_both_rules(b, d, limit):
    for weights in weight_lists((b, d), 5, (1, 5)):
        code = pc.build_jpeg(weights, pc.Objective(b, d), max_length=limit)
        assert oracle.kraft(code.lengths) < 1
        assert code.lengths.max() <= limit
        score = oracle.scorer(weights, b, d)
        best = min(score(lengths[1:]) for lengths in oracle.all_codes(len(weights) + 1, 2, limit))
        assert oracle.close(score(code.lengths), best), weights


def test_jpeg_tables():
    assert pc.to_jpeg(pc.build_jpeg([1] * 256)).bits[7:9] == [255, 1]
    luminance_dc = pc.from_jpeg([0, 1, 5, 1, 1, 1, 1, 1, 1] + [0] * 7, range(12))  # T.81, table K.3
    assert (luminance_dc[0], luminance_dc[5], luminance_dc[11]) == ("00", "110", "111111110")
    shuffled = ([0, 3] + [0] * 14, [5, 1, 3])
    assert pc.to_jpeg(pc.from_jpeg(*shuffled)) == shuffled
    for table, message in (
        (([2] + [0] * 15, [1, 2]), "all ones"),
        (([1] + [0] * 15, [1, 2]), "HUFFVAL has 2"),
        (([0, 2] + [0] * 14, [1, 1]), "more than once"),
    ):
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.from_jpeg(*table)
    with pytest.raises(pc.PrefixCodeError, match="cannot express"):
        pc.to_jpeg(pc.Code.from_codewords(["10", "00"]))


def test_pillow_opens_a_jpeg_with_our_tables():
    greys = [128, 129, 131, 127, 135, 119, 151, 87, 215, 215]
    steps = np.diff([128, *greys]).tolist()
    dc = pc.build_jpeg({size: 4**size for size in range(12)})
    ac = pc.build_jpeg(
        [3**k for k in range(22)]
    )  # its symbol 0 ends a block, and has the longest word
    assert ac.lengths[0] == 16
    bits = ""
    for step in steps:
        size = abs(step).bit_length()
        bits += (
            dc[size]
            + (f"{step if step > 0 else step + 2**size - 1:0{size}b}" if size else "")
            + ac[0]
        )
    bits += "1" * (-len(bits) % 8)

    def segment(marker, payload):
        return struct.pack(">BBH", 0xFF, marker, len(payload) + 2) + payload

    parts = [b"\xff\xd8", segment(0xDB, bytes([0] + [8] * 64))]
    parts.append(segment(0xC0, struct.pack(">BHHB3B", 8, 8, 8 * len(greys), 1, 1, 0x11, 0)))
    for kind, code in ((0x00, dc), (0x10, ac)):
        table = pc.to_jpeg(code)
        parts.append(segment(0xC4, bytes([kind, *table.bits, *table.huffval])))
    scan = int(bits, 2).to_bytes(len(bits) // 8).replace(b"\xff", b"\xff\0")
    parts += [segment(0xDA, bytes([1, 1, 0, 0, 63, 0])), scan, b"\xff\xd9"]
    assert np.asarray(Image.open(io.BytesIO(b"".join(parts))))[0, ::8].tolist() == greys


PROGRAM = """
#include <stdio.h>
#include "code.h"
static int next_bit(void *unused) { int c = getchar(); (void)unused; return c < 0 ? -1 : c - '0'; }
int main(void) {
    long i;
    while ((i = my_decode(next_bit, 0)) >= 0)
        printf("%ld %d %llu\\n", i, my_lengths[i], (unsigned long long)my_codewords[i]);
    return 0;
}
"""
HOSTILE = dict(
    zip(["*/", "\\", "/*", "??/", '"', "\n#error", "é", b"\0", (1, "*/")], FIBONACCI, strict=False)
)


@pytest.mark.parametrize(
    ("code", "bit_order", "language"),
    [
        (pc.build(HOSTILE), "msb", "c99"),
        (pc.build(HOSTILE), "lsb", "c++17"),
        (pc.Code.from_codewords({"a": "00", "b": "010", "c": "10", "d": "111"}), "lsb", "c99"),
        (pc.build(range(65, 0, -1), "campbell:-2"), "msb", "c99"),
        (pc.build([5]), "msb", "c99"),
        (pc.from_deflate([0]), "lsb", "c99"),
    ],
)
def test_a_c_program_decodes_with_the_header(code, bit_order, language, tmp_path):
    (tmp_path / "code.h").write_text(pc.to_c(code, "my", bit_order=bit_order), encoding="ascii")
    (tmp_path / "main.c").write_text(PROGRAM)
    flags = [
        "-x",
        language[:-2],
        f"-std={language}",
        "-Wall",
        "-Wextra",
        "-Wpedantic",
        "-Wconversion",
    ]
    subprocess.run(
        [os.environ.get("CC", "cc"), *flags, "-Werror", "main.c"], cwd=tmp_path, check=True
    )
    bits = "".join(code.values())
    output = subprocess.check_output([tmp_path / "a.out"], input=bits, text=True)
    step = 1 if bit_order == "msb" else -1
    expected = [f"{i} {len(word)} {int(word[::step], 2)}" for i, word in enumerate(code.values())]
    assert output.splitlines() == expected


def test_c_header_refusals():
    for arguments, message in (
        ((pc.build([1, 1]), "a b"), "identifier"),
        ((pc.build([1, 1], radix=3),), "binary"),
        ((pc.Code.from_lengths([65]),), "64 bits"),
    ):
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.to_c(*arguments)
