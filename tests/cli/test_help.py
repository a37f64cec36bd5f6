"""--help shows every option once, under a heading, and has examples that parse."""

import re
import shlex
from pathlib import Path

import pytest
from click import Option

from prefixcode.cli import main


@pytest.mark.parametrize("name", main.commands)
def test_each_option_stands_once_in_a_short_list(name, cli):
    lists = re.findall(r"^(\S.*):\n((?:  .*\n)+)", cli(name, "--help"), re.MULTILINE)
    flags = {title: re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M) for title, text in lists}
    taken = [p.opts for p in main.commands[name].params if isinstance(p, Option) and not p.hidden]
    expected = [next(flag for flag in opts if flag.startswith("--")) for opts in taken]
    assert sorted(flag for group in flags.values() for flag in group) == sorted(
        [*expected, "--help"]
    )
    assert max(map(len, flags.values())) <= 13
    assert flags.get("Other options", ["--help"]) == ["--help"]


@pytest.mark.parametrize("name", main.commands)
def test_help_is_ascii_and_has_valid_examples(name, cli):
    text = cli(name, "--help")
    examples = re.findall(
        rf"^    (?:.* \| )?prefixcode {name} ([^|\n]*)", text.replace("\\\n", ""), re.M
    )
    assert text.isascii() and examples
    Path("model.safetensors").touch()  # --base must exist
    for example in examples:
        main.commands[name].make_context(name, shlex.split(example))
