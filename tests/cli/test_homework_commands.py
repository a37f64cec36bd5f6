"""The same homework problem on the command line, up to coding a message."""

from pathlib import Path

import pytest

FIVE = ("--weights", "a=0.4,b=0.2,c=0.2,d=0.1,e=0.1")
LETTERS = Path(__file__).parents[2] / "examples/letters.csv"


def test_a_long_table_of_steps_goes_on_below(cli):
    text = cli("tree", LETTERS, "--steps")
    assert max(map(len, text.splitlines())) <= 80
    assert text.count("*") == 25 + 1 and "107667*" in text  # and one in the key
    assert "dot" in cli.error("tree", *FIVE, "--steps", "--format", "dot")


@pytest.mark.parametrize("rule", ["shannon", "fano", "drmota-szpankowski"])
@pytest.mark.parametrize("weights", ["4,2,1,1", "35,17,17,16,15"])
def test_a_rule_is_never_called_optimal(cli, rule, weights):
    text = cli("build", "--weights", weights, "--objective", rule)
    assert "optimal" not in text and rule in text.lower()
    cli("build", "--weights", weights, "--objective", rule, "-o", "code.json")
    assert cli.json("tree", "code.json")["objective"] == rule


@pytest.mark.parametrize(
    ("weights", "is_noted"),
    [("0.5,0.3,0.1", True), ("0.6,0.5", True), ("0.7,0.2,0.1", False), ("1,1", False)],
)
def test_probabilities_that_miss_1_get_a_note(cli, weights, is_noted):
    assert ("not 1" in cli.result("compare", "--weights", weights).stderr) == is_noted


def test_blocks_are_reported_per_symbol(cli):
    options = ("--weights", "a=0.9,b=0.1", "--blocks", 2)
    assert "mean length per symbol  0.645000 bits" in cli("build", *options)
    report = cli.json("analyze", *options, "--lengths", "2,2,2,2")["report"]
    assert (report["block_size"], round(report["efficiency"], 3)) == (2, 0.469)
    assert "aa → 0" in cli("tree", *options)
    assert "works is 4" in cli.error("build", LETTERS, "--blocks", 5)
    assert "one source" in cli.error("build", LETTERS, LETTERS, "--blocks", 2)


@pytest.mark.parametrize(
    ("options", "line", "digits"),
    [
        (FIVE, "bead", "0111100110"),
        (("--weights", "a=2,b=1,c=1", "--digits", "·–"), "cab", "––·–·"),
        (("--weights", "yes=2,not=1,may=1"), "may yes", "110"),
        (("--weights", "git add=2,ls=1,cd=1"), "git add\tls", "010"),
        (("--weights", "4,2,1", "--radix", 3), "2 0 1", "201"),
        (("--weights", "a=0.9,b=0.1", "--blocks", 2), "aaab", "010"),
        (("--weights", "0.9,0.1", "--blocks", 2), "0 0 0 1", "010"),
        (("sample.txt", "--count", "bytes"), "éa", "11100"),
    ],
)
def test_any_codebook_codes_a_line(cli, options, line, digits):
    Path("sample.txt").write_bytes("aaé".encode())
    cli("build", *options, "-o", "code.json")
    assert cli("encode", "code.json", stdin=f"{line}\n\n") == f"{digits}\n\n"
    assert cli("decode", "code.json", stdin=f"{digits}\n\n") == f"{line}\n\n"


def test_what_a_codebook_cannot_code(cli):
    cli("build", *FIVE, "--blocks", 2, "-o", "code.json")
    assert "blocks of 2, but there are 3" in cli.error("encode", "code.json", stdin="abc\n")
    assert "line 2: the symbol" in cli.error("encode", "code.json", stdin="ab\naX\n")
    assert "cut off" in cli.error("decode", "code.json", stdin="1\n")
    assert "--alphabet bytes" in cli.error("encode", "code.json", "--base64", stdin="ab\n")


def test_the_steps_as_a_figure_keep_symbols_as_text(cli):
    cli("tree", "--weights", "<b>=3,$x$=2,c=1", "--steps", "-o", "steps.svg")
    picture = Path("steps.svg").read_text("utf-8")
    assert all(text in picture for text in (">step 2<", "&lt;b&gt;", "$x$"))


def test_rounding_noise_is_shown_as_0(cli):
    assert "e-1" not in cli("build", "--weights", "12,6,3,3", "--objective", "dabr:1,1")


def test_the_steps_explain_a_first_merge_that_is_not_full(cli):
    assert "only 2 items" in cli("tree", *FIVE, "--steps", "--radix", "4")
    for radix in "2", "3", "6":
        assert "dummy" not in cli("tree", *FIVE, "--steps", "--radix", radix)
