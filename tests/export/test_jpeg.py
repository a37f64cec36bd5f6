"""JPEG's tables, beside Pillow."""

import io
import struct

import numpy as np
import oracle
import pytest
from PIL import Image
from seeded import INF, weight_lists

import prefixcode as pc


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
    )  # its symbol 0 ends a block, and has the longest codeword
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
