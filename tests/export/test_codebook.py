"""Saving and loading codes."""

import json
import pickle
from pathlib import Path

import pytest

import prefixcode as pc

GOLDEN = Path(__file__).parents[1] / "golden"
TYPED = [
    1,
    "1",
    b"1",
    (1, 2),
    1.5,
    None,
    ("a", (b"", False)),
    float("inf"),
    "\ud83d\ude00",
    2**80,
    "é\n",
]
CODES = {
    "typed": pc.Code.from_lengths(dict(zip(TYPED, [2, 3, 3, 4, 4, 0, 4, 4, 4, 4, 4], strict=True))),
    "alphabetic": pc.build({"a": 1, "b": 1, "c": 9}, alphabetic=True),
    "incomplete": pc.Code.from_codewords({"x": "11", "y": "0001"}),
    "radix-200": pc.Code.from_codewords({"x": "c7", "y": "00c7"}, radix=200),
}


@pytest.mark.parametrize("name", CODES)
def test_codebooks_keep_codewords_and_symbol_types(name, tmp_path):
    code = CODES[name]
    pc.save(code, tmp_path / "code.json")
    golden = pc.load(GOLDEN / f"codebook-1-{name}.json")
    for copy in (pc.load(tmp_path / "code.json"), golden, pickle.loads(pickle.dumps(code))):
        assert (dict(copy), repr(copy.symbols), copy.radix) == (
            dict(code),
            repr(code.symbols),
            code.radix,
        )


def test_a_failed_save_keeps_the_old_file(tmp_path):
    path = tmp_path / "code.json"
    path.write_text("old")
    with pytest.raises(pc.PrefixCodeError, match="cannot store the symbol"):
        pc.save(pc.build({object(): 1}), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("code.json", "old")]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "version 3, newer"),
        ({"format": "other"}, "not a codebook"),
        ({"radix": 1}, "radix"),
        ({"symbols": [{"symbol": 1, "length": 10**12}]}, "length of symbol 1"),
        ({"symbols": [{"symbol": 1, "length": 1}] * 2}, "more than once"),
        ({"symbols": [{"symbol": 1, "length": 2, "codeword": "0"}]}, "codeword of length 1"),
        ({"symbols": [{"symbol": {"bytes": "zz"}, "length": 1}]}, "is not a symbol"),
        (
            {
                "symbols": [{"symbol": s, "length": n} for s, n in enumerate([2, 1, 2])],
                "order": "ordered",
            },
            "no code",
        ),
    ],
)
def test_bad_codebooks(change, message, tmp_path):
    document = json.loads((GOLDEN / "codebook-1-incomplete.json").read_text())
    (tmp_path / "bad.json").write_text(json.dumps(document | change))
    with pytest.raises(pc.PrefixCodeError, match=f"bad.json: .*{message}"):
        pc.load(tmp_path / "bad.json")
