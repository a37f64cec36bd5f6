"""prefixcode tree"""

import functools
import io
import sys
from typing import Any

import click

from ...analysis.given_tree import given_tree
from ...analysis.nodes import CodeTree
from ...analysis.tree import code_tree
from ...export.tree_text import MAX_LEAVES, as_dot, as_text
from ...objective import Objective
from ...support.files import name_of, naming, read_pieces
from ...weights.checked import Weights
from ..digits import digit_options
from ..inputs import (
    Command,
    blocks_option,
    constraint_options,
    objective_or_rule_option,
    opened,
    takes_weights,
    ties_option,
)
from ..option_groups import GroupedCommand
from ..output import PICTURES, Output, output_options
from ..saved_code import saved_code_in


def _drawing_saved_codes(command: Command) -> Command:
    """A saved code has no need of weights, so it is looked for before they are read."""

    @functools.wraps(command)
    def run(**params: Any) -> None:
        files = params["files"]
        if len(files) != 1 or params["listed"] or params["unit"] or params["combine"]:
            command(**params)
            return
        with opened(files[0]) as file, naming(file):
            content = io.BytesIO(b"".join(read_pieces(file)))
            content.name = name_of(file)
            saved = saved_code_in(content.getvalue())
            result = saved and given_tree(*saved)
        if result:
            result["caption"] = f"The saved code. {result['caption']}"
            _draw(result, params["max_leaves"], params["output"])
        else:
            command(content=content, **params)

    return run


@click.command(cls=GroupedCommand)
@takes_weights(
    blocks_option,
    objective_or_rule_option,
    ties_option,
    constraint_options,
    digit_options,
    click.option(
        "--canonical",
        is_flag=True,
        help="Draw the tree of the canonical codewords that `build` gives, instead of following "
        "the order of the merges. The lengths are the same.",
    ),
    click.option(
        "--steps",
        is_flag=True,
        help="Show Huffman's algorithm merge by merge, as a textbook's table. Cannot be used "
        "with constraints, costs or --canonical.",
    ),
    click.option(
        "--max-leaves",
        type=click.IntRange(2),
        default=MAX_LEAVES,
        metavar="N",
        help="Collapse subtrees so that at most N leaves are drawn. The JSON output always has "
        f"the whole tree. [default: {MAX_LEAVES}]",
    ),
    output_options("text", "json", "dot", *PICTURES),
    _drawing_saved_codes,
)
def tree(
    weights: Weights,
    blocks: int,
    objective: Objective | str,
    max_leaves: int,
    output: Output,
    **options: Any,
) -> None:
    """Draw the code tree, with the weight of each node.

    Give the weights as for `build`. The output is text, JSON, Graphviz dot or an image.

    If FILE is a codebook or a CSV file from `build`, this draws the saved code. An option such as
    --objective or --max-length builds a new code from the file's weights instead.

    \b
      prefixcode tree --weights 8,4,3,2,2 --objective minimax
      prefixcode tree --weights a=0.4,b=0.3,c=0.2,d=0.1 --steps
      prefixcode tree letters.csv -o tree.svg
      prefixcode tree code.json
    """
    _draw(code_tree(weights, objective, **options), max_leaves, output)


def _draw(result: CodeTree, max_leaves: int, output: Output) -> None:
    if output.format == "json":
        output.write_json(result)
    elif output.format in PICTURES:
        output.write_picture("plot_tree", result, max_leaves=max_leaves)
    elif output.format == "dot":
        if "steps" in result:
            raise click.UsageError("--steps gives a table, so it cannot be written as dot")
        output.write([as_dot(result, max_leaves)])
    else:
        is_unicode = output.path is not None or sys.stdout.encoding.lower().startswith("utf")
        output.write([as_text(result, max_leaves, ascii_only=not is_unicode)])
