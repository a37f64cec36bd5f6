"""--digits and --digit-costs: codewords in the user's own characters, and what each costs."""

import functools
from typing import Any

import click
from click.core import ParameterSource

from ..bits.digits import radix_for
from ..construct.unequal.costs import as_digit_costs
from .inputs import Command, number_list


def digit_options(command: Command) -> Command:
    """The command gets them as `digits` and `digit_costs`, with `radix` set to match."""

    @click.option(
        "--digits",
        metavar="TEXT",
        help="Spell words in these characters, such as ACGT. Their number is the radix.",
    )
    @click.option(
        "--digit-costs",
        metavar="LIST",
        callback=number_list,
        help="What each digit costs, such as 1,1,2. A codeword's cost then counts, not its length.",
    )
    @functools.wraps(command)
    def run(digits: str | None, digit_costs: list[Any] | None, radix: int, **rest: Any) -> None:
        costs = as_digit_costs(digit_costs)
        if digits is not None or costs:
            if standard := rest.get("standard"):
                flag = "--digit-costs" if digits is None else "--digits"
                raise click.UsageError(f"--for {standard} has words of bits, so allows no {flag}")
            source = click.get_current_context().get_parameter_source("radix")
            radix = radix_for(digits, None if source is ParameterSource.DEFAULT else radix, costs)
        command(digits=digits, digit_costs=costs, radix=radix, **rest)

    return run
