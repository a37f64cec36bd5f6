"""prefixcode tree"""

import io
import sys

import click

from ...analysis.given_tree import given_tree
from ...analysis.nodes import CodeTree
from ...analysis.tree import build_tree
from ...export.tree_text import MAX_LEAVES, as_dot, as_text
from ...support.files import name_of, naming, read_pieces
from ..code_request import CodeRequest, code_options, ties_option
from ..inputs import opened
from ..objectives import objective_or_rule_option
from ..option_groups import GroupedCommand
from ..output import PICTURES, Output, output_options
from ..saved_code import saved_code_in


@click.command(cls=GroupedCommand)
@output_options("text", "json", "dot", *PICTURES)
@code_options(objective_or_rule_option, ties_option)
@click.option(
    "--canonical",
    is_flag=True,
    help="Draw the tree of the canonical codewords that `build` gives, instead of following "
    "the order of the merges. The lengths are the same.",
)
@click.option(
    "--steps",
    is_flag=True,
    help="Show Huffman's algorithm merge by merge, as a textbook's table. Cannot be used "
    "with constraints, costs or --canonical.",
)
@click.option(
    "--max-leaves",
    type=click.IntRange(2),
    default=MAX_LEAVES,
    metavar="N",
    help="Collapse subtrees so that at most N leaves are drawn. The JSON output always has "
    f"the whole tree. [default: {MAX_LEAVES}]",
)
def tree(
    request: CodeRequest, canonical: bool, steps: bool, max_leaves: int, output: Output
) -> None:
    """Draw the code tree, with the weight of each node.

    Give the weights as for `build`. The output is text, JSON, Graphviz dot or an image.

    If FILE is a codebook or a CSV file from `build`, this draws the saved code. An option such as
    --objective or --max-length builds a new code from the file's weights instead.

    A saved code keeps its codewords, even with --canonical. CSV does not record the digits, so they
    are inferred from the codewords unless --digits fits them.

    \b
      prefixcode tree --weights 8,4,3,2,2 --objective minimax
      prefixcode tree --weights a=0.4,b=0.3,c=0.2,d=0.1 --steps
      prefixcode tree letters.csv -o tree.svg
      prefixcode tree code.json
    """
    source, content, result = request.source, None, None
    # A saved code may have no weights, so look for one before reading FILE as a table of weights.
    if len(source.files) == 1 and source.is_table and not source.combine:
        with opened(source.files[0]) as file, naming(file):
            content = io.BytesIO(b"".join(read_pieces(file)))
            content.name = name_of(file)
            result = _saved_tree(content.getvalue())
    _draw(result or _new_tree(request, content, canonical, steps), max_leaves, output)


def _saved_tree(data: bytes) -> CodeTree | None:
    if (saved := saved_code_in(data)) is None:
        return None
    result = given_tree(*saved)
    result["caption"] = f"The saved code. {result['caption']}"
    return result


def _new_tree(
    request: CodeRequest, content: io.BytesIO | None, canonical: bool, steps: bool
) -> CodeTree:
    problem = request.problem(request.read_weights(content))
    return build_tree(
        problem.weights,
        request.objective,
        problem.options,
        request.digits,
        canonical=canonical,
        steps=steps,
    )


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
