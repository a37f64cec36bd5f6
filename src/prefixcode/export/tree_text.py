"""A code tree collapsed to a readable size, and drawn as text or as Graphviz DOT."""

import heapq
from typing import NamedTuple

from ..analysis.given_tree import NO_WEIGHT
from ..analysis.nodes import CodeTree, Node
from ..bits.codewords import digit_list
from ..errors import whole_number
from ..support.text import shortened, visible
from .steps_text import steps_text

MAX_LEAVES = 32
_IN_ASCII = {"…": "...", "→": "->", "′": "'", "″": "''", NO_WEIGHT: "*"}
_FORKS_PER_TIP = 16  # only long chains, where a code leaves digits unused, come to so many


class Row(NamedTuple):
    """A node that is shown. Rows come in preorder."""

    parent: int  # a row number; −1 for the root
    depth: int
    digit: str
    is_last: bool  # of its parent's children
    weight: str
    tip: str  # the symbol, or what is folded away; "" for a node whose children are shown
    word: str
    cost: str  # to follow the codeword, if digits have costs


def fold(tree: CodeTree, max_leaves: int = MAX_LEAVES) -> list[Row]:
    """The rows to show. Expands the likeliest subtrees first, up to `max_leaves` visible leaves."""
    nodes, names = tree["nodes"], digit_list(tree["radix"], tree.get("digits"))
    most, width = whole_number(max_leaves, "max_leaves", 2), len(names[0])
    opened = _expanded_nodes(nodes, most)

    rows: list[Row] = []
    stack = [(len(nodes) - 1, -1, "", True)]
    while stack:
        index, parent, word, is_last = stack.pop()
        node, tip = nodes[index], ""
        if index in opened:
            digits = node.get("branches", range(len(node["children"])))
            for k, child in reversed(list(zip(digits, node["children"], strict=True))):
                stack.append((child, len(rows), word + names[k], child == node["children"][-1]))
        else:
            tip = (
                shortened(visible(node["symbol"]), 24)
                if "symbol" in node
                else f"({node['leaves']:,} symbol{'s' * (node['leaves'] > 1)})"
            )
        shown = word if "symbol" in node else word + "…"
        cost = f" (cost {node['cost']:.12g})" if "cost" in node and "symbol" in node else ""
        rows.append(
            Row(parent, len(word) // width, word[-width:], is_last, node["label"], tip, shown, cost)
        )
    return rows


def _expanded_nodes(nodes: list[Node], max_leaves: int) -> set[int]:
    """The nodes whose children are shown. The root is always one of them."""
    opened: set[int] = set()
    closed, tips = [(0.0, len(nodes) - 1)], 1  # a heap, likeliest first
    while closed:
        _, index = heapq.heappop(closed)
        children = nodes[index].get("children", ())
        fits = tips + len(children) - 1 <= max_leaves and len(opened) < _FORKS_PER_TIP * max_leaves
        if children and (fits or not opened):
            opened.add(index)
            tips += len(children) - 1
            for child in children:
                heapq.heappush(closed, (-nodes[child]["probability"], child))
    return opened


def as_text(tree: CodeTree, max_leaves: int, *, ascii_only: bool = False) -> str:
    """One node on each line, or the table of the steps if the tree has them."""
    text = steps_text(tree) if "steps" in tree else _outline(tree, max_leaves, ascii_only)
    # A digit is never replaced, as its stand-in would read as other digits.
    stand_ins = {ord(c): plain for c, plain in _IN_ASCII.items() if c not in tree.get("digits", "")}
    return text.translate(stand_ins) if ascii_only else text


def _outline(tree: CodeTree, max_leaves: int, ascii_only: bool) -> str:
    tee, corner, pipe, arrow = ("|", "`", "|", "->") if ascii_only else ("├", "└", "│", "→")
    indents, lines = {-1: ""}, []
    for number, row in enumerate(fold(tree, max_leaves)):
        branch = f"{corner if row.is_last else tee}{row.digit} " if row.depth else ""
        indent = "  " if row.is_last else f"{pipe} "
        indents[number] = indents[row.parent] + indent if row.depth else ""
        tip = f"  {row.tip} {arrow} {row.word}{row.cost}" if row.tip else ""
        lines.append(f"{indents[row.parent]}{branch}{row.weight}{tip}")
    return "\n".join([*lines, "", tree["caption"], ""])


def as_dot(tree: CodeTree, max_leaves: int) -> str:
    """The tree in Graphviz's DOT language."""
    lines = ["digraph code {", "  rankdir=LR; ordering=out;", f"  label={_quote(tree['caption'])};"]
    for number, row in enumerate(fold(tree, max_leaves)):
        label = f"{row.tip}\n{row.weight}\n{row.word}{row.cost}" if row.tip else row.weight
        lines.append(f"  n{number} [label={_quote(label)}{', shape=box' if row.tip else ''}];")
        if row.depth:
            lines.append(f"  n{row.parent} -> n{number} [label={_quote(row.digit)}];")
    return "\n".join([*lines, "}", ""])


def _quote(text: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities in a label."""
    escapes = {"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"}
    return '"' + "".join(escapes.get(character, character) for character in text) + '"'
