"""prefixcode tree, on a saved code."""

import json
import re
from pathlib import Path

import pytest

import prefixcode as pc
from prefixcode.bits.codewords import digit_list

GOLDEN = sorted((Path(__file__).parents[1] / "golden").glob("codebook-*.json"))
WEIGHTS = ["--weights", "a=40,b=1/3,=c=9,d=0,e=2.5,f=3,g=1"]


def paths(tree):
    """The words that the branches spell, which must be those that the leaves state."""
    names, words = digit_list(tree["radix"], tree.get("digits")), {}
    stack = [(len(tree["nodes"]) - 1, "")]
    while stack:
        index, word = stack.pop()
        node = tree["nodes"][index]
        for digit, child in zip(node.get("branches", range(256)), node.get("children", ())):  # noqa: B905
            stack.append((child, word + names[digit]))
        if "symbol" in node:
            assert node["codeword"] == word
            words[index] = word
    return [words[index] for index in sorted(words)]


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize(
    "options",
    [
        "--objective minimax",
        "--alphabetic",
        "--min-length 4",
        "--radix 3",
        "--radix 40",
        "--digits=-.+",
    ],
)
def test_the_saved_code_is_drawn_with_its_weights(options, suffix, cli):
    book = cli.json("build", *WEIGHTS, *options.split())
    rows = [row for row in book["symbols"] if row["length"]]
    cli("build", *WEIGHTS, *options.split(), "-o", name := f"code.{suffix}")
    tree = cli.json("tree", name)
    assert paths(tree) == [row["codeword"] for row in rows]
    leaves = [(node["symbol"], node["label"]) for node in tree["nodes"] if "symbol" in node]
    assert leaves == [(row["symbol"], str(row["weight"])) for row in rows]
    assert tree["nodes"][-1]["label"] == "335/6"
    if suffix == "json":
        assert (tree["radix"], tree.get("digits")) == (book["radix"], book.get("digits"))
        assert tree["objective"] == book["report"]["objective"]
    assert cli.json("tree", "-", "--canonical", stdin=Path(name).read_bytes()) == tree


@pytest.mark.parametrize("path", GOLDEN, ids=lambda path: path.stem)
def test_codebooks_of_every_version_with_no_weights(path, cli):
    words = list(pc.load(path).values())
    tree = cli.json("tree", path)
    assert paths(tree) == words
    assert {node["weight"] for node in tree["nodes"]} == {None}
    assert sorted(re.findall(r" → (\S+)$", cli("tree", path), re.MULTILINE)) == sorted(words)


def test_an_incomplete_code_in_every_format(cli):
    pc.save(pc.Code.from_codewords({"x": "11", "y": "001"}), "code.json")
    assert cli("tree", "code.json").splitlines()[:6] == [
        "•",
        "├0 •",
        "│ └0 •",
        "│   └1 •  y → 001",
        "└1 •",
        "  └1 •  x → 11",
    ]
    dot = cli("tree", "code.json", "--format", "dot")
    assert re.findall(r'-> n\d \[label="(.)"', dot) == list("00111")
    assert "y → 001" in cli("tree", "code.json", "--format", "svg")


def test_a_very_long_codeword_is_folded(cli):
    pc.save(pc.Code.from_lengths([1, 5000]), "code.json")
    lines = cli("tree", "code.json", "--max-leaves", 2).splitlines()
    assert len(lines) < 40 and "(1 symbol)" in lines[-3]


@pytest.mark.parametrize("name", ["code.json", "code.csv"])
def test_an_option_for_another_code_builds_it_and_says_so(name, cli):
    cli("build", *WEIGHTS, "--min-length", 4, "-o", name)
    for option in ("--objective=huffman", "--max-length=3", "--radix=3", "--digits=ab"):
        result = cli.result("tree", "-", option, stdin=Path(name).read_bytes())
        assert result.stdout == cli("tree", *WEIGHTS, option)
        assert f"leave out {option.partition('=')[0]} to draw the saved one" in result.stderr
    assert cli("tree", name, "--radix", 2) == cli("tree", name)
    pc.save(pc.build([2, 1, 1]), "bare.json")
    assert "no weights to build another" in cli.error("tree", "bare.json", "--max-length", 2)


def test_the_digits_of_csv_can_be_given(cli):
    cli("build", *WEIGHTS, "--digits", "TGCA", "-o", "code.csv")
    assert "assumed the digits 'ACGT'" in cli.result("tree", "code.csv").stderr
    tree = cli.json("tree", "code.csv", "--digits", "TGCA")
    assert (tree["digits"], tree["caption"][:9]) == ("TGCA", "The saved")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,2,1,1\nb,1,2,0\n", "leading zeros"),
        ("a,2,1,1\nb,1,2,10\n", "not a prefix code"),
        ("a,2,1,1\nb,1,1\n", "row 3 has 3 cells"),
    ],
)
def test_a_broken_csv_is_refused_with_advice_that_works(rows, message, cli):
    Path("code.csv").write_text("symbol,weight,length,codeword\n" + rows)
    assert re.search(f"code.csv: .*{message}.*--objective huffman", cli.error("tree", "code.csv"))
    assert "a → " in cli("tree", "code.csv", "--objective", "huffman")


def test_bad_and_missing_weights_in_a_codebook(cli):
    book = cli.json("build", "--weights", "a=2,b=1")
    for weight in (-1, "many", [], True):
        book["symbols"][1]["weight"] = weight
        assert "'b' has the weight" in cli.error("tree", "-", stdin=json.dumps(book))
    del book["symbols"][1]["weight"]
    assert "'b' has no weight" in cli.result("tree", "-", stdin=json.dumps(book)).stderr
