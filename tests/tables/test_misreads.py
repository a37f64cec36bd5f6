"""A table is read right or asked about, and each answer that a question offers works."""

import ast
import inspect
import io
import json
import re
import shlex
from collections import Counter
from fractions import Fraction as F
from pathlib import Path

import generated_tables
import pytest

import prefixcode as pc
from prefixcode.tables import checks, rules, weight_checks

FILES = Path(__file__).parent / "misread"
HISTOGRAM = {"0": 120, "1": 90, "2": 40, "3": 15, "4": 7}
ETA = {"e": 120, "t": 90, "a": 40}
ETAON = {"e": 120, "t": 90, "a": 80, "o": 70, "n": 33}


def read(text, **options):
    return pc.read_weights(io.StringIO(text), **options)


def answers(message):
    """The flags of each option that a question offers."""
    offers = re.search(r"; use (--.*?)(, or --combine.*)?$", message)[1]
    return [shlex.split(offer) for offer in re.split(" or (?=--)", offers)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("pandas-histogram.csv", HISTOGRAM),
        ("id-value.csv", HISTOGRAM),
        ("summary-lines.txt", ETAON),
        ("json-total.json", ETAON),
        ("count-and-share.txt", ETAON),
        ("share-tab-count.txt", ETA),
        ("labelled-fields.txt", ETA),
        ("log-prefix.txt", {"load": 900, "store": 300, "jump": 20, "halt": 4}),
        ("cumulative.csv", ETAON),
        ("comment-with-year.csv", ETA),
        ("counter-under-title.txt", ETA),
        ("alternating-lines.txt", {"AAA": 120, "AAC": 90, "AAG": 40}),
        ("numpy-print.txt", {k: 100 + 37 * k % 900 for k in range(30)}),
        ("quoted-token.tsv", {"(": 50, '"("': 3, "the": 90}),
        ("glued.txt", {"x": F(1, 2), "y": F(3, 10), "z": F(1, 5)}),
    ],
)
def test_files_in_the_shapes_of_public_ones(name, expected):
    assert list(pc.read_weights(FILES / name).items()) == list(expected.items())


@pytest.mark.parametrize(
    ("name", "sources"),
    [("bin-two-sources.csv", ["day", "night"]), ("level-rgb.csv", ["red", "green", "blue"])],
)
def test_an_index_beside_several_sources_holds_the_symbols(cli, name, sources):
    result = cli.result("build", FILES / name, "--combine", "worst")
    assert f"took {len(sources)} sources" in result.stderr
    assert f"read 5 symbols in {sources[0]!r}: '0' 50, '1' 70, '2' 30" in result.stderr
    offered = answers(cli.error("build", FILES / name).strip())
    assert offered == [["--weight-column", source] for source in sources]
    for flags in offered:
        assert "read 5 symbols: '0' " in cli.result("build", FILES / name, *flags).stderr


def test_a_table_of_several_sources_reports_all_that_it_skips(cli):
    text = "Turns right and left in town\n\nsymbol,day,night\na,5,1\nb,3,7\nc,2,4\n"
    notes = cli.result("build", "-", "--combine", "worst", stdin=text).stderr
    assert "skipped line 1, 'Turns right and left in town'" in notes
    assert "unused" not in notes
    text = '{"unit": "ms", "rows": {"day": {"a": 5, "b": 3}, "night": {"a": 1, "b": 7}}}'
    notes = cli.result(
        "build", "-", "--combine", "worst", "--weight-column", "day,night", stdin=text
    )
    assert "left ['unit'] unused" in notes.stderr


@pytest.mark.parametrize(
    ("symbols", "header", "line"),
    [
        ("0.5 1.5 2.5 3.5", "", "{} {}"),
        ("4.5 14.5 24.5 34.5", "Midpoint,Students", "{},{}"),
        ("0.5 1 1.5 2", "Rating,Movies", "{},{}"),
        ("0.5 1 1.5 2", "rating,count", "{},{}"),
        ("4.0 3.5 5.0 3.0", ",rating,count", "{k},{},{}"),
        ("-1.5 -0.5 0.5 1.5", "", "{} {}"),
        ("443 80 53 22", "Port,Packets", "{},{}"),
        ("2023 2022 2021 2020", "Year,Sales", "{},{}"),
        ("1 2 3 4", "Word length,Number of words", "{},{}"),
        ("1 2 3 4", "Face,Observed,Expected", "{},{},10"),
        ("200 404 500 301", "status,log_count", "{},{}"),
        ("0 1 2 3", "Hour,Log entries", "{},{}"),
        ("North_region South_region East_region West_region", "", "{}: {}"),
        ("10_ms 20_ms 30_ms 40_ms", "", "{} = {}"),
        ("a b c d", "| x | y |\n|:-:|--:|", "| {} | {} |"),
    ],
)
def test_labels_of_every_kind_stay_the_symbols(symbols, header, line):
    labels = [symbol.replace("_", " ") for symbol in symbols.split()]
    table = dict(zip(labels, [12, 30, 44, 9], strict=True))
    rows = [line.format(*pair, k=k) for k, pair in enumerate(table.items())]
    assert read("\n".join([header, *rows])) == table


