"""--digits"""

import csv
import string
from pathlib import Path
from xml.etree import ElementTree

import pytest

import prefixcode as pc
from prefixcode.export.tree_text import as_text

WEIGHTS = ("--weights", "k=8,m=4,p=3,r=2")


@pytest.mark.parametrize(
    "digits", ["ACGT", ".-", "=+@", "'-", '",', "0b", "21", "←→", string.ascii_lowercase]
)
@pytest.mark.parametrize("name", ["code.csv", "code.json"])
def test_what_build_writes_is_read_back(cli, digits, name):
    cli("build", *WEIGHTS, "--digits", digits, "-o", name)
    report = cli.json("analyze", name, "--code", name, "--digits", digits)["report"]
    assert report == cli.json("build", *WEIGHTS, "--radix", len(digits))["report"]


def test_words_are_no_formulas(cli):
    rows = csv.reader(cli("build", *WEIGHTS, "--digits", "=-", "--format", "csv").splitlines())
    assert [row[3] for row in rows] == ["codeword", "'=", "'-=", "'--=", "'---"]


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("k,A\nm,CA\np,CG\nr,T\n", "ACGT"),
        ("symbol\tbits\nk\tA\nm\tCA\np\tCG\nr\tT\n", "ACGT"),
        ('{"k": "A", "m": "CA", "p": "CG", "r": "T"}', "ACGT"),
        ("symbol,weight,length,codeword\nk,8,1,.\nm,4,2,'-.\np,3,3,'--.\nr,2,3,'---\n", "-."),
        ("k,k\nm,mk\np,mp\nr,r\n", "kmpr"),
    ],
)
def test_a_table_in_other_digits_asks_for_them(cli, text, digits):
    Path("code").write_text(text)
    assert f"use --digits {digits}" in cli.error("analyze", *WEIGHTS, "--code", "code")
    assert "Kraft sum" in cli("analyze", *WEIGHTS, "--code", "code", "--digits", digits)


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        (".\n-.\n--.\n---\n", ".-"),
        ("k .\nm -.\np --.\nr ---\n", ".-"),
        ("k,1\nm,21\np,221\nr,222\n", "12"),
        ("k,1\nm,2\np,3\nr,3\n", ".-"),
        ("symbol,length\nk,1\nm,2\np,3\nr,3\n", "123"),
    ],
)
def test_words_and_lengths_are_told_apart(cli, text, digits):
    Path("code").write_text(text)
    result = cli.json("analyze", *WEIGHTS, "--code", "code", "--digits", digits)
    assert result["report"]["total_length"] == 31


def test_morse_is_not_prefix_free(cli):
    Path("code").write_text("k,.-\nm,--\np,.\n")
    assert "--digits" in cli.error("analyze", *WEIGHTS, "--code", "code")
    assert "not a prefix code" in cli.error("analyze", *WEIGHTS, "--code", "code", "--digits", ".-")


def test_a_comma_may_be_a_digit(cli):
    assert "(optimal)" in cli("analyze", *WEIGHTS, "--digits", ",.", "--codewords", ", ., .., ...")


def test_a_codebook_brings_its_digits(cli):
    pc.save(pc.Code.from_lengths([1, 2, 3, 3], digits=".-"), "code.json")
    command = ("analyze", "--weights", "8,4,3,2", "--code", "code.json")
    assert "(optimal)" in cli(*command)
    assert "(optimal)" in cli(*command, "--for", "deflate")
    assert "has the digits '.-', not 'ab'" in cli.error(*command, "--digits", "ab")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build --digits ACGT --radix 2", "radix 4, not 2"),
        ("tree --digits AA", "more than once"),
        ("build --digits .- --for deflate", "allows no --digits"),
        ("build --digits ACGT --format c", "needs a binary code"),
        ("analyze --codewords A,C,G,T", "use --digits ACGT"),
    ],
)
def test_refusals(cli, arguments, message):
    assert message in cli.error(*arguments.split(), *WEIGHTS)


def test_drawn_digits_stay_text(cli):
    assert 'r → """' in cli("tree", *WEIGHTS, "--digits", '\\"', "--canonical")
    dot = cli("tree", *WEIGHTS, "--digits", '\\"', "--format", "dot")
    assert r'[label="\\"]' in dot
    assert r'[label="\""]' in dot
    tree = pc.code_tree({"a": 2, "b": 1}, digits="←→")
    assert "b -> →" in as_text(tree, 8, ascii_only=True)
    pytest.importorskip("matplotlib")
    svg = cli("tree", *WEIGHTS, "--digits", "<$", "--canonical", "--format", "svg")
    assert {"<", "$", "p → $$<"} <= set(ElementTree.fromstring(svg).itertext())
