"""Code: its codewords, its checks and its habits as a mapping."""

import pickle

import pytest
from hpack.huffman_constants import REQUEST_CODES, REQUEST_CODES_LENGTH

import prefixcode as pc


def test_rfc_1951_examples():
    assert list(pc.Code.from_lengths([2, 1, 3, 3]).values()) == ["10", "0", "110", "111"]
    code = pc.Code.from_lengths(dict(zip("ABCDEFGH", [3, 3, 3, 3, 3, 2, 4, 4], strict=True)))
    assert " ".join(code.values()) == "010 011 100 101 110 00 1110 1111"


def test_hpack_table():
    code = pc.Code.from_lengths(REQUEST_CODES_LENGTH)
    assert [int(word, 2) for word in code.values()] == REQUEST_CODES


def test_is_an_immutable_mapping():
    code = pc.build({"a": 3, "z": 0, "b": 1})
    assert (len(code), "z" in code, code.get("z"), code) == (2, False, None, {"a": "0", "b": "1"})
    assert hash(code) == hash(pc.Code.from_codewords({"b": "1", "a": "0"}))
    assert code != pc.Code.from_codewords({"a": "1", "b": "0"})
    with pytest.raises(ValueError, match="WRITEABLE"):
        code.lengths.flags.writeable = True


@pytest.mark.parametrize(
    ("lengths", "message"),
    [
        ([1, 1, 1], "Kraft's inequality, as the sum of 2\\^-length is 1.5"),
        ([1, 1, 5000], "Kraft"),
        ([0, 0], "no codeword"),
        ([1, -1], "symbol 1"),
        ([1, 1.5], "whole number"),
        ([1, 10**12], "16777216"),
        ([1, 10**30], "16777216"),
    ],
)
def test_bad_lengths(lengths, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.Code.from_lengths(lengths)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (
            {"a": "011", "b": "1", "c": "01"},
            "'01' of symbol 'c' is a prefix of the codeword '011' of symbol 'a'",
        ),
        ({"a": "0", "b": "0"}, "'a' is the same as the codeword '0' of symbol 'b'"),
        ({"a": "02"}, "digits of radix 2"),
        ({"a": ""}, "non-empty"),
        ({"a": 1}, "string"),
    ],
)
def test_bad_codewords(words, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.Code.from_codewords(words)


def test_notebook_tables_show_symbols_as_text():
    code = pc.build({"<b>": 2, "\x1b": 1})
    assert "<code>&lt;b&gt;</code>" in code._repr_html_()
    assert "<code>\\x1b</code>" in code._repr_html_()
    assert "<code>1.000000 bits (optimal)</code>" in pc.analyze([2, 1], [1, 1])._repr_html_()


def test_deflates_empty_code_is_a_code_like_any_other(tmp_path):
    code = pc.from_deflate([0, 0])
    pc.save(code, tmp_path / "code.json")
    assert pc.load(tmp_path / "code.json") == code == pickle.loads(pickle.dumps(code))
    assert code.decode(code.encode([]), into=list) == []
    with pytest.raises(pc.PrefixCodeError, match="no codeword"):
        code.encode([0])
    with pytest.raises(pc.CorruptDataError, match="no codeword matches"):
        code.decode(bytes(99), count=1)


def test_the_radix_is_not_a_digit():
    assert pc.Code.from_codewords(["00", "27"], radix=40)[1] == "27"
    with pytest.raises(pc.PrefixCodeError, match="digits of radix 40"):
        pc.Code.from_codewords(["00", "28"], radix=40)


def test_the_same_codewords_in_another_radix_are_another_code():
    assert pc.Code.from_lengths([1, 1]) != pc.Code.from_lengths([1, 1], radix=3)
