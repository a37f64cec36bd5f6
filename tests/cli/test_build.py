"""prefixcode build, and the errors of build and analyze."""

import csv
import io
import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from systems import COMMAND, on_a_terminal, posix_only

import prefixcode as pc


def column(document, name):
    return [row[name] for row in document["symbols"]]


def test_build_prints_the_code_and_then_the_report(cli):
    lines = cli("build", "--weights", "a=8,b=4,c=3,d=2,e=2", "--objective", "minimax").splitlines()
    assert [line.split() for line in lines[:2]] == [
        ["symbol", "weight", "length", "codeword"],
        ["a", "8", "1", "0"],
    ]
    assert "largest redundancy             0.752072 bits (optimal)" in lines
    assert "probability of the worst case  0.210526" in lines


def test_json_is_a_codebook(cli):
    document = cli.json("build", "--weights", "0.8,0.8,0.7,0.1,0", "--objective", "dabr:-1,0")
    assert column(document, "length") == [2, 2, 2, 2, 0]
    assert column(document, "weight") == [0.8, 0.8, 0.7, 0.1, 0]
    assert document["report"]["redundancy"] == "-inf"
    cli("build", "--weights", "1,1,9", "--alphabetic", "-o", "code.json")
    assert dict(pc.load("code.json")) == {0: "00", 1: "01", 2: "1"}


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("bytes", {10: 1, 13: 1, 32: 1, 97: 1, 169: 2, 195: 2}),
        ("chars", {"\n": 1, "\r": 1, " ": 1, "a": 1, "é": 2}),
        ("words", {"é": 2, "a": 1}),
    ],
)
def test_counting_across_pieces(cli, unit, expected, monkeypatch):
    monkeypatch.setattr("prefixcode.tables.data_files._PIECE_BYTES", 1)
    document = cli.json("build", "-", "--count", unit, stdin="é a\r\né".encode())
    assert (
        dict(zip(column(document, "symbol"), column(document, "weight"), strict=True)) == expected
    )


def test_alphabet_keeps_unseen_symbols(cli):
    assert (
        len(cli.json("build", "-", "--count", "bytes", "--alphabet", "bytes", stdin="a")["symbols"])
        == 256
    )
    Path("known").write_text("x y z")
    document = cli.json("build", "-", "--count", "words", "--alphabet", "known", stdin="y y")
    assert column(document, "weight") == [1, 2, 1]


AWKWARD = [
    " ",
    "=1+1",
    "-",
    "+x",
    "@a",
    "'=x",
    "'",
    '"',
    ",",
    "a\nb",
    "\r",
    "\t",
    "",
    "007",
    "\0",
    " a",
    "total",
]


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_our_output_reads_back(cli, suffix):
    weights = dict(
        zip(AWKWARD, [Fraction(3, 19), Fraction(1234, 1000), 2**70, 0, *range(1, 14)], strict=True)
    )
    Path("in.json").write_text(
        json.dumps({symbol: str(w) for symbol, w in weights.items()} | {"=1+1": 1.234})
    )
    cli("build", "in.json", "-o", f"out.{suffix}")
    assert list(pc.read_weights(f"out.{suffix}").items()) == list(weights.items())
    assert cli.json("analyze", "in.json", "--code", f"out.{suffix}")["report"]["gap"] == 0


def test_csv_starts_no_formula(cli):
    text = cli("build", "-", "--format", "csv", stdin=json.dumps(dict.fromkeys(AWKWARD, 1)))
    cells = [row[0] for row in csv.reader(io.StringIO(text, newline=""))]
    assert len(cells) == len(AWKWARD) + 1
    assert not any(cell.startswith(("=", "+", "-", "@", "\t", "\r")) for cell in cells)


