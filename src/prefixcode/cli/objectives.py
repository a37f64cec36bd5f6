"""--objective."""

from typing import Any

import click

from ..construct.classic import classic_named
from ..errors import PrefixCodeError
from ..objective import Objective, as_objective


class ObjectiveType(click.ParamType):  # type: ignore[type-arg]
    """Parses text such as campbell:0.5 into an `Objective`."""

    name = "objective"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> Objective:
        try:
            return as_objective(value)
        except PrefixCodeError as error:
            self.fail(str(error), param, ctx)


class ObjectiveOrRuleType(ObjectiveType):
    """Also accepts the name of a textbook code, such as fano, and returns it as a string."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return classic_named(value) or super().convert(value, param, ctx)


_OBJECTIVES = (
    "What to minimise. huffman: the mean codeword length. campbell:BETA: an exponential mean of "
    "the lengths; a larger BETA penalises long codewords more. minimax: the maximum pointwise "
    "redundancy, which is a codeword's length minus its ideal length, -log2 p. nath:D: an "
    "exponential mean of that redundancy, from huffman at D=0 to minimax at D=inf. dabr:B,D: the "
    "general case, the d-average b-redundancy, where B sets the ideal lengths and D the penalty "
    "for exceeding them. minimax:B: the same as dabr:B,inf."
)
RULES_HELP = "shannon and fano (the two Shannon-Fano codes) and drmota-szpankowski"
objective_option = click.option(
    "--objective", type=ObjectiveType(), default="huffman", help=f"{_OBJECTIVES} [default: huffman]"
)
objective_or_rule_option = click.option(
    "--objective",
    type=ObjectiveOrRuleType(),
    default="huffman",
    help=f"{_OBJECTIVES} For comparison, {RULES_HELP} build textbook codes, which need not be "
    "optimal and take no constraints. [default: huffman]",
)
