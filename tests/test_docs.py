"""The examples in the README and the docs do what they show."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def copy_examples():
    # From Python 3.12 on, the default calls a function that Wine 8 lacks.
    shutil.copytree(ROOT / "examples", "examples", copy_function=shutil.copyfile)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy_examples()
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed == 0


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_command_examples(page, cli):
    copy_examples()
    _, *parts = re.split(r"\$ (?:echo (.*) \| )?prefixcode ", "".join(blocks(page, "console")))
    for echoed, example in zip(parts[::2], parts[1::2], strict=True):
        command, _, expected = example.partition("\n")
        result = cli.result(*shlex.split(command), stdin=echoed and f"{echoed}\n")
        assert result.exit_code == 0, result.stderr
        output = result.output if expected.startswith("Note: ") else result.stdout
        assert doctest.OutputChecker().check_output(expected, output, FLAGS), output


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
