"""The C and JavaScript programs of the docs run."""

import doctest
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from systems import CC, needs

PAGE = Path(__file__).parents[2] / "docs/export.md"


def block(language, page=PAGE, after=""):
    text = page.read_text("utf-8")
    return re.search(rf"```{language}\n(.*?)```", text[text.index(after) :], re.DOTALL)[1]


def run_commands(cli, console):
    shutil.copytree(PAGE.parents[1] / "examples", "examples", copy_function=shutil.copyfile)
    for command in re.findall(r"^\$ prefixcode (.*)", console, re.MULTILINE):
        cli(*shlex.split(command))


@needs("node")
@pytest.mark.usefixtures("in_an_empty_folder")
def test_a_coder_in_javascript_prints_its_message():
    exec(doctest.script_from_examples(block("pycon")), {})
    Path("main.mjs").write_text(block("js"))
    assert (
        subprocess.check_output(["node", "main.mjs"], text=True) == "sensor 512 reports 3300 mV\n"
    )


@needs(CC)
def test_from_a_file_of_messages_to_a_c_program(cli):
    page = PAGE.with_name("messages.md")
    run_commands(cli, block("console", page) + block("console", page, after="## 3. Export"))
    Path("main.c").write_text(block("c", page))
    subprocess.run([CC, "-Wall", "-Werror", "main.c"], check=True)
    printed = subprocess.check_output(["./a.out"], text=True).strip()
    assert f"prints `{printed}`" in page.read_text("utf-8")


@needs(CC)
def test_from_data_to_a_look_up_table(cli):
    run_commands(cli, block("console", after="### A look-up table"))
    Path("main.c").write_text(block("c", after="### A look-up table"))
    subprocess.run([CC, "-O2", "-Wall", "-Werror", "main.c"], check=True)
    assert subprocess.check_output(["./a.out"], text=True) == "one table\n"


@needs("node")
def test_keyboard_hints_are_what_the_comments_say(cli):
    run_commands(cli, block("console", after="### Other digits"))
    Path("main.mjs").write_text(program := block("js", after="### Other digits"))
    printed = subprocess.check_output(["node", "main.mjs"], text=True)
    assert printed.split() == re.findall(r"// .*: (.*)", program)
