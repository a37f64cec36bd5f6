"""The command-line reference: an index, and a page for each command, generated from its --help."""

import inspect
import re
from textwrap import dedent

import click
from markup import contents, directive, heading, index_table, plain

from prefixcode.cli import main
from prefixcode.cli.option_groups import option_groups


def command_pages() -> dict[str, str]:
    """The text of each page, by its path."""
    root = click.Context(main, info_name="prefixcode", **main.context_settings)
    rows = [
        (f":doc:`{name} <{name}>`", c.get_short_help_str(100)) for name, c in main.commands.items()
    ]
    index = heading("Commands") + _description(root) + index_table(rows) + _options(root)
    pages = {"commands/index.rst": index + contents(main.commands)}
    for name, command in main.commands.items():
        ctx = click.Context(command, root, name)
        pages[f"commands/{name}.rst"] = (
            heading(ctx.command_path) + _description(ctx) + _options(ctx)
        )
    return pages


def _description(ctx: click.Context) -> str:
    """The summary line, the usage, and then the other paragraphs and the examples."""
    usage = " ".join([ctx.command_path, *ctx.command.collect_usage_pieces(ctx)])
    summary, *paragraphs = inspect.cleandoc(ctx.command.help or "").split("\n\n")
    text = f"{_prose(summary)}\n\n{directive('code-block:: text', usage)}"
    for paragraph in paragraphs:
        if paragraph.startswith("\b\n"):  # Click's mark for lines that are not to be wrapped
            text += directive("code-block:: sh", dedent(paragraph[2:]))
        else:
            text += f"{_prose(paragraph)}\n\n"
    return text


def _options(ctx: click.Context) -> str:
    """A section for each heading of --help, with its options."""
    text = directive(f"program:: {ctx.command_path}")
    for title, options in option_groups(ctx).items():
        text += heading(title, "-")
        for flags, meaning in filter(None, (option.get_help_record(ctx) for option in options)):
            text += directive(f"option:: {flags.replace(' / ', ', ')}", _prose(meaning))
    return text


def _prose(text: str) -> str:
    """Escape help text for reStructuredText, and mark its flags as code."""
    return re.sub(r"(?<!\S)(--[a-z0-9-]+|-[a-zA-Z]\b)", r"`\1`", plain(text))
