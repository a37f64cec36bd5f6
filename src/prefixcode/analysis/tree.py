"""The code tree, with the weight of every merge."""

import decimal
import math
import operator
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from ..bits.codewords import digit_list
from ..bits.digits import radix_for
from ..code import classic_code, optimal_code, words_of
from ..construct.classic import Classic, classic_named
from ..construct.cost import CostLike
from ..construct.exact import SUMS, Algebra, Peak, exact_algebra, peak_algebra
from ..construct.length_bounds import LengthBoundsLike
from ..construct.mixture import rebalanced
from ..construct.options import Options, Ties
from ..construct.unequal.costs import DigitCostsLike, as_digit_costs
from ..errors import PrefixCodeError
from ..objective import Objective, ObjectiveLike, alpha, as_objective, leaf_exponent
from ..weights.checked import Weights, WeightsLike, as_weights
from .given_tree import given_tree
from .nodes import CodeTree, Node, as_decimal, label_of, weighed_node
from .result import shown_briefly
from .steps import queues

# Irrational weights can lie far outside the range of floats.
_WIDE = decimal.Context(prec=28, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
_LARGEST_EXPONENT = 1e9
MOST_STEPS = 256
_NO_STEPS = (
    "steps show Huffman's procedure, which merges the lightest items; it does not build a "
    "code under a constraint or a cost, canonical codewords, or Shannon's or Fano's code"
)
_OTHER_SPELLING = """
These codewords follow the merges. The canonical codewords of build differ,
but have the same lengths, so they are just as good."""


def code_tree(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int | None = None,
    radix: int | None = None,
    alphabetic: bool = False,
    min_length: int | None = None,
    allowed_lengths: Iterable[int] | None = None,
    cost: CostLike | None = None,
    length_bounds: LengthBoundsLike | None = None,
    digits: str | None = None,
    digit_costs: DigitCostsLike | None = None,
    canonical: bool = False,
    steps: bool = False,
) -> CodeTree:
    """Build the optimal code as a tree, with the weight of every node.

    On each level, the lightest nodes are merged first. The lengths are the same as those of
    `build`. The codewords are the same too if `canonical` or `alphabetic` is set.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        objective: What to minimise: an `Objective` or its string form, such as "campbell:0.5". As
            in `build`, it may also be "shannon", "fano" or "drmota-szpankowski".
        ties: How to break ties between equal weights: "bottom" merges a leaf before a subtree, and
            "top" merges the subtree first.
        max_length: The maximum codeword length, for a length-limited code.
        radix: The number of digits of an n-ary code, from 2 to 256. Defaults to the number of
            `digits`, or else 2.
        alphabetic: Build an alphabetic (order-preserving) code, whose codewords sort in the order
            of the symbols.
        min_length: The minimum codeword length.
        allowed_lengths: Every codeword must have one of these lengths.
        cost: A non-decreasing function of the codeword length, whose mean is minimised instead of
            an objective. A list gives the costs of lengths 1, 2, … and also limits the length to
            the size of the list.
        length_bounds: Per-symbol (minimum, maximum) codeword lengths, where None means no bound:
            `{"EOB": (None, 12), 0: (2, 2)}`. A zero-weight symbol still gets no codeword. Cannot be
            combined with `alphabetic` or `allowed_lengths`.
        digits: Distinct characters to use as the digits, such as "ACGT". Their number is the radix.
        digit_costs: The cost of each digit. The tree then has the codewords of `build`, each node's
            weight is the sum of its children's, and each node has the "cost" of the path to it.
        canonical: Arrange the tree so that it has the canonical codewords of `build`.
        steps: Add the steps of Huffman's algorithm as "steps": the nodes that remain at the start
            and after each merge, heaviest first. Allows any radix, but no constraints and at most
            256 symbols.

    Returns:
        A dict of "objective", "radix", "caption" and "nodes", with the root last. A node has its
        "weight" (a pair for the algebraic minimax algorithm), that weight as a "label", its
        "probability", its number of "leaves", and either "children" as indices in digit order, or a
        "symbol" and its "codeword".

    >>> code_tree([8, 4, 3, 2, 2], "minimax")["nodes"][-1]["label"]
    '(32, 4)'
    """
    checked = as_weights(weights)
    target = classic_named(objective) or as_objective(objective)
    costs = as_digit_costs(digit_costs)
    radix = radix_for(digits, radix, costs)
    options = Options(
        ties=ties,
        max_length=max_length,
        radix=radix,
        alphabetic=alphabetic,
        min_length=min_length,
        allowed_lengths=allowed_lengths,
        cost=cost,
        length_bounds=length_bounds,
        digit_costs=costs,
    )
    return build_tree(checked, target, options, digits, canonical=canonical, steps=steps)


def build_tree(
    weights: Weights,
    objective: Objective | Classic,
    options: Options,
    digits: str | None,
    *,
    canonical: bool,
    steps: bool,
) -> CodeTree:
    """`code_tree`, for arguments that are already checked."""
    weights = rebalanced(weights, options)
    if isinstance(objective, str):
        if steps:
            raise PrefixCodeError(_NO_STEPS)
        words = words_of(classic_code(weights, objective, options, digits))
        return shown_briefly(given_tree(words, weights.as_written(), objective, None))
    if steps:
        _check_steps(weights, objective, options, canonical)
    words, name = words_of(optimal_code(weights, objective, options, digits)), str(objective)
    if options.digit_costs:
        return shown_briefly(given_tree(words, weights.as_written(), name, options.digit_costs))

    built = [codeword for codeword in words.spell() if codeword]
    with decimal.localcontext(_WIDE):
        algebra, caption = _algebra(objective, options, sum(weights.as_written()))
        nodes, merges = _merged(weights, words.lengths.tolist(), algebra, options, canonical)
    _spell(nodes, digit_list(options.radix, digits))
    if [leaf["codeword"] for leaf in nodes[: len(built)]] != built:
        caption += _OTHER_SPELLING
    tree: CodeTree = {"objective": name, "radix": options.radix, "caption": caption, "nodes": nodes}
    if digits is not None:
        tree["digits"] = digits
    if steps:
        tree["steps"] = queues(merges, nodes)
    return shown_briefly(tree)


def _check_steps(weights: Weights, objective: Objective, options: Options, canonical: bool) -> None:
    if canonical or options.is_constrained or options.checked_cost or options.digit_costs:
        raise PrefixCodeError(_NO_STEPS)
    if _is_extreme(objective):
        raise PrefixCodeError(f"the weights that {objective} merges are too extreme to show")
    if (size := int(np.count_nonzero(weights.values))) > MOST_STEPS:
        raise PrefixCodeError(f"steps are shown for up to {MOST_STEPS} symbols, not {size:,}")


def _merged(
    weights: Weights, lengths: list[int], algebra: Algebra, options: Options, canonical: bool
) -> tuple[list[Node], list[int]]:
    """Rebuild the tree from its lengths, from the deepest level up.

    Each level's leaves and the subtrees from the level below are sorted, and grouped `radix` at a
    time into the subtrees of the level above. `values[i]` is node i's weight in the algebra, and
    `firsts[i]` is its leftmost leaf, by which an alphabetic code is sorted.

    Returns:
        The nodes, leaves first, and the internal nodes in the order in which Huffman's algorithm
        would create them.
    """
    exact = weights.as_written()
    total = sum(exact)
    nodes: list[Node] = []
    values, firsts, levels = [], [], defaultdict(list)
    for symbol, weight, length in zip(weights.symbols, exact, lengths, strict=True):
        if length:
            levels[length].append(len(nodes))
            firsts.append(len(nodes))
            values.append(algebra.leaf(weight))
            nodes.append({"symbol": symbol, **weighed_node(values[-1], float(weight / total), 1)})

    subtrees: list[int] = []
    merges: list[int] = []
    for depth in range(max(lengths), 0, -1):
        level = levels[depth] + subtrees
        if options.alphabetic:
            level.sort(key=firsts.__getitem__)
        elif not canonical:
            # Heaviest first. Bottom-merge counts a subtree as the heavier of equals.
            level = level if options.ties == "top" else subtrees + levels[depth]
            level.sort(key=values.__getitem__, reverse=True)
        subtrees = []
        for start in range(0, len(level), options.radix):
            children = level[start : start + options.radix]
            if not options.alphabetic:
                children.sort(key=lambda child: "children" in nodes[child])
            subtrees.append(len(nodes))
            firsts.append(firsts[children[0]])
            values.append(algebra.combine([values[child] for child in children]))
            probability = sum(nodes[child]["probability"] for child in children)
            leaves = sum(nodes[child]["leaves"] for child in children)
            nodes.append({"children": children, **weighed_node(values[-1], probability, leaves)})
        merges += reversed(subtrees)
    return nodes, merges


def _power(objective: Objective) -> float:
    return alpha(objective.b) if objective.d == math.inf else leaf_exponent(objective)


def _is_extreme(objective: Objective) -> bool:
    growth = 0 if objective.d == math.inf else objective.d
    return max(abs(_power(objective)), abs(growth)) > _LARGEST_EXPONENT


def _algebra(objective: Objective, options: Options, total: Any) -> tuple[Algebra, str]:
    """The algebra that weighs the nodes, and a caption that explains its weights."""
    radix, d, is_top = options.radix, objective.d, options.ties == "top"
    if d == 0:
        return SUMS, "A node's weight is the sum of its children's."
    if algebra := exact_algebra(objective, radix, is_top):
        log = "lg" if radix == 2 else f"log{radix}"
        peak = f"the largest redundancy below a node is {log}(w′/{label_of(total)})"
        return (
            algebra,
            f"Weights w′: {peak}."
            if is_top
            else f"Pairs (w′, w″): {peak},\nand symbols of total weight w″ reach it.",
        )
    power = _power(objective)
    if _is_extreme(objective):
        return SUMS, "This objective's own weights are too extreme to show, so these are sums."

    def raised(weight: Any) -> Decimal:
        return as_decimal(weight) ** Decimal(repr(power))

    if d == math.inf:
        rounded = decimal.Context(15, Emax=_WIDE.Emax, Emin=_WIDE.Emin).plus
        pairs = peak_algebra(radix)._replace(leaf=lambda w: Peak(rounded(raised(w)), w))
        return pairs, f"Pairs (w′, w″): a leaf has (weight^{power:.6g}, weight)."
    growth = Decimal(radix) ** Decimal(repr(d))
    leaf = "" if power == 1 else f"A leaf has weight^{power:.6g}. "
    caption = f"{leaf}A node's weight is {label_of(growth)} times the sum of its children's."
    return Algebra(raised, operator.add, growth.__mul__), caption


def _spell(nodes: list[Node], names: list[str]) -> None:
    """Give each leaf the digits of its path."""
    open_nodes = [(len(nodes) - 1, "")]
    while open_nodes:
        index, codeword = open_nodes.pop()
        if "children" not in nodes[index]:
            nodes[index]["codeword"] = codeword
        for digit, child in enumerate(nodes[index].get("children", ())):
            open_nodes.append((child, codeword + names[digit]))
