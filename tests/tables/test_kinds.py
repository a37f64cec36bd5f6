"""What Python prints, folded tables, logarithms and code tables; and advice that works."""

import io
import math
import pprint
import random
import re
import shlex
from collections import Counter, OrderedDict, defaultdict
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import prefixcode as pc

KMP = {"k": 9, "m": 4, "p": 2}
AWKWARD = {"k": 9, " ": 8, "\n": 7, "'": 6, '"': 5, ":": 4, ",": 3, "\\": 2, "#": 1, "é\0": 1}
SERIES = pd.Series(list("k" * 9 + "m" * 4 + "pp"), name="sign").value_counts()


def read(text, **options):
    return pc.read_weights(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "show",
    [
        repr,
        lambda weights: pprint.pformat(weights, width=9, sort_dicts=False),
        lambda weights: repr(Counter(weights)),
        lambda weights: repr(OrderedDict(weights)),
        lambda weights: repr(defaultdict(int, weights)),
        lambda weights: repr(weights.items()),
        lambda weights: repr(Counter(weights).most_common()),
        lambda weights: repr({key: np.int64(n) for key, n in weights.items()}),
        lambda weights: repr({key: F(n) for key, n in weights.items()}),
        lambda weights: f"# counts\nFREQUENCIES = {weights}  # of signs\n",
        lambda weights: "\n".join(map(repr, weights.items())),
        lambda weights: "".join(f"{key!r}: {n}\n" for key, n in weights.items()),
        lambda weights: "".join(f"{key!r} {n}\n" for key, n in weights.items()),
        lambda weights: "".join(f"{key!r}\t{n}\n" for key, n in weights.items()),
    ],
)
def test_what_python_prints(show):
    for weights in (KMP, AWKWARD):
        assert list(read(show(weights)).items()) == list(weights.items())


def test_pythons_symbols_keep_their_types_and_nothing_is_run(tmp_path):
    typed = {97: 3, b"\xff": 2, ("a", 1): F(1, 10), None: 1, "97": 1}
    assert read(repr(typed | {("a", 1): 0.1})) == typed
    with pytest.raises(pc.PrefixCodeError, match="is a function call, not data"):
        read(f"{{'a': open({str(tmp_path / 'made')!r}, 'w')}}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "text",
    [
        repr(SERIES),
        repr(SERIES.reset_index()),
        repr(SERIES.rename_axis(None).to_frame()),
        SERIES.to_json(),
        SERIES.to_frame().to_json(),
        SERIES.to_frame().to_json(orient="index"),
        SERIES.reset_index().to_json(),
        "\tsign_name\nk\t9\nm\t4\np\t2\n",
        '```json\n{"k": 9, "m": 4, "p": 2,}\n```\n',
        '// signs\n{"k": 9, /* most */ "m": 4, // fewer\n "p": 2}',
        "const counts = {k: 9, m: 4, p: 2};",
        "k -> 9\nm -> 4\np -> 2\n",
        "k=>9\nm=>4\np=>2\n",
        "k → 9\nm → 4\np → 2\n",
        "k - 9\nm - 4\np - 2\n",
        "k 9 n\nm 4 n\np 2 v\n",
        "k \t9\nm \t4\np \t2\n\nTry m <-> p\n",
        "Sign,Frequency,Sign,Frequency\nk,9,p,2\nm,4,,\n",
        "k\t9\t\tp\t2\nm\t4\n",
        "k,9,m,4,p,2\n",
        "k:9, m:4, p:2",
        "k=9 m=4 p=2",
        "k:9,0\nm:4,0\np:2,0\n",
        "sign\t\tcount\nk\t\t\t9\nm\t4\np\t\t2\n",
        repr(SERIES.to_frame()),
        "Letters, English\nk = 9\nm = 4\np = 2\n\nSource: our logs\n",
    ],
)
def test_layouts(text):
    assert list(read(text).items()) == list(KMP.items())


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("k 9 n\nm 4 n\np 2 v\n", "left 3 unused"),
        ("word,count,tag\nk,9,n\nm,4,v\np,2,v\n", "3 ('tag') unused"),
        ('{"language": "xx", "counts": {"k": 9, "m": 4, "p": 2}}', "['language'] unused"),
        ("A title for it\nk,9\nm,4\np,2\nall,15\n", "skipped line 1, 'A title for it'"),
        ("k,9\nm,4\np,2\nTotal,15\n", "the total in line 4"),
        ("k,9,60%\nm,4,26.7%\np,2,13.3%\n", "give the same code"),
    ],
)
def test_what_is_left_unused_is_named(text, named, caplog):
    assert read(text) == KMP
    assert named in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("id,count\n0,900\n1,50\n", {}, {"0": 900, "1": 50}),
        (",count\n0,900\n1,50\n", {"header": True}, {"0": 900, "1": 50}),
        ("5,65\n9,66\n5,67\n", {"weight_column": 1}, {"65": 5, "66": 9, "67": 5}),
        ("k,m,p\n9,4,2\n", {"header": True}, KMP),
        ("1 the 500\n2 of 300\n", {"symbol_column": 1}, {"1": 500, "2": 300}),
        ("[0.5 0.25]", {}, {0: 0.5, 1: 0.25}),
        ("['a', 'b']\t5\n['b']\t3\n", {}, {"['a', 'b']": 5, "['b']": 3}),
        ("[0,10)\t5\n[10,20)\t3\n", {}, {"[0,10)": 5, "[10,20)": 3}),
        (repr({np.str_("a"): np.int64(3)}), {}, {"a": 3}),
    ],
)
def test_a_rival_reading_does_not_win(text, options, expected):
    assert read(text, **options) == expected


