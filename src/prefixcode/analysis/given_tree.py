"""The tree of a given code, which spells exactly its codewords."""

import textwrap
from collections.abc import Sequence
from fractions import Fraction

from ..bits.codewords import digit_list
from ..bits.words import Words
from ..construct.unequal.costs import DigitCosts
from ..errors import PrefixCodeError
from ..support.arrays import Exact
from ..support.text import figure
from .nodes import CodeTree, Node, weighed_node

NO_WEIGHT = "•"


def given_tree(
    words: Words, weights: Sequence[Exact] | None, objective: str, costs: DigitCosts | None
) -> CodeTree:
    """The tree of existing codewords, in the format of `code_tree`.

    Without weights, a codeword of length l is given the probability radix^−l, and each "weight" is
    None. A node that skips a digit lists the digits of its children under "branches".
    """
    spelled = words.spell()
    used = [i for i, codeword in enumerate(spelled) if codeword]
    if not used:
        raise PrefixCodeError("the code has no codeword, so there is no tree to draw")
    total = sum(weights[i] for i in used) if weights else 0
    nodes: list[Node] = []
    sums: list[Exact] = []

    def add(weight: Exact, implied: float, leaves: int) -> Node:
        sums.append(weight)
        nodes.append(
            weighed_node(weight, float(Fraction(weight, total)), leaves)
            if total
            else {"probability": implied, "leaves": leaves, "weight": None, "label": NO_WEIGHT}
        )
        return nodes[-1]

    for i in used:
        leaf = add(weights[i] if weights else 0, words.radix ** -float(words.lengths[i]), 1)
        leaf["symbol"], leaf["codeword"] = words.symbols[i], spelled[i]
    for children in _forks([spelled[i] for i in used], digit_list(words.radix, words.digits)):
        fork = add(
            sum(sums[child] for child in children.values()),
            sum(nodes[child]["probability"] for child in children.values()),
            sum(nodes[child]["leaves"] for child in children.values()),
        )
        fork["children"] = list(children.values())
        if max(children) >= len(children):
            fork["branches"] = list(children)

    caption = (
        "A node's weight is the sum of its children's." if total else "The code has no weights."
    )
    tree = CodeTree(objective=objective, radix=words.radix, caption=caption, nodes=nodes)
    if words.digits is not None:
        tree["digits"] = words.digits
    if costs:
        _add_costs(tree, costs)
    return tree


def _add_costs(tree: CodeTree, costs: DigitCosts) -> None:
    """Give each node the cost of the path to it. Parents come after their children in the list."""
    nodes, names = tree["nodes"], digit_list(tree["radix"], tree.get("digits"))
    levels = [0] * len(nodes)
    for index, node in reversed(list(enumerate(nodes))):
        node["cost"] = _plain(costs.cost(levels[index]))
        children = node.get("children", ())
        for digit, child in zip(node.get("branches", range(len(children))), children, strict=True):
            levels[child] = levels[index] + costs.levels[digit]
    tree["digit_costs"] = list(map(_plain, costs.given))
    listed = ", ".join(
        f"{name}={figure(cost)}" for name, cost in zip(names, costs.given, strict=True)
    )
    tree["caption"] += "\n" + textwrap.fill(f"Digit costs: {listed}", 80)


def _plain(cost: Exact) -> float:
    return cost if isinstance(cost, int) else float(cost)


def _forks(codewords: list[str], names: list[str]) -> list[dict[int, int]]:
    """The internal nodes, deepest first, each as a dict from digit to child number.

    Leaf i has the number i, and the internal nodes are numbered after the leaves.

    >>> _forks(["0", "10", "11"], ["0", "1"])
    [{0: 1, 1: 2}, {0: 0, 1: 3}]
    """
    value_of, width = {name: value for value, name in enumerate(names)}, len(names[0])
    levels: dict[int, dict[str, int]] = {}
    for number, codeword in enumerate(codewords):
        levels.setdefault(len(codeword), {})[codeword] = number
    forks: list[dict[int, int]] = []
    for size in range(max(levels), 0, -width):
        by_prefix: dict[str, dict[int, int]] = {}
        for codeword, number in levels.pop(size).items():
            by_prefix.setdefault(codeword[:-width], {})[value_of[codeword[-width:]]] = number
        for prefix, children in by_prefix.items():
            levels.setdefault(size - width, {})[prefix] = len(codewords) + len(forks)
            forks.append(dict(sorted(children.items())))
    return forks
