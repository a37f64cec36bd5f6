"""Codes in the user's own digits."""

import json
import pickle
import random
from pathlib import Path

import pytest
from bitarray import bitarray

import prefixcode as pc
from prefixcode.export import codebook

GOLDEN = Path(__file__).parents[1] / "golden/codebook-2-digits.json"
WEIGHTS = {"a": 8, "b": 4, "c": 3, "d": 2, "e": 2, "z": 0}
ASCII = "".join(map(chr, range(33, 127)))
HAN = "".join(map(chr, range(0x4E00, 0x4F00)))


@pytest.mark.parametrize("digits", ["ACGT", ".-", "10", '"\\', "éß", "←🙂x", ASCII, HAN], ids=len)
def test_the_code_is_the_plain_one_respelled(digits, tmp_path):
    rng = random.Random(1)
    weights = {f"s{i}": rng.randrange(1, 999) for i in range(300)}
    code, plain = pc.build(weights, digits=digits), pc.build(weights, radix=len(digits))
    assert (code.digits, code.radix, plain.digits) == (digits, len(digits), None)
    words = {s: "".join(digits[int(value)] for value in plain.encode([s])) for s in weights}
    assert dict(code) == dict(code.items()) == words

    given = pc.Code.from_codewords(words, digits=digits)
    listed = pc.Code.from_lengths({s: len(word) for s, word in words.items()}, digits=digits)
    pc.save(code, tmp_path / "code.json")
    copies = [given, listed, pc.load(tmp_path / "code.json")]
    message = rng.choices(list(weights), k=200)
    for copy in copies + pickle.loads(pickle.dumps(copies)):
        assert (copy, hash(copy), copy.digits) == (code, hash(code), digits)
        text = copy.encode(message)
        assert text == "".join(map(words.get, message))
        assert (copy.decode(text), copy.decode(text, count=3)) == (message, message[:3])
    assert (code.encode([]), code.decode("")) == ("", [])
    assert pc.analyze(weights, words, digits=digits) == pc.analyze(weights, plain)
    nodes = pc.code_tree(weights, digits=digits, canonical=True)["nodes"]
    assert {node["symbol"]: node["codeword"] for node in nodes if "symbol" in node} == words


def test_codes_in_other_digits_differ():
    codes = [pc.build(WEIGHTS, digits=digits) for digits in (None, "01", "10", ".-")]
    assert [codes.count(code) for code in codes] == [1, 1, 1, 1]


def test_digits_are_shown_as_text():
    code = pc.Code.from_codewords({"x": "<b>", "y": bitarray("01") * 2}, digits="b><")
    assert repr(code) == "Code({'x': '<b>', 'y': 'b>b>'}, digits='b><')"
    assert "<code>&lt;b&gt;</code>" in code._repr_html_()


def test_a_code_without_digits_pickles_with_the_first_releases_arguments():
    assert pc.build(WEIGHTS).__reduce__()[1][2:] == (2, "canonical")
    assert pc.Code.from_codewords(["1"]).__reduce__()[1][1:] == (["1"], 2)


