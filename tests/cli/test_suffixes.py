"""No suffix that we know gets another format's content."""

from pathlib import Path

import pytest

import prefixcode as pc
from prefixcode.cli.suffixes import FORMAT_OF_SUFFIX

WEIGHTS = "--weights a=3,b=2,c=1"
PICTURES = {"svg", "png", "pdf"}
COMMANDS = {
    f"build {WEIGHTS}": {"json", "csv", "c", "javascript"},
    f"analyze {WEIGHTS} --lengths 1,2,2": {"json"},
    f"compare {WEIGHTS}": {"json"},
    f"sweep {WEIGHTS}": {"json", *PICTURES},
    f"map {WEIGHTS} --max-samples 9": {"json", "html", *PICTURES},
    f"buffer {WEIGHTS} --arrivals poisson --arrival-rate 1 --channel-rate 9": {"json", *PICTURES},
    f"tree {WEIGHTS}": {"json", "dot", *PICTURES},
    "export code.json": {"c", "javascript"},
}
SIGNS = {"json": '{"', "csv": "symbol,", "c": "#ifndef", "javascript": "export ", "dot": "digraph"}
SIGNS["html"] = "<!DOCTYPE html>"


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[0])
def test_a_known_suffix_gets_its_format_or_is_refused(command, cli):
    pc.save(pc.build([1, 1]), "code.json")
    for name, suffix in {name: suffix for suffix, name in FORMAT_OF_SUFFIX.items()}.items():
        path = Path("out" + suffix.upper())
        if name not in COMMANDS[command]:
            assert f"cannot write {suffix} files" in cli.error(*command.split(), "-o", path)
            assert not path.exists()
        elif name not in PICTURES:
            cli(*command.split(), "-o", path)
            assert SIGNS[name] in path.read_text("utf-8").replace("{\n  ", "{")


def test_build_writes_the_module_that_export_does(cli):
    cli("build", *WEIGHTS.split(), "-o", "code.mjs")
    assert Path("code.mjs").read_text() == pc.to_javascript(pc.build({"a": 3, "b": 2, "c": 1}))
    assert "are for C" in cli.error("build", *WEIGHTS.split(), "--bit-order=lsb", "-o", "other.js")
    assert not Path("other.js").exists()


def test_an_explicit_format_or_an_unknown_suffix_is_taken_as_it_is(cli):
    table = cli("build", *WEIGHTS.split())
    advice = cli.error("build", *WEIGHTS.split(), "-o", "a.html")
    assert "end the name in .txt or .json" in advice and "--format" in advice
    for words in ("a.txt", "a.out", "a", "a.html --format table", "a.mjs --format table"):
        cli("build", *WEIGHTS.split(), "-o", *words.split())
        assert Path(words.split()[0]).read_text() == table


def test_train_saves_json_under_no_other_formats_suffix(cli):
    Path("m.txt").write_text("pump on\npump off\n")
    train = ["train", "m.txt", "--other-sizes", "none", "-o"]
    for name in ("c.csv", "c.PNG", "c.pfx", "c.xml"):
        assert cli.error(*train, name).endswith("end the name in .json\n")
        assert not Path(name).exists()
    cli(*train, "c.coder")
    assert isinstance(pc.load("c.coder"), pc.MessageCoder)


def test_compress_says_when_its_suffix_is_another_formats(cli):
    Path("a.csv").write_text("x")
    for option, name in (("-oa.gz", "a.gz"), ("-S.zip", "a.csv.zip")):
        assert (
            f"{Path(name).suffix} is the suffix of"
            in cli.result("compress", "a.csv", option).stderr
        )
        assert pc.decompress(Path(name).read_bytes()) == b"x"
    for option in ("-oa.pfx", "-S.pc", "-c"):
        assert cli.result("compress", "a.csv", option).stderr == ""
