"""--length-bounds on build, analyze and tree."""

from pathlib import Path

import pytest
from dynamic_block import inflate

WEIGHTS = ("--weights", "a=20,b=17,c=6,d=3,e=2,EOB=1")


def lengths(cli, *arguments):
    rows = cli.json("build", *arguments)["symbols"]
    return {row["symbol"]: len(row["codeword"] or "") for row in rows}


def test_each_form_of_a_bound(cli):
    found = lengths(cli, *WEIGHTS, "--length-bounds", "EOB=..2, a=3.., b = 2, c=4..5,")
    assert found == {"a": 3, "b": 2, "c": 4, "d": 2, "e": 4, "EOB": 2}
    assert found == lengths(
        cli, *WEIGHTS, "--length-bounds", "EOB=..2,a=3..", "--length-bounds", "b=2,c=4..5"
    )


def test_numerals_and_ranges_match_integers_and_text(cli):
    bounds = ("--length-bounds", "2..900=..2,0x1=3..,3..3=2..")
    assert lengths(cli, "--weights", "9,8,1,1", *bounds) == {0: 2, 1: 3, 2: 2, 3: 2}
    assert lengths(cli, "--weights", "x=9,1=8,2=1,03=1", *bounds) == {
        "x": 2,
        "1": 3,
        "2": 2,
        "03": 2,
    }


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ('","', ","),
        (",", ","),
        ("' '", " "),
        ('"="', "="),
        ("=", "="),
        (r'"\n"', "\n"),
        (r'"\""', '"'),
        ('"', '"'),
        (r"'\\'", "\\"),
        (r'"\xe9"', "é"),
        (r'"\u00e9"', "é"),
        (".", "."),
    ],
)
def test_awkward_symbols(name, symbol, cli):
    Path("text").write_bytes(("a" * 50 + ', =\n"\\é.').encode())
    found = lengths(cli, "text", "--count", "chars", "--length-bounds", f"a=2..,{name}=1")
    assert found[symbol] == 1


def test_the_report_and_the_tree_keep_to_the_bounds(cli):
    arguments = ("--weights", "20,17,6,3,2,2,2,1,1,1", "--length-bounds", "9=..2")
    report = cli.json("build", *arguments, "--objective", "campbell:2")["report"]
    assert report["upper_bound"] is None
    assert report["huffman_mean_length"] == pytest.approx(154 / 55)
    report = cli.json("analyze", *arguments, "--lengths", "3,3,4,4,4,4,4,4,3,2")["report"]
    assert report["gap"] == pytest.approx((report["total_length"] - 154) / 55)
    nodes = cli.json("tree", *arguments)["nodes"]
    assert [len(node["codeword"]) for node in nodes if node.get("symbol") == 9] == [2]


def test_deflate(cli):
    Path("data").write_bytes(b"abracadabra" * 9 + bytes(range(40)))
    bounds = ("--length-bounds", "EOB=..3,97=4,0..31=..7,280..999=9")
    result = cli.json("build", "data", "--count", "bytes", "--for", "deflate", *bounds)
    table = result["deflate"]["lengths"]
    assert (table[256], table[97], max(table[:32])) == (3, 4, 7)
    assert inflate(table) == b""
    no_distances = ("--weights", "0,0", "--for", "deflate", "--table", "distance")
    assert cli.json("build", *no_distances, "--length-bounds", "0=2")["deflate"]["lengths"] == [0]


def test_the_rival_under_deflate_is_complete_too(cli):
    arguments = ("--weights", "9,5,4,4,4", "--length-bounds", "0=4..", "--for", "deflate")
    report = cli.json("build", *arguments, "--objective", "nath:1")["report"]
    assert report["huffman_mean_length"] == pytest.approx(77 / 26)


@pytest.mark.parametrize("standard", [(), ("--for", "deflate")])
def test_a_bound_on_a_weight_of_zero_gets_a_note(standard, cli):
    arguments = ("build", "--weights", "5,0,3,0", *standard, "--length-bounds")
    note = "Note: a zero-weight symbol gets no codeword, so the length bounds of 1 and 1 more have"
    assert note in cli.result(*arguments, "1=2,3=2").stderr
    assert cli.result(*arguments, "0..3=..2").stderr == ""


@pytest.mark.parametrize(
    ("bounds", "more", "message"),
    [
        ("", (), "cannot read ''; write each bound as in a=2, b=..12"),
        ("a=2,b", (), "cannot read 'b'"),
        ("a=..", (), "cannot read 'a=..'"),
        ("a=2-3,b=1", (), "cannot read 'a=2-3'"),
        ("a=2 3", (), "cannot read 'a=2 3'"),
        ("a=3..2", (), "the minimum length of symbol 'a', 3, is above its maximum, 2"),
        ("a=0", (), "the maximum length of symbol 'a' must be a whole number of at least 1"),
        ("5..2=3", (), "the range of symbols 5..2 runs backwards"),
        ("x=3", (), "the symbol 'x', which is not among the weights"),
        ("2..5=3", (), "the symbols 2..5, and none is among the weights"),
        ("9..12=3", ("--for", "deflate"), "the symbols 9..12, and none is among the weights"),
        ("a=..2,a=3..", (), "symbol 'a' ask for both at most 2 and at least 3"),
        ("a=1,e=1", (), "'a', 'e' (length 1) take 1, which leaves no room for the other 4"),
        ("a=2", ("--for", "jpeg"), "--for jpeg allows no --length-bounds"),
        ("a=2", ("--alphabetic",), "length bounds with an alphabetic code"),
    ],
)
def test_errors(bounds, more, message, cli):
    assert message in " ".join(
        cli.error("build", *WEIGHTS, "--length-bounds", bounds, *more).split()
    )


def test_a_character_among_bytes_is_told_its_number(cli):
    error = cli.error("build", "-", "--count", "bytes", "--length-bounds", "a=2", stdin="abc")
    assert "as a byte it is 97" in error


@pytest.mark.parametrize("standard", [(), ("--for", "deflate")])
@pytest.mark.parametrize(
    ("bounds", "advice"), [("a=2", "as a byte it is 97"), ("a..c=2", "only integers make a range")]
)
def test_a_letter_among_bytes_gets_advice(cli, tmp_path, standard, bounds, advice):
    (path := tmp_path / "text.txt").write_text("abracadabra")
    arguments = "--count", "bytes", "--length-bounds", bounds, *standard
    assert advice in cli.error("build", path, *arguments)
