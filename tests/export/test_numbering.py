"""One conversion from symbols to the numbers of a table, wherever it is asked for."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import prefixcode as pc

ENTRANCES = [
    pc.build_jpeg,
    pc.build_deflate,
    pc.from_deflate,
    lambda lengths: pc.to_jpeg(pc.Code.from_lengths(dict.fromkeys(lengths, 2))),
]


@pytest.mark.parametrize(
    "symbols",
    [
        ["17", "1", "240"],
        ["0x11", "0X01", "0xf0"],
        [" 17", 1, "0xF0"],
        ["17.0", "+1", "240"],
        np.array([17, 1, 240], np.uint8),
        [17.0, 1.0, np.float32(240)],
    ],
)
def test_numbers_take_their_own_places(symbols, caplog):
    weights = dict(zip(symbols, [50, 30, 2], strict=True))
    code = pc.build_jpeg(weights)
    assert [code[symbol] for symbol in weights] == ["0", "10", "110"]
    assert pc.to_jpeg(code).huffval == [17, 1, 240]
    assert pc.to_jpeg(pc.Code.from_codewords({s: code[s] for s in weights})) == pc.to_jpeg(code)
    deflate = pc.build_deflate(weights | {256: 1})
    assert deflate.lengths[[17, 1, 240, 256]].tolist() == [1, 2, 3, 3]
    assert not caplog.messages


@pytest.mark.parametrize("text", ["17,50\n1,30\n240,2\n", "0x11,50\n0x01,30\n0xF0,2\n"])
def test_library_and_command_agree(cli, text):
    table = pc.to_jpeg(pc.build_jpeg(pc.read_weights(io.StringIO(text))))
    assert table.huffval == [17, 1, 240]
    assert cli.json("build", "-", "--for", "jpeg", stdin=text)["jpeg"] == table._asdict()


@pytest.mark.parametrize("entrance", ENTRANCES)
@pytest.mark.parametrize(
    ("symbols", "message"),
    [
        (["97", "EOB"], "mix numbers, such as '97', with names, such as 'EOB'"),
        (["00", "F0"], "mix numbers"),
        (["a", 1], "mix numbers"),
        (["1", "0x01"], "'1' and '0x01' are both 1"),
        (["-1", "0"], "whole number from 0"),
        (["99999999999", "0"], "whole number from 0"),
        ([True, False], "True has no number"),
    ],
)
def test_refusals(entrance, symbols, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        entrance(dict.fromkeys(symbols, 1))


@pytest.mark.parametrize("entrance", ENTRANCES)
@pytest.mark.parametrize(
    ("symbols", "remark"),
    [(["up", "down"], "by position"), (["7", "z"], "by position"), (["01", "11"], "as decimal")],
)
def test_what_is_assumed_is_said(entrance, symbols, remark, caplog):
    entrance(dict.fromkeys(symbols, 1))
    assert [(r.name, remark in r.message) for r in caplog.records] == [("prefixcode", True)]


def test_names_keep_their_codewords_and_positions():
    assert dict(pc.build_deflate({"b": 1, "a": 1})) == {"b": "0", "a": "1"}
    assert pc.build_deflate(dict.fromkeys([*range(256), "EOB"], 1)).symbols[256] == "EOB"


def test_pillow_reads_a_table_from_hexadecimal_symbols():
    image, original = Image.new("L", (8, 8), 128), io.BytesIO()
    image.save(original, "JPEG")
    head = original.getvalue().partition(b"\xff\xc4")[0]
    dc, ac = pc.build_jpeg({"0": 1}), pc.build_jpeg({"0x01": 50, "0x00": 30, "0xF0": 1})
    tables = [pc.to_jpeg(dc), pc.to_jpeg(ac)]
    payload = b"".join(bytes([16 * k, *t.bits, *t.huffval]) for k, t in enumerate(tables))
    bits = (dc["0"] + ac["0x00"]).ljust(8, "1")
    scan = b"\xff\xda\0\x08" + bytes([1, 1, 0, 0, 63, 0, int(bits, 2)]) + b"\xff\xd9"
    ours = head + b"\xff\xc4" + (len(payload) + 2).to_bytes(2) + payload + scan
    assert Image.open(io.BytesIO(ours)).tobytes() == image.tobytes()


@pytest.mark.parametrize("kind", [np.uint8, np.int64])
def test_numpy_integers_index_a_c_header(kind):
    assert pc.to_c(pc.build({kind(255): 5, kind(2): 3})) == pc.to_c(pc.build({255: 5, 2: 3}))


@pytest.mark.parametrize(
    ("symbols", "is_noted"),
    [
        (["17", "1"], True),
        ([True, False], True),
        ([70_000, 1], True),
        ([-1, 1], True),
        (["0", "1"], False),
        (["7", "z"], False),
        (["up", "down"], False),
    ],
)
def test_a_c_header_says_when_numbers_are_not_their_indices(symbols, is_noted, caplog):
    header = pc.to_c(pc.build(dict.fromkeys(symbols, 1)))
    assert "the symbol's position" in header
    assert "prefixcode_lengths[2]" in header
    assert ["by position" in text for text in caplog.messages] == [True] * is_noted


def test_analyze_matches_symbols_by_number(cli):
    Path("dht.json").write_text(json.dumps({"bits": [1, 1] + [0] * 14, "huffval": [17, 1]}))
    Path("lengths.csv").write_text("symbol,length\n0x01,2\n0x11,1\n")
    for weights in ("0x11=5,0x01=3", "17=5,1=3"):
        for file in ("dht.json", "lengths.csv"):
            report = cli.json("analyze", "--weights", weights, "--code", file, "--for", "jpeg")
            assert report["report"]["total_length"] == 11
