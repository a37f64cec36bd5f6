"""Making PyTorch tensors or NumPy arrays from the bytes of a safetensors file."""

import importlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..container.numbers import ml_dtype
from ..container.safetensors_header import TensorEntry
from ..errors import PrefixCodeError, quoted
from ..support.arrays import Array
from ..support.torch_tensors import PAIRS, unpaired

# PyTorch, NumPy and ml_dtypes agree on these names.
NUMPY_NAMES = {
    "BOOL": "bool",
    "U8": "uint8",
    "I8": "int8",
    "U16": "uint16",
    "I16": "int16",
    "U32": "uint32",
    "I32": "int32",
    "U64": "uint64",
    "I64": "int64",
    "F16": "float16",
    "F32": "float32",
    "F64": "float64",
    "C64": "complex64",
}
TYPE_NAMES = NUMPY_NAMES | {
    "BF16": "bfloat16",
    "F8_E5M2": "float8_e5m2",
    "F8_E4M3": "float8_e4m3fn",
    "F8_E8M0": "float8_e8m0fnu",
    "F8_E4M3FNUZ": "float8_e4m3fnuz",
    "F8_E5M2FNUZ": "float8_e5m2fnuz",
    "F4": "float4_e2m1fn",  # PyTorch has it only in pairs
}

Maker: TypeAlias = Callable[[TensorEntry, Array], Any]


def maker_for(framework: str) -> Maker:
    """The function that views an array of bytes as a tensor of this framework."""
    if framework in ("np", "numpy"):
        return _numpy_array
    if framework not in ("pt", "torch", "pytorch"):
        raise PrefixCodeError(f'the framework must be "pt" or "np", not {quoted(framework)}')
    try:
        importlib.import_module("torch")
    except ImportError as error:
        raise ImportError(
            f'the framework "pt" needs PyTorch ({error}); install torch, or use framework="np"'
        ) from error
    return _torch_tensor


def _numpy_array(entry: TensorEntry, data: Array) -> Array:
    name = _type_name(entry)
    dtype = np.dtype(name) if entry.dtype in NUMPY_NAMES else ml_dtype(name)
    flat = (unpaired(data) if entry.dtype == "F4" else data).view(dtype)
    try:
        return flat.reshape(entry.shape)
    except ValueError:
        raise _bad_shape(entry, "NumPy") from None


def _torch_tensor(entry: TensorEntry, data: Array) -> Any:
    torch, name, shape = importlib.import_module("torch"), _type_name(entry), entry.shape
    if entry.dtype == "F4":
        if shape[-1] % 2:
            raise _bad_shape(entry, "PyTorch")
        name, shape = PAIRS, (*shape[:-1], shape[-1] // 2)
    if (dtype := getattr(torch, name, None)) is None:
        raise PrefixCodeError(f"the tensor {quoted(entry.name)} has dtype {name}; upgrade PyTorch")
    try:
        if not len(data):
            return torch.empty(shape, dtype=dtype, device="cpu")
        return torch.from_numpy(data).view(dtype).reshape(shape)
    except (TypeError, RuntimeError):
        raise _bad_shape(entry, "PyTorch") from None


def _type_name(entry: TensorEntry) -> str:
    if entry.dtype not in TYPE_NAMES:
        raise PrefixCodeError(
            f"the tensor {quoted(entry.name)} has dtype {entry.dtype}, which safetensors maps to "
            "no PyTorch or NumPy type"
        )
    return TYPE_NAMES[entry.dtype]


def _bad_shape(entry: TensorEntry, library: str) -> PrefixCodeError:
    return PrefixCodeError(
        f"{library} cannot create the {entry.dtype} tensor {quoted(entry.name)} "
        f"with the shape {quoted(entry.shape)}"
    )
