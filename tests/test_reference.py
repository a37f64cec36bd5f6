"""The reference leaves out no name, argument, attribute, command or option."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import prefixcode as pc
from prefixcode import plot, tensors, zarr
from prefixcode.cli import main

PUBLIC = {
    f"{module.__name__}.{name}".removeprefix("prefixcode."): getattr(module, name)
    for module in (pc, plot, tensors, zarr)
    for name in module.__all__
}


@pytest.fixture(autouse=True)
def site_tools(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "docs/site")


def undescribed(value):
    """The arguments of a function, or of a class and its members, that no docstring explains."""
    if not value.__doc__:
        return ["a docstring"]
    wanted, inner = [], []
    if inspect.isclass(value):
        wanted += (
            [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        )
        for name in (name for name in vars(value) if not name.startswith("_")):
            member = getattr(value, name)
            if callable(member) or isinstance(member, property):
                inner += [f"{name}: {gap}" for gap in undescribed(member)]
            else:
                wanted.append(name)
    function = vars(value).get("__init__") if inspect.isclass(value) else value
    if callable(function):
        wanted += [name for name in inspect.signature(function).parameters if name != "self"]
    described = re.findall(r"^    (\w+): \S", inspect.getdoc(value), re.MULTILINE)
    return [name for name in wanted if name not in described] + inner


def test_every_argument_and_attribute_is_described():
    assert {name: gaps for name, value in PUBLIC.items() if (gaps := undescribed(value))} == {}


def test_every_public_name_has_a_page():
    from python_pages import python_pages

    assert set(python_pages()) == {f"python/{name}.rst" for name in [*PUBLIC, "index"]}


def test_every_command_has_a_page_with_the_options_of_its_help(cli):
    from command_pages import command_pages

    pages = command_pages()
    for name in main.commands:
        options = re.split(r"\n\n\w.*:\n", cli(name, "--help"), maxsplit=1)[1]
        in_help = re.findall(r"^  (?:-\w, )?(--[\w-]+)", options, re.MULTILINE)
        on_page = re.findall(r"option:: (?:-\w, )?(--[\w-]+)", pages[f"commands/{name}.rst"])
        assert on_page == in_help != []