@pytest.mark.parametrize(
    "text",
    [
        "the,5,DET,2\nof,3,ADP,7\ncat,2,NOUN,1\n",
        "s,n\na,1,234\nb,2,500\n",
        repr(pd.Series(list("aab cc")).value_counts().reset_index()),
    ],
)
def test_a_doubtful_table_is_not_read_in_silence(text):
    with pytest.raises(pc.PrefixCodeError):
        read(text)


def test_two_readings_with_one_code(caplog):
    assert read('s,n\nk,"9,000"\nm,"4,000"\n') == read("k;9.000\nm;4.000") == {"k": 9000, "m": 4000}
    assert caplog.text.count("give the same code") == 2


def test_one_of_several_sources():
    rows = "sign,k,m,p,r\nxx,4.5,3.5,1.5,0.5\nyy,1,2,3,4\n"
    with pytest.raises(
        pc.PrefixCodeError, match=r"row 2 \('xx'\), 3 \('yy'\); use weight_row='xx'"
    ):
        read(rows)
    nested = '{"xx": {"k": 7, "m": 1}, "yy": {"k": 1, "m": 2, "p": 3, "r": 4}}'
    expected = {"k": 1, "m": 2, "p": 3, "r": 4}
    assert read(rows, weight_row="yy") == read(rows, weight_row=3) == expected
    assert read(nested, weight_column="yy") == expected


def test_logarithms():
    vocabulary = "<unk>\t0\n▁ka\t-0.7\nmo\t-1.2\n"
    with pytest.raises(pc.PrefixCodeError, match="logarithms; use log_base='e'"):
        read(vocabulary)
    expected = {"<unk>": 1, "▁ka": math.exp(-0.7), "mo": math.exp(-1.2)}
    assert read(vocabulary, log_base="e") == pytest.approx(expected, rel=1e-15)
    assert read("a;-1\nb;-3\nc;2,0\n", log_base=2) == {"a": 0.5, "b": 0.125, "c": 4}
    for text, base, message in (("a,-9999", "e", "range of floats"), ("a,-1", 1, "base")):
        with pytest.raises(pc.PrefixCodeError, match=message):
            read(text, log_base=base)


def test_a_histogram_of_bytes(cli):
    assert read("0,5\n0x10,3\n", integer_symbols=True) == {0: 5, 16: 3}
    for text, message in (("1,5\nEOF,3\n", "line 2.*not an integer"), ("1,5\n01,3", "twice")):
        with pytest.raises(pc.PrefixCodeError, match=message):
            read(text, integer_symbols=True)
    cli("build", "-", "-o", "text.json", stdin="0,5\n1,3\n2,1\n")
    assert "--integer-symbols" in cli.error("compress", "--code", "text.json", stdin=b"\0\1\2")
    cli("build", "-", "--integer-symbols", "-o", "bytes.json", stdin="0,5\n1,3\n2,1\n")
    blob = cli.result("compress", "--code", "bytes.json", stdin=b"\0\1\2").stdout_bytes
    assert pc.decompress(blob) == b"\0\1\2"