def test_standards(cli):
    table = "symbol,count\n7,5\n2,3\n"
    assert cli.json("build", "-", "--for", "deflate", stdin=table)["deflate"]["lengths"] == [
        0,
        0,
        1,
        0,
        0,
        0,
        0,
        1,
    ]
    jpeg = cli.json("build", "-", "--for", "jpeg", stdin=table)["jpeg"]
    assert jpeg == {"bits": [1, 1] + [0] * 14, "huffval": [7, 2]}
    Path("dht.json").write_text(json.dumps(jpeg))
    assert (
        cli.json("analyze", "-", "--code", "dht.json", "--for", "jpeg", stdin=table)["report"][
            "gap"
        ]
        == 0
    )
    assert (
        cli.json("build", "-", "--count", "bytes", "--for", "deflate", stdin="a")["deflate"][
            "lengths"
        ][256]
        == 1
    )
    assert "first bit of a codeword is the lowest" in cli(
        "build", "-", "--for", "deflate", "--format", "c", stdin=table
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build", "either FILE"),
        ("build missing.csv", "missing.csv: No such file"),
        ("build .", "Is a directory"),
        ("build --weights 1,-2", "weight 2 '-2' is negative"),
        ("build --weights 1,,2", "weight 2 is empty"),
        ("build --weights 1,nan", "not a finite number"),
        ("build --weights 0,0", "all the weights are 0"),
        ("build --weights 1e999999999,1", "more than 4000 digits"),
        ("build --weights 1,2 --objective dabr:-2,1", "b must be at least -1"),
        ("build --weights 1,2,3 --max-length 1", "the minimum that works is 2"),
        ("build --weights 1,2 -o no/such/file", "Error: no/such/file: "),
        ("build --weights a=1,a=2", "lists 'a' twice"),
        ("build --weights 1,2 --sheet 1", "options for reading a table"),
        ("analyze --weights 1,8,1 --lengths 2,1,2 --alphabetic", "no alphabetic code"),
        ("analyze --weights 1,2,3 --lengths 1,1,1", "Kraft"),
        (
            "analyze --weights 1,2 --codewords 0,01",
            "'0' of symbol 0 is a prefix of the codeword '01'",
        ),
        ("analyze --weights 1,2 --lengths 1,2,2", "2 weights but 3 lengths"),
    ],
)
def test_errors(cli, arguments, message):
    assert message in cli.error(*arguments.split())


def test_output_is_not_overwritten_unasked(cli):
    Path("table.csv").write_text("a,1\nb,2\n")
    assert "--force" in cli.error("build", "table.csv", "-o", "table.csv")
    assert Path("table.csv").read_text() == "a,1\nb,2\n"
    cli("build", "table.csv", "-o", "table.csv", "--force")
    assert Path("table.csv").read_text().startswith("symbol,weight")


@posix_only("pseudo-terminals")
def test_a_terminal_gets_a_short_table_with_no_control_characters(tmp_path):
    path = tmp_path / "table.json"
    path.write_text(
        json.dumps({"\x1b[2J": 1, " ": 1, "[red]": 1} | {f"s{k}": 1 for k in range(99)})
    )
    shown = on_a_terminal([*COMMAND, "build", path], env=os.environ | {"PYTHONUTF8": "1"})
    lines = shown.decode().splitlines()
    assert [line.split()[0] for line in lines[1:4]] == ["\\x1b[2J", "␣", "[red]"]
    assert len(lines) < 45
    assert b"102 symbols" in shown


def test_closed_pipe_and_ascii_terminal(tmp_path):
    path = tmp_path / "table.txt"
    path.write_text("".join(f"я{k} {k % 7 + 1}\n" for k in range(50_000)), encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "build", path], env=environment, **pipes) as process:
        assert b"\\u044f0" in process.stdout.read(200)
        process.stdout.close()
        (note,) = process.stderr.read().splitlines()
        assert note.startswith(b"Note: read 50,000 symbols")


@pytest.mark.parametrize("command", ["build", "compare", "sweep", "tree"])
def test_huge_fractions_and_typed_symbols_can_be_printed(cli, command):
    rows = [[{"bytes": "ff"}, f"1/{2**13000}"], [[1], f"1/{3**8000}"], [None, f"1/{7**4000}"]]
    assert "\n" in cli(command, "-", stdin=json.dumps(rows))
    assert cli.json(command, "-", stdin=json.dumps(rows))


@pytest.mark.parametrize(("closed", "arguments"), [(0, ["-"]), (1, ["--weights", "1,2"])])
@posix_only("way to close a child's stream")
def test_a_closed_stream_is_an_ordinary_error(closed, arguments):
    result = subprocess.run(
        [*COMMAND, "build", *arguments], stderr=subprocess.PIPE, preexec_fn=lambda: os.close(closed)
    )
    assert (result.returncode, result.stderr) == (1, b"Error: Bad file descriptor\n")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /dev/full")
def test_help_on_a_full_disk():
    with Path("/dev/full").open("w") as full:
        result = subprocess.run([*COMMAND, "--help"], stdout=full, stderr=subprocess.PIPE)
    assert (result.returncode, result.stderr) == (1, b"Error: No space left on device\n")


def test_names_stand_where_the_weights_put_them_and_hexadecimal_digits_are_no_names(cli):
    Path("c.json").write_text('{"c": "10", "b": "11", "a": "0"}')
    assert cli.error("analyze", "--weights", "a=5,b=3,c=1", "--code", "c.json", "--for", "deflate")
    assert cli("analyze", "--weights", "a=5,c=3,b=1", "--code", "c.json", "--for", "deflate")
    assert "mix numbers" in cli.error("build", "--weights", "0=5,4=3,A=1", "--for", "jpeg")
