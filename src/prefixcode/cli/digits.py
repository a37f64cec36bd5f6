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
        help="Write codewords with these characters as digits, such as ACGT. The number of "
        "characters sets the radix.",
    )
    @click.option(
        "--digit-costs",
        metavar="LIST",
        callback=number_list,
        help="The cost of each digit (unequal letter costs), such as 1,1,2. The objective then "
        "applies to a codeword's total cost instead of its length. The number of costs sets the "
        "radix. Cannot be used with constraints or --cost.",
    )
    @functools.wraps(command)
    def run(digits: str | None, digit_costs: list[Any] | None, radix: int, **rest: Any) -> None:
        costs = as_digit_costs(digit_costs)
        if digits is not None or costs:
            if standard := rest.get("standard"):
                flag = "--digit-costs" if digits is None else "--digits"
                raise click.UsageError(
                    f"--for {standard} has binary codewords, so allows no {flag}"
                )
            source = click.get_current_context().get_parameter_source("radix")
            radix = radix_for(digits, None if source is ParameterSource.DEFAULT else radix, costs)
        command(digits=digits, digit_costs=costs, radix=radix, **rest)

    return run