@pytest.mark.parametrize("make", [pc.build, pc.code_tree, pc.Code.from_lengths])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"digits": ""}, "2 to 256 characters"),
        ({"digits": "A"}, "2 to 256 characters"),
        ({"digits": HAN + "x"}, "2 to 256 characters"),
        ({"digits": 4}, "must be a string"),
        ({"digits": ["A", "C"]}, "must be a string"),
        ({"digits": "ACGA"}, "'A' more than once"),
        ({"digits": ". "}, "U.0020 .* white space"),
        ({"digits": "a\x1b"}, "U.001B .* control"),
        ({"digits": "ae\u0301"}, "U.0301 .* combining mark"),
        ({"digits": "a\udcff"}, "surrogate"),
        ({"digits": "ACGT", "radix": 2}, "radix 4, not 2"),
    ],
)
def test_bad_digits(make, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        make([1, 1], **options)


@pytest.mark.parametrize(
    ("words", "digits", "message"),
    [
        (["A", "C0"], "AC", "'C0'.* of the digits 'AC'"),
        (["A", ""], "AC", "non-empty"),
        (["A", b"C"], "AC", "non-empty string"),
        ([".-", "."], ".-", "'.' of symbol 1 is a prefix of the codeword '.-'"),
        (["A", "CA", "T"], None, "use digits='ACT'"),
    ],
)
def test_bad_codewords(words, digits, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.Code.from_codewords(words, digits=digits)


def test_bad_text():
    code = pc.Code.from_codewords({"a": ".", "b": "-."}, digits=".-")
    for text, message in [
        ("..\n", r"digit 2 is '\\n'"),
        (".🙂", "digit 1 is '🙂'"),
        (".-", "digit 1 .* cut off"),
        ("--", "no codeword matches at digit 0"),
    ]:
        with pytest.raises(pc.CorruptDataError, match=message):
            code.decode(text)
    with pytest.raises(pc.PrefixCodeError, match="decodes text, not bytes"):
        code.decode(b"..", count=2)


def test_analyze_refuses_digits_that_are_not_the_codes():
    with pytest.raises(pc.PrefixCodeError, match="has the digits 'ab', not 'xy'"):
        pc.analyze(WEIGHTS, pc.build(WEIGHTS, digits="ab"), digits="xy")
    with pytest.raises(pc.PrefixCodeError, match="has radix 2, not 3"):
        pc.analyze(WEIGHTS, pc.build(WEIGHTS), digits="xyz")


@pytest.mark.parametrize("digits", [".-", "10"])
def test_formats_of_bits_take_the_first_digit_for_0(digits):
    lengths = {0: 1, 1: 2, 2: 3}
    code, plain = pc.Code.from_lengths(lengths, digits=digits), pc.Code.from_lengths(lengths)
    assert (pc.to_c(code), pc.to_jpeg(code)) == (pc.to_c(plain), pc.to_jpeg(plain))
    assert pc.compress(b"\0\1\2" * 99, code=code) == pc.compress(b"\0\1\2" * 99, code=plain)


def test_formats_of_bits_refuse_more_digits():
    code = pc.build([1, 1, 1], digits="ACGT")
    for use in (pc.to_c, pc.to_jpeg, lambda code: pc.compress(b"\0", code=code)):
        with pytest.raises(pc.PrefixCodeError, match="needs a binary"):
            use(code)


def test_only_a_codebook_with_digits_is_version_2(tmp_path):
    path = tmp_path / "code.json"
    code = pc.Code.from_codewords({"x": "→", "y": 'T"', "z": None}, digits='T"→')
    pc.save(code, path)
    assert (path.read_text(), pc.load(GOLDEN)) == (GOLDEN.read_text(), code)
    pc.save(pc.build(WEIGHTS), path)
    document = json.loads(path.read_text())
    assert (document["version"], "digits" in document) == (1, False)
    path.write_text(json.dumps(document | {"digits": "ab"}))  # an unknown key, in version 1
    assert pc.load(path) == pc.build(WEIGHTS)


def test_a_codebook_without_codewords_keeps_its_digits(tmp_path, monkeypatch):
    monkeypatch.setattr(codebook, "_MAX_REDUNDANT_DIGITS", 0)
    code = pc.build(WEIGHTS, alphabetic=True, digits="-.")
    pc.save(code, tmp_path / "code.json")
    assert pc.load(tmp_path / "code.json") == code


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"radix": 4}, "radix 3, not 4"),
        ({"digits": "TTA"}, "more than once"),
        ({"digits": "ABC"}, "of the digits 'ABC'"),
        ({"version": 1}, "digits of radix 3$"),
    ],
)
def test_bad_codebooks(change, message, tmp_path):
    (tmp_path / "bad.json").write_text(json.dumps(json.loads(GOLDEN.read_text()) | change))
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.load(tmp_path / "bad.json")
