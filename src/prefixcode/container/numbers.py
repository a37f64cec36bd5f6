"""Reinterpreting arrays of any numeric dtype as unsigned integers and back, bit for bit."""

import importlib
import re
from typing import Any

import numpy as np

from ..errors import PrefixCodeError
from ..support.arrays import Array

_NUMPY_TYPE = re.compile(r"[<>|](?:b1|[iu][1248]|f(?:2|4|8|16)|c(?:8|16|32))")
_ML_TYPE = re.compile(r"(?:bfloat|float[468]_e|u?int)[0-9a-z]{1,12}", re.ASCII)
_LONG_DOUBLES = ("f16", "c32")


class UnknownNumbersError(PrefixCodeError):
    """The data is valid, but its dtype is not available on this machine."""


def _is_from_ml_dtypes(dtype: np.dtype[Any]) -> bool:
    return dtype.type.__module__ == "ml_dtypes"


def ml_dtype(name: str) -> np.dtype[Any]:
    """A type that NumPy has only through ml_dtypes."""
    try:
        dtype: np.dtype[Any] = np.dtype(getattr(importlib.import_module("ml_dtypes"), name))
    except (ImportError, AttributeError):
        raise UnknownNumbersError(
            f"the array has the type {name}; install or upgrade ml_dtypes"
        ) from None
    return dtype


def is_number(dtype: np.dtype[Any]) -> bool:
    """Whether the container supports this dtype."""
    if _is_from_ml_dtypes(dtype):
        return dtype.isnative and bool(_ML_TYPE.fullmatch(dtype.name))
    return bool(_NUMPY_TYPE.fullmatch(dtype.str))


def describe(dtype: np.dtype[Any]) -> dict[str, Any]:
    """The keys that record a dtype in a stream's description."""
    if _is_from_ml_dtypes(dtype):
        return {"dtype": dtype.name}
    is_long = dtype.str[1:] in _LONG_DOUBLES
    return {"dtype": dtype.str} | ({"mantissa": np.finfo(np.longdouble).nmant} if is_long else {})


def width_of(dtype: np.dtype[Any]) -> int:
    """The size in bytes of the unsigned integers that store an element."""
    return min(8, dtype.itemsize // 2 if dtype.kind == "c" else dtype.itemsize)


def as_unsigned(array: Array) -> Array:
    """A flat view in C order, or a copy if needed. A complex or long double is several values."""
    flat = np.asarray(array).reshape(-1)
    flat = flat if flat.dtype.isnative else flat.byteswap()
    return np.require(flat, requirements=["C", "A"]).view(f"u{width_of(flat.dtype)}")


def from_unsigned(values: Array, description: dict[str, Any]) -> Array | None:
    """Reinterpret `values` in place as the described dtype. None if it does not fit them."""
    name = description["dtype"]
    if _NUMPY_TYPE.fullmatch(name):
        bits = description.get("mantissa")
        if name[1:] in _LONG_DOUBLES and bits != np.finfo(np.longdouble).nmant:
            raise UnknownNumbersError("the array has long doubles in a format that this CPU lacks")
        dtype = np.dtype(name)
    elif _ML_TYPE.fullmatch(name):
        dtype = ml_dtype(name)
    else:
        return None
    if width_of(dtype) != values.itemsize or values.nbytes % dtype.itemsize:
        return None
    flat: Array = values.view(dtype)
    return flat if dtype.isnative else flat.byteswap(inplace=True)
