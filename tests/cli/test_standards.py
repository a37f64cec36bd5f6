"""--for and --table."""

from pathlib import Path

import pytest
from dynamic_block import inflate


def total(cli, arguments):
    return cli.json("analyze", "--weights", *arguments.split())["report"]["total_length"]


@pytest.mark.parametrize("format", ["table", "json", "csv", "c"])
@pytest.mark.parametrize(
    ("arguments", "remark"),
    [
        ("up=5,down=3 --for jpeg", "by position"),
        ("up=5 --for deflate", "by position"),
        ("97=5,98=3,99=1 --for deflate", "fit none"),
        ("256=5,286=3 --for deflate", "fit none"),
        ("97=5,98=3 --for deflate --table literal", "end-of-block"),
    ],
)
def test_a_note_comes_once(cli, arguments, remark, format, caplog):
    result = cli.result("build", "--weights", *arguments.split(), "--format", format)
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, line[:6], caplog.messages) == (0, "Note: ", [])
    assert remark in line


def test_a_c_header_of_numerals_gets_a_note(cli):
    result = cli.result("build", "--weights", "17=5,1=3", "--format", "c")
    assert result.stderr.startswith("Note: the header numbers the symbols by position")


def test_zlib_takes_the_tables(cli):
    def lengths(weights, table):
        arguments = ("--weights", weights, "--for", "deflate", "--table", table)
        return cli.json("build", *arguments)["deflate"]["lengths"]

    literals, distances = lengths("97=5,98=3,99=1", "literal"), lengths("0,0", "distance")
    assert (len(literals), distances) == (257, [0])
    assert inflate(literals, distances, lengths("9,1,1,2", "code-length"), "010110111") == b"abc"


@pytest.mark.parametrize(
    ("format", "text"), [("table", "LENGTHS: 0\n"), ("csv", "0,0,0,\n"), ("c", "MAX_LENGTH 0\n")]
)
def test_an_empty_distance_table_in_each_format(cli, format, text):
    arguments = ("--for", "deflate", "--table", "distance", "--format", format)
    assert text in cli("build", "-", *arguments, stdin="0,0\n1,0\n2,0\n")


def test_counted_bytes_are_literals_unless_a_table_is_named(cli):
    arguments = ("build", "-", "--count", "bytes", "--for", "deflate", "--table", "distance")
    assert cli.json(*arguments, stdin=b"\0\2")["deflate"]["lengths"] == [1, 0, 1]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("2=5,1=3,0=1 --for deflate --lengths 1,2,2", 13),
        ("2=5,1=3,0=1 --for deflate --codewords 0,11,10", 13),
        ("2=5,1=3,0=1 --for jpeg --lengths 1,2,3", 14),
        ("2=5,1=3,0=1 --for jpeg --codewords 00,01,10", 18),
        ("9=5,4=3 --for jpeg --lengths 1,2", 11),
        ("3=5,1=3 --for jpeg --lengths 0,2,0,1", 11),
        ("98=5,97=3 --for deflate --table literal --lengths 1,2,2", 13),
        ("b=5,a=3,c=1 --for deflate --codewords 0,10,11", 13),
        ("5 --for deflate --lengths 1", 5),
        ("5 --for deflate --lengths 1,1", 5),
    ],
)
def test_analyze_keeps_a_list_with_its_weights(cli, arguments, expected):
    assert total(cli, arguments) == expected


def test_a_files_list_is_the_table_and_its_lengths_may_come_in_any_order(cli):
    Path("list.json").write_text("[2, 2, 1]")
    Path("lengths.csv").write_text("symbol,length\n2,1\n1,2\n0,2\n")
    for file in ("list.json", "lengths.csv"):
        assert total(cli, f"2=5,1=3,0=1 --for deflate --code {file}") == 13


@pytest.mark.parametrize("standard", ["deflate", "jpeg", "deflate --table literal"])
@pytest.mark.parametrize("weights", ["b=5,a=3,c=3", "a=1", "0x10=5,3=3,2=3", "4,0,1"])
@pytest.mark.parametrize("file", ["code.json", "code.csv"])
def test_analyze_passes_what_build_wrote(cli, standard, weights, file):
    arguments = ("--weights", weights, "--for", *standard.split())
    cli("build", *arguments, "-o", file)
    assert cli.json("analyze", *arguments, "--code", file)["report"]["gap"] == 0


def test_analyze_notes_a_misfit_once(cli):
    result = cli.result("analyze", "--weights", "97=5,98=3", "--for", "deflate", "--lengths", "1,1")
    assert result.stderr.count("Note: these lengths fit none") == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build 97=5,98=3,EOB=1 --for deflate", "mix numbers"),
        ("build 1,2 --table literal", "--table needs --for deflate"),
        ("build 1,2 --for jpeg --table literal", "--table needs --for deflate"),
        ("build 0,0 --for deflate --table code-length", "all the weights are 0"),
        ("build 0,0 --for deflate --table distance --radix 3", "neither --radix"),
        ("build 0,-1 --for deflate --table distance", "negative"),
        ("analyze 5,3,1 --for deflate --codewords 1,00,01", "symbol 0 has 1, where"),
        ("analyze 2=5,1=3,0=1 --for deflate --codewords 0,10,11", "symbol 1 has 10, where"),
        ("analyze 5,3 --for jpeg --codewords 10,00", "cannot express"),
        ("analyze 5,3 --for jpeg --lengths 1,1", "all ones"),
        ("analyze 5,3 --for jpeg --lengths 1,2,3", "2 weights but 3 lengths"),
        (
            "analyze 9,8,7,6,5,4,3,2,1 --for deflate --table code-length "
            "--lengths 1,2,3,4,5,6,7,8,8",
            "allows 7 bits",
        ),
    ],
)
def test_errors(cli, arguments, message):
    command, *rest = arguments.split()
    assert message in cli.error(command, "--weights", *rest)
