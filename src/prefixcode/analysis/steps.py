"""Huffman's procedure step by step, as the table of a textbook: a column for each round."""

from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ..bits.codewords import digit_list
from .nodes import CodeTree, Node


class Cell(NamedTuple):
    """An item that is still to be merged."""

    label: str
    is_new: bool  # made by the merge just before
    digit: str  # that it gets in the next merge, or "" if it stays


def queues(merges: list[int], nodes: list[Node]) -> list[list[int]]:
    """The nodes that are left before each merge and at the end, heaviest first.

    A node is heavier the later it is merged, so the order shows how ties were broken.
    """

    def weight(index: int) -> list[Decimal]:
        value = nodes[index]["weight"]
        return [Decimal(part) for part in (value if isinstance(value, list) else [value])]

    taken: list[int] = []
    for merge in merges:
        taken += sorted(nodes[merge]["children"], key=weight, reverse=True)[::-1]
    turn = {node: k for k, node in enumerate([*taken, merges[-1]])}
    queue = {index for index, node in enumerate(nodes) if "children" not in node}
    found = [sorted(queue, key=turn.__getitem__, reverse=True)]
    for merge in merges:
        queue = queue.difference(nodes[merge]["children"]) | {merge}
        found.append(sorted(queue, key=turn.__getitem__, reverse=True))
    return found


def step_columns(tree: CodeTree) -> list[list[Cell]]:
    """The cells of each of the tree's "steps"."""
    nodes, steps = tree["nodes"], tree["steps"]
    names = digit_list(tree["radix"], tree.get("digits"))
    made = [None, *(max(set(after) - set(before)) for before, after in pairwise(steps))]
    columns = []
    for queue, new, following in zip(steps, made, [*made[1:], None], strict=True):
        merged = [] if following is None else nodes[following]["children"]
        digits = dict(zip(merged, names, strict=False))
        columns.append([Cell(nodes[i]["label"], i == new, digits.get(i, "")) for i in queue])
    return columns
