"""Recognising which analysis produced a dict, even if it was copied, edited or read from JSON."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, Literal, TypeAlias

Kind: TypeAlias = Literal["comparison", "sources", "sweep", "map", "buffer", "tree"]


def _numbers(*keys: str) -> dict[str, Any]:
    return dict.fromkeys(keys, Real)


_MEASURED = _numbers("mean_length", "variance", "max_length", "max_redundancy")
_SOURCE = {"name": str, **_numbers("mean_redundancy", "max_redundancy")}
_QUEUED = _numbers("decay_rate", "mean_length", "max_length", "load") | {"buffer_bits": object}

# In a shape, a dict requires at least its keys, and a list requires one or more matching items.
_SHAPES: dict[Kind, dict[str, Any]] = {
    "comparison": {"entropy": Real, "best": Mapping, "codes": [{"name": str, **_MEASURED}]},
    "sources": {"best": Mapping, "codes": [{"name": str, "sources": [_SOURCE]}]},
    "sweep": {
        "line": str,
        "complete": bool,
        "codes": [{"objective": str, **_numbers("from", "to"), **_MEASURED}],
    },
    "map": {
        "regions": [{"lengths": [Real], "mean_length": Real}],
        "resolution": {"cells": Real},
        "grid": {"b": [Real], "d": [Real], "region": [[Real]]},
    },
    "buffer": {**_QUEUED, "beta": Real, "huffman": _QUEUED},
    "tree": {
        "objective": str,
        "radix": Real,
        "caption": str,
        "nodes": [{"label": str, **_numbers("probability", "leaves")}],
    },
}


def kind_of(value: object) -> Kind | None:
    """The analysis that `value` is a result of, or None."""
    return next((kind for kind, shape in _SHAPES.items() if _fits(value, shape)), None)


def _fits(value: Any, shape: Any) -> bool:
    if isinstance(shape, dict):
        return isinstance(value, Mapping) and all(
            key in value and _fits(value[key], inner) for key, inner in shape.items()
        )
    if isinstance(shape, list):  # there may be millions of items, so check only the two ends
        is_filled = isinstance(value, list | tuple) and len(value) > 0
        return is_filled and _fits(value[0], shape[0]) and _fits(value[-1], shape[0])
    if shape is Real and isinstance(value, str):
        return value == "inf"  # how `plain_json` writes infinity
    return isinstance(value, shape)
