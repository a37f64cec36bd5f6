"""Untidy tables read as clean ones do, or are refused with the option that settles them."""

import io
import os
import subprocess
import sys
from fractions import Fraction as F

import openpyxl
import pytest
from systems import COMMAND, limited, posix_only

import prefixcode as pc

ABC = {"a": 5, "b": 3, "c": 2}
RUSSIAN = {letter: k for k, letter in enumerate("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё", 1)}


def read(text, codec="utf-8", **options):
    return pc.read_weights(io.BytesIO(text.encode(codec)), **options)


@pytest.mark.parametrize(
    "text",
    [
        "a,5\nb,3\nc,2",
        "a,5\r\nb,3\r\nc,2\r\n",
        "a,5\rb,3\rc,2\r",
        "Zeichen;Häufigkeit\na;5\nb;3\nc;2\n",
        "kirjain\tmäärä\na\t5\nb\t3\nc\t2\n",
        "a ; 5\nb ; 3\nc ; 2\n",
        "a, 5\nb, 3\nc, 2\n",
        "a: 5\nb: 3\nc: 2\n",
        "a 5\nb 3\nc 2\n",
        "symbol   count\n------   -----\na            5\nb            3\nc            2\n",
        "| symbol | count |\n|---|---|\n| a | 5 |\n| b | 3 |\n| c | 2 |\n",
        '"a","5"\n"b","3"\n"c","2"\n',
        "sep=;\na;5\nb;3\nc;2\n",
        "a,5,\nb,3,\nc,2,\n",
        ",a,5\n,b,3\n,c,2\n",
        "      5 a\n      3 b\n      2 c\n",
        "5 a\n3 b\n2 c\n",
        "count,letter\n5,a\n3,b\n2,c\n",
        "a,b,c\n5,3,2\n",
        "a b c\n5 3 2\n",
        "letter\ta\tb\tc\ncount\t5\t3\t2\n",
        ",letter,count\n0,a,5\n1,b,3\n2,c,2\n",
        "1 a 5\n2 b 3\n3 c 2\n",
        "rank,letter,count,percent\n1,a,5,50%\n2,b,3,30%\n3,c,2,20%\n",
        "Letter counts, 2024\n\nletter,count\na,5\n\n,\nb,3\nc,2\nTotal,10\nSource: our own logs\n",
        "Letter counts in the sample\n\na 5\nb 3\nc 2\n\ntotal 10\n",
        "# made by a script\na,5\nb,3\nc,2\n,10\n",
        "a;5\nb;3\nc;2\nИтого;10\n",
        "letter,count\nTotal,10\na,5\nb,3\nc,2\n",
        "symbol,weight,length,codeword\na,5,1,0\nb,3,2,10\nc,2,2,11\nTotal,10,,\n",
        "   1 a      5\n   2 b      3\n   3 c      2\n",
        "word,hits,frequency rank\na,5,1\nb,3,2\nc,2,3\n",
        "year,a,b,c\n2020,5,3,2\n",
        ",0\na,5\nb,3\nc,2\n",
        '"a" 5\n"b" 3\n"c" 2\n',
        "a,5\nb,3\nc,2\nTotal,10\n\nSource: census,2020\n",
        "a=5\nb=3\nc=2\n",
        "a    5\nb    3\nc    2\nName: count, dtype: int64",
        '[{"a": 5, "b": 3, "c": 2}]',
        '{"s": {"0": "a", "1": "b", "2": "c"}, "n": {"0": 5, "1": 3, "2": 2}}',
        '{"a": 5, "b": 3, "c": 2}',
        '{"title": "x", "counts": {"a": 5, "b": 3, "c": 2}}',
        '[["a", 5], ["b", 3], ["c", 2]]',
        '[[5, "a"], [3, "b"], [2, "c"]]',
        '{"letter": ["a", "b", "c"], "n": [5, 3, 2]}',
        '[{"id": 1, "s": "a", "n": 5}, {"n": "3", "s": "b", "id": 2}, {"id":3,"s":"c","n":2.0}]',
        '{"s": "a", "n": 5}\n{"s": "b", "n": 3}\n\n{"s": "c", "n": 2}\n',
        '{"a": 5}\n{"b": 3}\n{"c": 2}\n',
    ],
)
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_layouts(text, codec):
    assert list(read(text, codec).items()) == list(ABC.items())


