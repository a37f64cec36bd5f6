"""prefixcode tree"""

import sys
from typing import Any

import click

from ...analysis.tree import code_tree
from ...export.tree_text import MAX_LEAVES, as_dot, as_text
from ...objective import Objective
from ...weights.checked import Weights
from ..digits import digits_option
from ..inputs import constraint_options, objective_option, takes_weights, ties_option
from ..option_groups import GroupedCommand
from ..output import PICTURES, Output, output_options


@click.command(cls=GroupedCommand)
@takes_weights(
    objective_option,
    ties_option,
    constraint_options,
    digits_option,
    click.option(
        "--canonical", is_flag=True, help="Arrange the tree to spell the words of `build`."
    ),
    click.option(
        "--max-leaves",
        type=click.IntRange(2),
        default=MAX_LEAVES,
        metavar="N",
        help=f"Fold the tree to N tips. JSON has it whole. [default: {MAX_LEAVES}]",
    ),
    output_options("text", "json", "dot", *PICTURES),
)
def tree(
    weights: Weights, objective: Objective, max_leaves: int, output: Output, **options: Any
) -> None:
    """Draw the code tree, with the weight of each merge.

    \b
      prefixcode tree --weights 8,4,3,2,2 --objective minimax
      prefixcode tree letters.csv -o tree.svg
    """
    result = code_tree(weights, objective, **options)
    if output.format == "json":
        output.write_json(result)
    elif output.format in PICTURES:
        output.write_picture("plot_tree", result, max_leaves=max_leaves)
    elif output.format == "dot":
        output.write([as_dot(result, max_leaves)])
    else:
        is_unicode = output.path is not None or sys.stdout.encoding.lower().startswith("utf")
        output.write([as_text(result, max_leaves, ascii_only=not is_unicode)])