def test_a_markdown_table_may_run_across():
    assert read("| e | t | a |\n|---|---|---|\n| 120 | 90 | 40 |\n") == ETA


@pytest.mark.parametrize("frame", ["Heights\n\n{}", "```\n{}```\n", "Made by,me\n\n{}"])
def test_the_header_of_a_series_is_known_under_a_title(frame):
    text = (FILES / "pandas-histogram.csv").read_text()
    assert read(frame.format(text)) == read(text.replace("\n", ",\n")) == HISTOGRAM


def test_a_missing_count_does_not_turn_the_counts_into_symbols():
    with pytest.raises(pc.PrefixCodeError, match="line 3, symbol '1': the weight 'NaN'"):
        read("id,value\n0,120\n1,NaN\n2,40\n3,15\n")


def test_sources_that_may_run_either_way_are_a_question(cli):
    command = ["build", FILES / "samples-by-base.csv", "--combine", "worst"]
    rows, columns = answers(cli.error(*command).strip())
    assert "read 4 symbols in 's1': 'A' 30" in cli.result(*command, *rows).stderr
    assert "read 5 symbols in 'A': 's1' 30" in cli.result(*command, *columns).stderr


def test_codewords_are_sent_to_analyze(cli):
    assert "use analyze --code" in cli.error("build", FILES / "codewords.csv")
    weights = "a=1,b=1,c=1,d=1,e=1"
    report = cli.json("analyze", "--code", FILES / "codewords.csv", "--weights", weights)["report"]
    assert report["total_length"] == 12


@pytest.mark.parametrize(
    ("name", "weights", "total_length"),
    [
        ("bracketed-code.txt", "97=5,98=3,99=1", 5 * 1 + 3 * 2 + 9),
        ("dna-code.csv", "e=5,a=3", 5 * 1 + 3 * 2),
        ("ended-morse.txt", "e=5,a=3", 5 * 2 + 3 * 3),
        ("size-line.txt", "-1=5,-9=3,-77=1", 5 * 1 + 3 * 2 + 13),
    ],
)
def test_the_first_advice_on_a_code_table_works(cli, name, weights, total_length):
    command = ["analyze", "--code", FILES / name, f"--weights={weights}"]
    flags = answers(cli.error(*command).strip())[0]
    assert cli.json(*command, *flags)["report"]["total_length"] == total_length


def test_one_line_shows_what_was_read(cli):
    def notes(text, *options):
        return cli.result("build", "-", *options, stdin=text).stderr

    assert notes("e,120\nt,90\n") == "Note: read 2 symbols: 'e' 120, 't' 90\n"
    line = notes("".join(f"{'long' * 50}\x1b{k} {k % 7 + 1}\n" for k in range(2000)))
    assert line.startswith("Note: read 2,000 symbols: 'longlong")
    assert line.endswith(", ...\n")
    assert len(line) <= 80
    assert notes("e,120\nt,90\n", "--symbol-column", 1, "--weight-column", 2) == ""
    assert notes('{"e": 120, "t": 90}') == ""
    assert notes(cli("build", "--weights", "e=120,t=90", "--format", "csv")).count("read") == 0


