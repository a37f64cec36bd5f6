"""The options that say which code is wanted, shared by build, analyze and tree."""

from dataclasses import dataclass, replace
from typing import IO, Any

import click

from ..analysis.judge import Problem
from ..construct.classic import Classic
from ..construct.options import Options
from ..objective import Objective
from ..weights.blocks import block_weights
from ..weights.checked import Weights, as_weights
from ..weights.sources import Combined
from .decorators import Decorator, bundled, stack
from .digits import digit_options
from .inputs import number_list
from .length_bounds import length_bounds_option, resolve_bounds
from .standards import Standard
from .weight_source import WeightSource, weight_options


@dataclass(frozen=True)
class CodeRequest:
    """The values of `code_options`."""

    source: WeightSource
    blocks: int
    objective: Objective | Classic
    options: Options  # its length bounds are as typed, not yet matched to the symbols
    digits: str | None
    standard: Standard | None = None

    def read_weights(self, content: IO[bytes] | None = None) -> Weights:
        """The weights of the symbols or of their blocks. `content` is for `WeightSource.read`."""
        weights = self.source.read(content)
        if self.blocks == 1:
            return weights
        if self.standard or isinstance(weights, Combined):
            raise click.UsageError("--blocks takes one source, and cannot be used with --for")
        blocks: dict[Any, Any] = block_weights(weights, self.blocks)
        if all(isinstance(symbol, str) and len(symbol) == 1 for symbol in weights.symbols):
            blocks = {"".join(block): weight for block, weight in blocks.items()}  # not tuples
        return as_weights(blocks)

    def problem(self, weights: Weights) -> Problem:
        """What to optimise for these weights. A standard's rules are added by `build_for`."""
        options = self.options
        # A standard has its own names, such as EOB, and symbols that the weights lack.
        if options.checked_bounds and not self.standard:
            bounds = resolve_bounds(options.checked_bounds, weights)
            options = replace(options, length_bounds=bounds)
        if isinstance(self.objective, Objective):
            return Problem(weights, self.objective, options, block_size=self.blocks)
        if self.standard:
            raise click.UsageError(
                f"{self.objective} is a fixed construction, so it takes no --for"
            )
        huffman = Objective.huffman()  # a textbook code is judged by its mean length
        return Problem(weights, huffman, options, block_size=self.blocks, rule=self.objective)


_blocks_option = click.option(
    "--blocks",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    metavar="K",
    help="Give a codeword to each block of K symbols (the K-th extension of the source), "
    "assuming that symbols are independent.",
)
ties_option = click.option(
    "--ties",
    type=click.Choice(["bottom", "top"]),
    default="bottom",
    help="Which to merge first when a leaf and a subtree have equal weights: the leaf (bottom) "
    "or the subtree (top). Both are optimal; for huffman, bottom gives the minimum-variance "
    "code. [default: bottom]",
)
_constraint_options = stack(
    click.option(
        "--max-length",
        type=int,
        metavar="N",
        help="Maximum codeword length, for a length-limited code.",
    ),
    click.option("--min-length", type=int, metavar="N", help="Minimum codeword length."),
    length_bounds_option,
    click.option(
        "--allowed-lengths",
        metavar="LIST",
        callback=number_list,
        help="Allow only these codeword lengths, such as 4,8,12.",
    ),
    click.option(
        "--cost",
        metavar="LIST",
        callback=number_list,
        help="Minimise the mean cost instead of an objective. LIST has the costs of the lengths "
        "1, 2, 3 and so on, such as 1,2,3,9,10. Costs must not decrease, and lengths beyond the "
        "list are not allowed.",
    ),
    click.option(
        "--radix",
        type=int,
        default=2,
        metavar="D",
        help="Number of code digits, from 2 to 256, for an n-ary code. [default: 2]",
    ),
    click.option(
        "--alphabetic",
        is_flag=True,
        help="Keep the codewords in the same order as the symbols: an alphabetic "
        "(order-preserving) code. Binary only; the only other constraint it takes is "
        "--max-length.",
    ),
)


def code_options(*own: Decorator) -> Decorator:
    """The options for weights, constraints and digits, which the command gets as `request`.

    `own` adds those in which the commands differ: --objective, and perhaps --ties and --for.
    """
    return stack(
        _blocks_option,
        *own,
        _constraint_options,
        digit_options,
        weight_options,
        bundled("options", Options),
        bundled("request", CodeRequest),
    )