@pytest.mark.parametrize(
    "symbol",
    [
        " ",
        "#",
        ";",
        ",",
        '"',
        "'",
        "7",
        "007",
        "NA",
        "null",
        "nan",
        "-",
        "[",
        "{",
        "total",
        "word",
        "n",
    ],
)
@pytest.mark.parametrize(
    "layout", ["{},{}\n", "{};{}\n", "{}\t{}\n", "{} ; {}\n", "{} {}\n", "{1:7} {0}\n", "{1},{0}\n"]
)
@pytest.mark.parametrize("place", [0, 1, 3])
def test_symbols_stay_as_typed(symbol, layout, place):
    rows = list(ABC.items())
    rows.insert(place, (symbol, 4))
    assert list(read("".join(layout.format(*row) for row in rows)).items()) == rows


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,noun,5\nb,verb,3\n", {"a": 5, "b": 3}),
        ("5\n3\n2\n", {0: 5, 1: 3, 2: 2}),
        ("weight\n0,5\n0,25\n", {0: F(1, 2), 1: F(1, 4)}),
        ("0,5\n0,25\n", {0: F(1, 2), 1: F(1, 4)}),
        ("5, 3, 2", {0: 5, 1: 3, 2: 2}),
        ("5 3 2", {0: 5, 1: 3, 2: 2}),
        ("[0.1, 3]", {0: F(1, 10), 1: 3}),
        ("0,5\n1,3\n2,9\n", {"0": 5, "1": 3, "2": 9}),
        ("     12 1\n      3 2\n", {"1": 12, "2": 3}),
        ("      3 main.c:10\n      1 io.c:7\n", {"main.c:10": 3, "io.c:7": 1}),
        ("     12 GET\t200\n      1 a,1\n", {"GET\t200": 12, "a,1": 1}),
        ("  65  500\n  66 1300\n", {"65": 500, "66": 1300}),
        ("   0 500\n   1 300\n   2 100\n", {"0": 500, "1": 300, "2": 100}),
        ("time count\n09:00 120\n10:00 340\n", {"09:00": 120, "10:00": 340}),
        ("Häufigkeit\n17,40\n9,5\n", {0: F(87, 5), 1: F(19, 2)}),
        ("count\n1 234\n5 678\n", {0: 1234, 1: 5678}),
        ("e 17.5 %\nn 9 %\n", {"e": F(7, 40), "n": F(9, 100)}),
        ("symbol,0,1,2\ncount,50,30,20\n", {"0": 50, "1": 30, "2": 20}),
        ("value 1 2 3\ncount 50 30 20\n", {"1": 50, "2": 30, "3": 20}),
        ("symbol;weight;length;codeword\na;12,7;1;0\nb;8;1;1\n", {"a": F(127, 10), "b": 8}),
        ("count,byte\n5,65\n3,66\n", {"65": 5, "66": 3}),
        (
            "a,12.7%\nb,.136\nc,1e-3\nd,3/19\n",
            {"a": F(127, 1000), "b": F(17, 125), "c": F(1, 1000), "d": F(3, 19)},
        ),
        (f"a {2**70 + 1}\nb 0\n", {"a": 2**70 + 1, "b": 0}),
        ("a;1.234,5\nb;2\n", {"a": F(2469, 2), "b": 2}),
        ("a;1 234\nb;1'000'000\n", {"a": 1234, "b": 10**6}),
        ('a,"1,234"\nb,987\n', {"a": 1234, "b": 987}),
        ("a 1,234,567\nb 1,000\nc 7\n", {"a": 1234567, "b": 1000, "c": 7}),
        ("a 1 234 567\nb 2 000\n", {"a": 1234567, "b": 2000}),
        ("1,234 a\n2,987 b\n", {"a": 1234, "b": 2987}),
        ("a 0,5\nb 0,25\n", {"a": F(1, 2), "b": F(1, 4)}),
        ("a,12.702\nb,9.056\n", {"a": F(12702, 1000), "b": F(9056, 1000)}),
        ("new york 5\nla 3\nsan jose 2\n", {"new york": 5, "la": 3, "san jose": 2}),
        (" the\t5\nthe\t3\n a\t2\n", {" the": 5, "the": 3, " a": 2}),
        ('"a\r\nb",5\r\n"""",3\r\n', {"a\r\nb": 5, '"': 3}),
        ("a,1\nb,1\nc,2\nd,4\n", {"a": 1, "b": 1, "c": 2, "d": 4}),
        ("2-gram\t*/*\t2/*\nNA\t9\t1\nTH\t8\t7\n", {"NA": 9, "TH": 8}),
        ('[[1, 5], ["1", 3], [[1, 2], 2]]', {1: 5, "1": 3, (1, 2): 2}),
    ],
)
def test_contents(text, expected):
    assert list(read(text).items()) == list(expected.items())