@pytest.mark.parametrize(
    "text",
    [
        '"","Var1","Freq"\n"1","e",120\n"2","t",90\n"3","a",40\n',
        '"Var1" "Freq"\n"1" "e" 120\n"2" "t" 90\n"3" "a" 40\n',
        '"","x"\n"e",120\n"t",90\n"a",40\n',
        "x\n  e   t   a \n120  90  40 \n",
        "  e   t   a Sum \n120  90  40 250 \n",
        "  char   n\n1    e 120\n2    t  90\n3    a  40\n",
    ],
)
def test_what_r_writes(text):
    assert read(text) == ETA


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<=,5\n>=,3\n==,2\n", {"<=": 5, ">=": 3, "==": 2}),
        ("symbol\tcount\nhttp:\t5\nftp:\t3\n", {"http:": 5, "ftp:": 3}),
        ("Buchstabe;Anteil\nk;,5\nm;,25\n", {"k": F(1, 2), "m": F(1, 4)}),
        ("a,1\nb,2\nc,3\nd,4\n", {"a": 1, "b": 2, "c": 3, "d": 4}),
        ("a,0.5\nb,0.25\nc,0.25\n", {"a": 0.5, "b": 0.25, "c": 0.25}),
        ("a,7\nb,7\nc,7\n", {"a": 7, "b": 7, "c": 7}),
        ('{"id":{"0":0,"1":1,"2":2},"value":{"0":65,"1":5,"2":9}}', {"0": 65, "1": 5, "2": 9}),
        (json.dumps({k: {"byte": 70 - k, "y": 9} for k in range(3)}), {70: 9, 69: 9, 68: 9}),
        (",id,value\n0,0,65\n1,1,5\n2,2,120\n", {"0": 65, "1": 5, "2": 120}),
        ('{"0":{"x":0,"y":65},"1":{"x":1,"y":5},"2":{"x":2,"y":120}}', {0: 65, 1: 5, 2: 120}),
    ],
)
def test_a_plain_table_that_has_a_sign_of_a_misread_is_read(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "were,word,at\n168,12,4\n",
        "n,P(n)\n0,0.4\n1,0.2\n2,0.2\n3,0.2\n",
        "12.7,101\n9.1,116\n8.2,97\n",
        "k;,5\nm;,25\n",
        "k:,5\nm:,25\n",
        "k\t,5\nm\t,25\n",
        "0x20,11,3\n0x21,4,9\n0x22,7,1\n",
    ],
)
def test_a_real_choice_is_a_question(text):
    with pytest.raises(pc.PrefixCodeError, match="; use "):
        read(text)


def example(function):
    """From the source, since Python 3.13 and later turn the tabs in `__doc__` into spaces."""
    docstring = ast.get_docstring(ast.parse(inspect.getsource(function)).body[0], clean=False)
    return re.match("`(.*?)`", docstring)[1].replace(" / ", "\n") + "\n"


def result_of(text):
    try:
        return read(text)
    except pc.PrefixCodeError:
        return None


@pytest.mark.parametrize("rule", rules.RULES)
def test_each_rule_is_needed_for_its_example(rule, monkeypatch):
    with_it = read(example(rule))
    monkeypatch.setattr(rules, "RULES", [other for other in rules.RULES if other is not rule])
    assert result_of(example(rule)) != with_it


CHECKS = [f for _, f in inspect.getmembers(checks, inspect.isfunction) if f.__doc__[0] == "`"]
CHECKS = [check for check in CHECKS if check.__module__ == checks.__name__]


@pytest.mark.parametrize("check", CHECKS)
def test_each_check_stops_its_example(check):
    with pytest.raises(pc.PrefixCodeError) as caught:
        read(example(check))
    assert check.__name__ in [entry.name for entry in caught.traceback]


@pytest.mark.parametrize("sign", weight_checks.SIGNS)
def test_each_sign_stops_its_example(sign):
    what = sign.__name__.replace("_", " ").replace("a code", "codewords")
    with pytest.raises(pc.PrefixCodeError, match=f"looks like {what}"):
        read(example(sign))


@pytest.mark.parametrize("doubt", [*CHECKS, *weight_checks.SIGNS])
def test_every_answer_to_a_check_leads_to_a_table(cli, doubt):
    def follow(options):
        result = cli.result("build", "-", *options, stdin=example(doubt))
        if result.exit_code:
            for flags in answers(result.stderr.strip()):
                assert flags[0] not in options
                follow(options + flags)

    if doubt is checks.row_is_too_wide:  # its advice is to change the file
        assert read('s,n\na,"1,234"\nb,5\nc,6\n') == {"a": 1234, "b": 5, "c": 6}
    else:
        follow([])


def test_generated_tables_are_not_misread():
    cases = generated_tables.cases(600)
    outcomes = list(map(generated_tables.outcome, cases))
    wrong = [case.text for case, outcome in zip(cases, outcomes, strict=True) if outcome == "wrong"]
    assert len(wrong) <= 1, wrong
    assert Counter(outcomes)["right"] > 0.85 * len(cases)


def test_a_blank_line_of_weights_is_reported(caplog):
    assert read("a b\n1 2\nc d\n\t\n", delimiter="lines") == {"a": 1, "b": 2}
    assert "skipped line 3, 'c d'" in caplog.text


def test_nested_json_asks_for_its_sources_by_name(cli):
    text = '{"day": {"a": 5, "b": 3}, "night": {"a": 1, "b": 7}}'
    command = ("build", "-", "--combine", "worst")
    offered = answers(cli.error(*command, stdin=text).strip())
    assert offered == [["--weight-column", "day,night"], ["--weight-column", "a,b"]]
    for flags, first in zip(offered, ["'day': 'a' 5", "'a': 'day' 5"], strict=True):
        assert f"read 2 symbols in {first}" in cli.result(*command, *flags, stdin=text).stderr
