"""The results of an analysis as JSON."""

import dataclasses
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ..objective import Objective
from ..support.json_values import symbol_to_json
from ..support.text import figure


def plain_json(value: Any) -> Any:
    """A result as strict JSON values. Infinities become the strings "inf" and "-inf"."""
    match value:
        case float() if not math.isfinite(value):
            return str(value)
        case Fraction():
            return float(value) if 1e-300 < value < 1e300 else figure(value)
        case bytes():
            return symbol_to_json(value)
        case Objective():
            return str(value)
        case np.ndarray():
            return value.tolist()
        case Mapping():
            return {key: plain_json(item) for key, item in value.items()}
        case list() | tuple():
            return [plain_json(item) for item in value]
    if dataclasses.is_dataclass(value):
        return plain_json(vars(value))
    return value