@pytest.mark.parametrize(
    "text",
    [
        "k -> 0\nm -> 10\np -> 11\n",
        "# sign\tcode\n'k'\t0\n'm'\t10\n'p'\t11\n",
        "{'k': '0', 'm': '10', 'p': '11'}",
        "[('p', 2), ('m', 2), ('k', 1)]",
        "k,m,p\n0,10,11\n",
        "k,0b0\nm,0b10\np,0b11\n",
        "Letter;Count;Huffman code;Length\nk;9;0;1\nm;4;10;2\np;2;11;2\n",
    ],
)
def test_code_tables(cli, text):
    Path("code").write_text(text)
    report = cli.json("analyze", "--weights", "k=9,m=4,p=2", "--code", "code")["report"]
    assert report["total_length"] == 21


def test_code_tables_take_the_same_options(cli):
    Path("code").write_bytes("two lines\nof 2 titles\nя~0\nю~1\n".encode("koi8-r"))
    Path("weights").write_text("я,2\nю,1\n", "utf-8")
    options = ["--encoding", "koi8-r", "--delimiter", "~", "--skip-rows", 2]
    assert "optimal" in cli("analyze", "--weights", "я=2,ю=1", "--code", "code", *options)
    own = [
        f"--code-option={key[2:]}={value}" for key, value in zip(*[iter(options)] * 2, strict=True)
    ]
    assert "optimal" in cli("analyze", "weights", "--code", "code", *own)
    Path("code").write_text("я,3,2\nю,2,1\n", "utf-8")
    assert "--code-option weight_column=2" in cli.error("analyze", "weights", "--code", "code")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("k,A\nm,CA\np,CG\nr,T\n", "use analyze --code"),
        ("name,town\nAnn,Leeds\nBo,Ipswich\n", "none of the columns holds weights"),
        ("word,count\n", "the column 'word' is empty"),
        ("word,count\n,9\n,4\n", "the column 'word' is empty"),
        ("{'k': 9, 'm': }", "in line 1"),
        ("k,#N/A\nm,#REF!\n", "line 1, symbol 'k'.*a spreadsheet error"),
        ("k,9\nm,4\nlast one,#DIV/0!\n", "line 3.*a spreadsheet error"),
        (repr(pd.Series(range(99))), "pandas truncated"),
    ],
)
def test_a_refusal_names_the_real_cause(cli, text, cause):
    assert re.search(cause, message := cli.error("build", "-", stdin=text))
    assert "--count" not in message


def untidy_table(rng):
    """Small, and with few kinds of cells, so that it often has several readings."""
    symbols = rng.sample(rng.choice(["kmqrsxyz", "12345678", ["a b", "c 1", "d", "all"]]), 3)
    numbers = ["1", "5", "12", "234", "1,5", "1.234", "1 234", "2020", "7%", "-2"]
    columns = [symbols] + [rng.choices(numbers[: rng.choice([4, 9, 10])], k=3) for _ in range(3)]
    columns = columns[: rng.choice([2, 2, 3, 4])][:: rng.choice([1, 1, -1])]
    rows = [list(row) for row in rng.choice([zip(*columns, strict=True)] * 3 + [columns])]
    if rng.random() < 0.3:
        rows.insert(0, rng.sample(["x", "yy", "word", "zz", "2020"], len(rows[0])))
    return "\n".join(map(rng.choice([",", ";", " ", " ", "  ", ": "]).join, rows))


def test_following_the_advice_reads_the_file(cli):
    rng, asked = random.Random(0), 0
    for _ in range(300):
        text, options = untidy_table(rng), []
        while advice := re.search(
            r"; use (--.*)", (result := cli.result("build", "-", *options, stdin=text)).stderr
        ):
            flags = shlex.split(advice[1].split(" or --")[0])
            assert flags[0] not in options, (text, options, result.stderr)
            options += flags
        asked += bool(options)
        # After that, only a fault in a cell may be left, and the message says which.
        if options and result.exit_code:
            assert re.search(r"\d, symbol .*: the weight ", result.stderr), (text, options)
    assert asked > 100