@pytest.mark.parametrize(
    ("weights", "codec"),
    [
        (RUSSIAN, "cp1251"),
        ({"e": 9, "é": 4, "è": 2, "à": 1}, "cp1252"),
        ({"z": 3, "ł": 2, "ż": 1, "ą": 1}, "cp1250"),
    ],
)
def test_code_pages_are_inferred_aloud(weights, codec, caplog):
    assert (
        read("letter;frequency\n" + "".join(f"{s};{w}\n" for s, w in weights.items()), codec)
        == weights
    )
    assert f"read as {codec}" in caplog.text


@pytest.mark.parametrize(
    ("text", "message", "options", "expected"),
    [
        (
            "s,x,y\na,1,9\nb,7,2\n",
            r"2 \('x'\), 3 \('y'\); use weight_column=",
            {"weight_column": "Y"},
            {"a": 9, "b": 2},
        ),
        (
            ",x,y\n0,50,9\n1,70,20\n2,30,40\n3,9,1\n",
            "symbol_column=",
            {"symbol_column": 2},
            {"50": 9, "70": 20, "30": 40, "9": 1},
        ),
        (
            "a,1\nb,2\n\na,3\n",
            "'a' is listed twice, in line 1 and line 4",
            {"sum_duplicates": True},
            {"a": 4, "b": 2},
        ),
        ('{"a": 1, "a": 2}', "entry 1 and entry 2", {"sum_duplicates": True}, {"a": 3}),
        ("a;1.234\nb;987\n", "line 1.*decimal=", {"decimal": ","}, {"a": 1234, "b": 987}),
        ("a 1,5\nb 2,5\n", "delimiter=", {"delimiter": ","}, {"a 1": 5, "b 2": 5}),
        ("a 1 234\nb 987\n", "line 1.*delimiter=", {"delimiter": " "}, {"a 1": 234, "b": 987}),
        ("a 1 234\nb 2 000\n", "decimal=", {"decimal": "."}, {"a": 1234, "b": 2000}),
        ("e 17,5 %\nn 9,5 %\n", "decimal=", {"decimal": ","}, {"e": F(7, 40), "n": F(19, 200)}),
        ("12,5%\n7,5%\n", "delimiter=", {"delimiter": "none"}, {0: F(1, 8), 1: F(3, 40)}),
        ("Buchstaben, deutsch\ne 1,5\nn 2,5\n", "decimal=", {"decimal": ","}, {"e": 1.5, "n": 2.5}),
        ("a,5\nb,3\nc,2\nTotal,10\nAverage,3.3\n", "line 4.*total=", {"total": True}, ABC),
        ("one,50\ntwo,30\n합계,80\n", "total=", {"total": True}, {"one": 50, "two": 30}),
        ("English 2020\n\na 5\nb 3\nc 2\n", "header=", {"header": True}, ABC),
        ("Table 1\na 5\nb 3\nc 2\n", "header=", {"header": True}, ABC),
        ("rank,word\n1,a\n2,b\n3,c\n", "an index", {"weight_column": 1}, {"a": 1, "b": 2, "c": 3}),
        ("all,5\nb,3\ntotal,9\n", "total=", {"total": True}, {"all": 5, "b": 3}),
        ("word,2019\na,5\n", "header=", {"header": True}, {"a": 5}),
        ("a,5\nb,3\ntotal,9\n", "total=", {"total": True}, {"a": 5, "b": 3}),
        ("a,5\nb,3\nyhteensä,8\n", "total=", {"total": False}, {"a": 5, "b": 3, "yhteensä": 8}),
        ("Counts of 2024\na 5\nb 3\nc 2\n", "skip_rows=", {"skip_rows": 1}, ABC),
    ],
)
def test_ambiguity_names_the_option(text, message, options, expected):
    with pytest.raises(pc.PrefixCodeError, match=message):
        read(text)
    assert read(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a,\nb,3\nc,2\n", "line 1, symbol 'a': the weight is empty"),
        ("x,y\na,\nb,3\nc,2\n", "line 2, symbol 'a': the weight is empty"),
        ("a,5\nb,\nc,2\n", "line 2, symbol 'b': the weight is empty"),
        ("a,5\nb,3\nc\n", "line 3, symbol 'c': the weight is empty"),
        ("a 5\nb\nc 2\n", "line 2, symbol 'b': the weight is empty"),
        ("symbol,count\na,\n007,\n", "the column 'count' is empty"),
        ("x,y\na,\nb,\n007,\n", "line 2.*not a finite number"),
        ("x,y\na,many\nb,3\n", "line 2.*not a finite number"),
        ("a,#DIV/0!\nb,3\nc,2\n", "line 1.*not a finite number"),
        ("a,5\nb,3\nnevertheless,\n", "line 3.*is empty"),
        ("a,5\nb,3\n<space>,\n", "line 3.*is empty"),
        ("a,n/a\nb,3\nc,2\n", "line 1.*not a finite number"),
        ("a,5x\nb,3\nc,2\n", "line 1.*not a finite number"),
        ("a,5\nb,inf\nc,2\n", "line 2.*not a finite number"),
        ("a,5\nb,-3\n", "negative"),
        ("a,5\nb,1/0\n", "not a finite number"),
        ("a,50%\nb,30\n", "lacks the %"),
        ("s,n\na,1,234\nb,5\nc,6\nd,7\n", "line 2 has more cells"),
        ('{"a": 1, "b": null}', "symbol 'b': the weight is empty"),
        ('{"a": 1, "b": NaN}', "not a finite number"),
        ('{"a": 1,', "not valid JSON"),
        ("It was a dark and stormy night.\nThe rain fell.\n", r"count\(\)"),
    ],
)
def test_errors(text, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        read(text)


def test_unclear_or_damaged_encoding():
    for data in (
        b"a,1\n\xe8,2\n",
        "я,5\nи,3\nв,2\n".encode("cp1251"),
        "я,1\nю,2\nэ,3\nж".encode() + b"\xff,4\n",
    ):
        with pytest.raises(pc.PrefixCodeError, match=r"not valid UTF-8.*encoding="):
            pc.read_weights(io.BytesIO(data))
    assert read("a,1\nč,2\n", "cp1250", encoding="cp1250") == {"a": 1, "č": 2}


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Shares of the letters"],
        [],
        [None, "letter", "share"],
        [None, "007", "12.7%"],
        [None, 7, 0.136],
        [None, " ", 1e-7],
    ):
        book.active.append(row)
    book.create_sheet("Empty")
    book.save(path := tmp_path / "table.xlsx")
    assert pc.read_weights(path) == {"007": F(127, 1000), "7": F(17, 125), " ": F(1, 10**7)}
    book.create_sheet("Other").append(["x", 1])
    book.save(path)
    with pytest.raises(pc.PrefixCodeError, match="'Sheet', 'Other'; use sheet="):
        pc.read_weights(path)
    assert pc.read_weights(path, sheet="Other") == {"x": 1}


