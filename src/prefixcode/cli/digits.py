"""--digits: words in the user's own characters."""

import functools
from typing import Any

import click
from click.core import ParameterSource

from ..bits.digits import check_digits
from .inputs import Command


def digits_option(command: Command) -> Command:
    """--digits, which the command gets as `digits`, with `radix` set to match."""

    @click.option(
        "--digits",
        metavar="TEXT",
        help="Spell words in these characters, such as ACGT. Their number is the radix.",
    )
    @functools.wraps(command)
    def run(digits: str | None, radix: int, **rest: Any) -> None:
        if digits is not None:
            if standard := rest.get("standard"):
                raise click.UsageError(f"--for {standard} has words of bits, so allows no --digits")
            source = click.get_current_context().get_parameter_source("radix")
            radix = check_digits(digits, None if source is ParameterSource.DEFAULT else radix)
        command(digits=digits, radix=radix, **rest)

    return run
