"""The C and JavaScript programs of docs/export.md run."""

import doctest
import os
import re
import subprocess
from pathlib import Path

import pytest
from exported_coders import needs

PAGE = Path(__file__).parents[2] / "docs/export.md"


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1]


@pytest.mark.usefixtures("in_an_empty_folder")
@pytest.mark.parametrize("language", ["c", pytest.param("js", marks=needs("node"))])
def test_the_program_prints_its_message(language):
    exec(doctest.script_from_examples(block("pycon")), {})
    if language == "c":
        Path("main.c").write_text(block("c"))
        subprocess.run([os.environ.get("CC", "cc"), "-Wall", "-Werror", "main.c"], check=True)
    else:
        Path("main.mjs").write_text(block("js"))
    command = ["./a.out"] if language == "c" else ["node", "main.mjs"]
    assert subprocess.check_output(command, text=True) == "sensor 512 reports 3300 mV\n"
