"""--digits and --digit-costs: the characters of the codewords, and the cost of each."""

import functools
from typing import Any

import click
from click.core import ParameterSource

from ..bits.digits import radix_for
from ..construct.unequal.costs import as_digit_costs
from .decorators import Command
from .inputs import number_list


def digit_options(command: Command) -> Command:
    """The command gets them as `digits` and `digit_costs`, and a `radix` that matches them."""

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
    def run(digits: str | None, digit_costs: list[Any] | None, radix: int, **rest: Any) -> Any:
        costs = as_digit_costs(digit_costs)
        # These usage errors (exit status 2) come before the constraints are checked (status 1).
        if digits is not None or costs:
            if standard := rest.get("standard"):
                flag = "--digit-costs" if digits is None else "--digits"
                raise click.UsageError(
                    f"--for {standard.name} has binary codewords, so allows no {flag}"
                )
            source = click.get_current_context().get_parameter_source("radix")
            radix = radix_for(digits, None if source is ParameterSource.DEFAULT else radix, costs)
        if costs and rest.get("lengths") is not None:
            raise click.UsageError(
                "with --digit-costs, lengths do not determine what a code costs; give --codewords"
            )
        return command(digits=digits, digit_costs=costs, radix=radix, **rest)

    return run