def test_the_command_says_what_it_took_and_spells_options_as_flags(cli):
    result = cli.result("build", "-", stdin="id,word,count\n1,a,5\n2,b,3\n")
    assert "weights from column 3 ('count')" in result.stderr
    assert (
        "treated line 1 as the header" in cli.result("build", "-", stdin="a,two\nb,3\nc,1\n").stderr
    )
    assert "use --weight-column" in cli.error("build", "-", stdin="s,x,y\na,1,9\nb,7,2\n")
    assert "use --count" in cli.error("build", "-", stdin=bytes(range(256)) * 9)


def far_corner_workbook():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "a", 1
    book.save(file := io.BytesIO())
    return file.getvalue()


CODEBOOK = """{"format": "prefixcode-codebook", "version": 1, "radix": 256,
               "symbols": [{"symbol": 0, "length": %d}]}"""
BUILD, ANALYZE = ["build", "-"], ["analyze", "--weights", "1", "--code", "-"]


@pytest.mark.parametrize(
    ("arguments", "make", "message"),
    [
        (BUILD, lambda: b"a,1e999999999\nb,1", "more than 4000 digits"),
        (BUILD, lambda: b'{"a": 1e-999999999}', "more than 4000 digits"),
        (BUILD, lambda: b"b,1\na," + b"9" * 10**6, "longer than the limit"),
        (BUILD, lambda: b"a" * 2**25, "a line is longer than the limit"),
        (BUILD, lambda: b"[" * 10**6, "nested more deeply"),
        (BUILD, lambda: b"a,1\n" * 10**5 + b"," * 10**6 + b"1", "past the limit"),
        (BUILD, far_corner_workbook, "past the limit"),
        ([*BUILD, "--objective", "campbell:-2"], lambda: b"1\n" * 10**5, "can be written out"),
        (ANALYZE, lambda: (CODEBOOK % 10**12).encode(), "from 0 to 16777216"),
    ],
)
@posix_only("resource limits")
def test_refusal_past_a_limit_needs_little_memory_and_time(arguments, make, message):
    result = subprocess.run(
        [*COMMAND, *arguments],
        input=make(),
        capture_output=True,
        preexec_fn=limited(CPU=20, **{"DATA": 2**30} if sys.platform == "linux" else {}),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert result.stderr.splitlines()[-1].startswith(b"Error: ")
    assert message.encode() in result.stderr
