"""PyTorch tensors as NumPy arrays. It never imports PyTorch: a caller with a tensor has done so."""

import sys
from typing import Any

import numpy as np

from ..errors import PrefixCodeError
from .arrays import Array

PAIRS = "float4_e2m1fn_x2"  # two numbers to a byte, the first in the low half


def is_tensor(value: object) -> bool:
    """Whether it is a PyTorch tensor, or a subclass such as Parameter."""
    return isinstance(value, getattr(sys.modules.get("torch"), "Tensor", ()))


def type_name(tensor: Any) -> str:
    """Such as "bfloat16". NumPy and ml_dtypes use the same names."""
    return str(tensor.dtype).removeprefix("torch.")


def check_dense(tensor: Any) -> None:
    """Refuse sparse, nested and meta tensors."""
    if tensor.is_meta:
        raise PrefixCodeError("a tensor on the meta device has no values")
    if tensor.is_nested or tensor.layout != sys.modules["torch"].strided:
        raise PrefixCodeError("a sparse or nested tensor must be made dense, as by to_dense()")


def array_of_tensor(tensor: Any) -> Array:
    """A view of a CPU tensor, or a copy of any other. Floats that NumPy lacks become uints."""
    check_dense(tensor)
    torch, name = sys.modules["torch"], type_name(tensor)
    try:
        if name == "bfloat16":
            bits: Array = tensor.detach().resolve_neg().view(torch.int16).numpy(force=True)
            return bits.view(np.uint16)
        is_narrow = name == PAIRS or name.startswith("float8_")
        array: Array = (tensor.detach().view(torch.uint8) if is_narrow else tensor).numpy(
            force=True
        )
    except (TypeError, RuntimeError) as error:
        raise PrefixCodeError(f"cannot read this {type(tensor).__name__}: {error}") from None
    return array


def unpaired(pairs: Array) -> Array:
    """Unpack two 4-bit numbers from each byte, which doubles the last axis."""
    pairs = np.atleast_1d(pairs)
    halves = np.stack([pairs & 0x0F, pairs >> 4], axis=-1)
    return halves.reshape(*pairs.shape[:-1], 2 * pairs.shape[-1])


def paired(halves: Array) -> Array:
    """The inverse of `unpaired`, for a flat array."""
    pairs: Array = halves[::2] & 0x0F | halves[1::2] << 4
    return pairs
