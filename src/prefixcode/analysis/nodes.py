"""The nodes of a code tree, and their weights as numbers and as labels."""

from decimal import Decimal
from typing import Any, NotRequired, TypedDict

from ..construct.exact import Peak
from ..support.text import exact_text


class Node(TypedDict):
    """A merge, which has children, or a leaf, which has a symbol and a codeword."""

    probability: float
    leaves: int
    weight: Any  # a number, its label if no float can hold it, or for some objectives two of those
    label: str
    children: NotRequired[list[int]]
    branches: NotRequired[list[int]]  # the children's digits, where a saved code leaves some out
    symbol: NotRequired[Any]
    codeword: NotRequired[str]
    cost: NotRequired[float]  # of the path to this node, if digits have costs


class CodeTree(TypedDict):
    """What `code_tree` returns."""

    objective: str
    radix: int
    caption: str
    nodes: list[Node]
    digits: NotRequired[str]  # if they were chosen
    digit_costs: NotRequired[list[float]]
    steps: NotRequired[list[list[int]]]


def weighed_node(value: Any, probability: float, leaves: int) -> Node:
    """A node with the fields that leaves and internal nodes share."""
    if isinstance(value, Peak):
        weight, label = list(map(_plain, value)), f"({', '.join(map(label_of, value))})"
    else:
        weight, label = _plain(value), label_of(value)
    return {"probability": probability, "leaves": leaves, "weight": weight, "label": label}


def as_decimal(number: Any) -> Decimal:
    """Convert a rational number to a Decimal, at the precision of the current context."""
    return number if isinstance(number, Decimal) else Decimal(number.numerator) / number.denominator


def _plain(number: Any) -> Any:
    """An int or a float if one can hold the number, and else its label."""
    if not isinstance(number, Decimal) and number.denominator == 1 and number < 10**300:
        return int(number)
    return float(number) if abs(as_decimal(number).adjusted()) < 300 else label_of(number)


def label_of(number: Any) -> str:
    """Format a weight in about 12 characters."""
    is_small = (
        not isinstance(number, Decimal) and max(number.numerator, number.denominator) < 10**15
    )
    if is_small and len(text := exact_text(number)) <= 12:
        return text
    value = as_decimal(number)
    return f"{float(value):.6g}" if abs(value.adjusted()) < 300 else f"{value:.5e}"
