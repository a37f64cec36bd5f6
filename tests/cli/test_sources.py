"""Several FILEs, and --combine."""

import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

import prefixcode as pc

LANGUAGES = Path(__file__).parents[2] / "examples/languages.csv"
TWO = {"x": {"a": 1, "b": 7, "c": 3}, "y": {"a": 9, "b": 2, "c": 0}}
TABLE = "s,x,y\na,1,9\nb,7,2\nc,3,0\n"


def write(**files):
    for name, text in files.items():
        Path(name).write_text(text, "utf-8")
    return list(files)


def test_ten_languages(cli):
    codes = cli.json("compare", LANGUAGES, "--combine", "worst")["codes"]
    keys = ("max_redundancy", "worst_mean_redundancy", "average_mean_redundancy")
    assert {code["name"]: [round(code[key], 2) for key in keys] for code in codes} == {
        "huffman (sum)": [3.92, 1.72, 0.54],
        "huffman (equal)": [3.84, 2.25, 0.51],
        "minimax (worst)": [1.87, 0.98, 0.92],
    }


@pytest.mark.parametrize("command", ["compare", "build"])
def test_tables_fit_80_columns(cli, command):
    assert max(map(len, cli(command, LANGUAGES, "--combine", "equal").splitlines())) <= 80


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        "rank,letter,x,y,total\n1,a,1,9,10\n2,b,7,2,9\n3,c,3,0,3\n",
        '{"x": {"a": 1, "b": 7, "c": 3}, "y": {"a": 9, "b": 2}}',
    ],
)
def test_one_table_of_sources(cli, table):
    result = cli.json("compare", "-", "--combine", "worst", stdin=table)
    assert result == pc.compare(TWO, combine="worst")


def test_a_source_in_each_row(cli):
    table = "language,a,b,c,d\nx,1,7,3,2\ny,9,2,0,5\n"
    result = cli.json("compare", "-", "--combine", "worst", stdin=table)
    assert result == pc.compare({"x": [1, 7, 3, 2], "y": [9, 2, 0, 5]}, combine="worst")


def test_files_agree_with_the_library(cli):
    files = write(x="a 1\nb 7\nc 3\n", y='{"b": 2, "a": 9}')
    assert cli.json("compare", *files) == pc.compare(TWO, combine="worst")
    assert "added up" in cli.result("build", *files).stderr
    cli("build", *files, "--combine", "worst", "--objective", "minimax", "-o", "code.json")
    code = pc.load("code.json")
    assert code == pc.build(pc.combine_sources(TWO, "worst"), "minimax")
    report = cli.json("analyze", *files, "--combine", "equal", "--code", "code.json")["report"]
    assert report["sources"] == pc.analyze(TWO, code, combine="equal").sources


def test_other_objectives_follow_combine(cli):
    result = cli.json("compare", "-", "--combine", "equal", "--objective", "fano", stdin=TABLE)
    assert [code["name"] for code in result["codes"]][2:] == ["minimax (worst)", "fano (equal)"]


@pytest.mark.parametrize(
    "command",
    ["sweep", "map --max-samples 4", "tree", "buffer --arrivals poisson --arrival-rate 1"],
)
def test_every_command_takes_sources(cli, command):
    words = command.split() + ["--channel-rate", "4"] * command.startswith("buffer")
    pooled = cli(*words, "--weights", "a=10,b=9,c=3")
    assert cli(*words, "-", "--combine", "sum", stdin=TABLE) == pooled


def test_data_under_a_standard(cli):
    files = write(x="zzzzzzzb", y="aab")
    result = cli.json("build", *files, "--count", "bytes", "--combine", "worst", "--for", "deflate")
    lengths = result["deflate"]["lengths"]
    means = [sum(lengths[b] for b in data) / len(data) for data in (b"zzzzzzzb", b"aab")]
    assert [s["mean_length"] for s in result["report"]["sources"]] == pytest.approx(means)


def test_no_source_is_dropped_for_being_sparse_or_beside_a_named_one(cli):
    table = "s,count,y\na,1,9\nb,7,2\nc,3,0\n"
    assert len(cli.json("build", "-", "--combine", "sum", stdin=table)["report"]["sources"]) == 2
    error = cli.error("build", "-", "--combine", "sum", stdin="s,x,y\na,1,9\nb,7,\nc,3,\n")
    assert "source 'y': line 3, symbol 'b': the weight is empty; write 0" in error


@pytest.mark.parametrize(
    "table",
    [
        "symbol,de,fr,es,it,nl\na,1,2,3,9,4\nb,5,4,1,1,4\nc,9,9,2,2,4\n",
        "de,fr,it\n5,1,4\n3,9,4\n8,8,1\n7,7,7\n",
        "60,25,10,4,1\n50,30,12,6,2\n1,4,10,25,60\n",
        "[[60,25,10,4,1],[50,30,12,6,2],[1,4,10,25,60]]",
    ],
)
def test_each_offered_option_gives_several_sources(cli, table):
    command = ("build", "-", "--combine", "sum")
    for option in cli.error(*command, stdin=table).partition("; use ")[2].split(" or "):
        assert len(cli.json(*command, *shlex.split(option), stdin=table)["report"]["sources"]) > 1


def test_refusals(cli):
    write(text="symbol,n\n65,1\n66,2\n", typed="{65: 4, 67: 1}", zero="a,0\nb,0\n", both=TABLE)
    assert "--combine sum, equal, worst or balanced" in cli.error("build", "both")
    assert "--combine" not in cli.error("build", "both", "text")
    assert "--integer-symbols" in cli.error("build", "text", "typed")
    assert len(cli.json("build", "text", "typed", "--integer-symbols")["symbols"]) == 3
    assert "zero: all" in cli.error("build", "text", "zero", "--for=deflate", "--table=distance")
    assert "only one" in cli.error("build", "-", "-")
    assert "needs FILEs" in cli.error("build", "--weights", "1,2", "--combine", "sum")
    assert "needs several" in cli.error("compare", "text", "-o", "one.svg")
    assert "share no symbol" in cli.result("build", "text", "-", stdin="a,1\nb,2\n").stderr


def test_names_stay_text(cli):
    table = TABLE.replace("x,y", "$x^$<b>,\x1b[2J")
    for command in ("compare", "build"):
        text = cli(command, "-", "--combine", "worst", stdin=table)
        assert "$x^$<b>" in text and "\\x1b[2J" in text
    cli("compare", "-", "--combine", "worst", "-o", "sources.svg", stdin=table)
    drawn = set(ElementTree.parse("sources.svg").getroot().itertext())
    assert {"$x^$<b>", "\\x1b[2J", "huffman (sum)", "minimax (worst)"} <= drawn


def test_a_total_of_only_some_sources_is_asked_about(cli):
    Path("t.csv").write_text("sym,a,b\nx,1,9\ny,7,1\nz,3,1\nTotal,11,4\n")
    assert "but not of all" in cli.error("build", "t.csv", "--combine", "worst")
    assert "Total" not in cli("build", "t.csv", "--combine", "worst", "--total", "--format", "csv")
