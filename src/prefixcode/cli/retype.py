"""Rebuilding the running command's arguments as shell text."""

import os
import sys
from collections.abc import Collection

import click

from ..support.system import system


def retyped_arguments(ctx: click.Context, leave_out: Collection[str]) -> list[str]:
    """The FILEs and the options that were given, except `leave_out`, quoted for the shell."""
    arguments = [
        f"./{name}" if name.startswith("-") and name != "-" else name
        for name in ctx.params["files"]
    ]
    for option in ctx.command.params:
        if not isinstance(option, click.Option) or not option.name or option.name in leave_out:
            continue
        if ctx.get_parameter_source(option.name) is click.core.ParameterSource.COMMANDLINE:
            value = ctx.params[option.name]
            if option.is_flag:
                arguments.append(option.opts[0] if value else option.secondary_opts[0])
            else:
                arguments += [option.opts[0], str(value)]
    return list(map(_quoted, arguments))


def _quoted(argument: str) -> str:
    """Quote for the shell. Tabs and non-UTF-8 bytes do not survive copying, so they use $'...'."""
    if argument.isprintable() or sys.platform == "win32":
        return system.quote(argument)
    return f"$'{''.join(map(_escaped, argument))}'"


def _escaped(character: str) -> str:
    if character.isprintable() and character not in "\\'":
        return character
    return "".join(f"\\{byte:03o}" for byte in os.fsencode(character))
