"""Writing tensors in the safetensors layout, through a compressing file."""

import json
import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..container import api
from ..container.safetensors_header import DTYPE_BITS, MAX_HEADER_BYTES, METADATA_KEY, SIZE_BYTES
from ..errors import PrefixCodeError, quoted
from ..support.arrays import Array
from ..support.files import Source
from ..support.torch_tensors import (
    PAIRS,
    array_of_tensor,
    check_dense,
    is_tensor,
    paired,
    type_name,
)
from .frameworks import TYPE_NAMES

_DTYPES = {name: dtype for dtype, name in TYPE_NAMES.items()} | {PAIRS: "F4"}
_RANKS = {dtype: rank for rank, dtype in enumerate(reversed(DTYPE_BITS))}
_ALIGNMENT = 8


class _Layout(NamedTuple):
    """A tensor's name, dtype and shape, as the safetensors header records them."""

    name: str
    dtype: str
    shape: tuple[int, ...]

    @property
    def bits(self) -> int:
        return math.prod(self.shape) * DTYPE_BITS[self.dtype]


def save_file(
    tensors: Mapping[str, Any],
    path: Source,
    metadata: Mapping[str, str] | None = None,
    *,
    base: api.BaseLike | None = None,
) -> None:
    """Save tensors as a compressed safetensors file. Writing to a path is atomic.

    The dtypes are bool, the integers, float16, bfloat16, float32, float64, complex64, the five
    float8 types, and float4: PyTorch's float4_e2m1fn_x2, whose last axis is half as long, or
    float4_e2m1fn of ml_dtypes. Tensors may be on any device. Those that are not contiguous or not
    on the CPU are copied one at a time.

    Args:
        tensors: A dict from name to PyTorch tensor or NumPy array. They need not be contiguous. As
            in safetensors, PyTorch tensors must be dense, and must not overlap in memory.
        path: A path, such as "model.safetensors.pfx", or a binary file object.
        metadata: A dict from string to string, to store in the header.
        base: An earlier safetensors file, compressed or not, for delta compression. Only the
            differences from its tensors are stored, and loading needs the same base.

    Raises:
        PrefixCodeError: A name, a tensor or the metadata cannot be stored in safetensors.

    >>> import io, numpy as np
    >>> from prefixcode.tensors import load_file
    >>> save_file({"bias": np.ones(2, np.float32)}, file := io.BytesIO())
    >>> load_file(io.BytesIO(file.getvalue()), "np")
    {'bias': array([1., 1.], dtype=float32)}
    """
    if not isinstance(tensors, Mapping):
        raise PrefixCodeError(f"expected a dict of tensors, not a {type(tensors).__name__}")
    tensors = dict(tensors)
    layouts = [_layout(name, tensor) for name, tensor in tensors.items()]
    layouts.sort(key=lambda layout: (_RANKS[layout.dtype], layout.name))  # so all are aligned
    _refuse_shared(tensors)
    header = _header(layouts, metadata)
    with api.open(path, "wb", base=base) as file:
        file.write(header)
        for layout in layouts:
            file.write(_bytes_of(tensors[layout.name]).data)


def _layout(name: str, tensor: Any) -> _Layout:
    if not isinstance(name, str) or name == METADATA_KEY:
        raise PrefixCodeError(f"a name must be text other than {METADATA_KEY}, not {quoted(name)}")
    try:
        layout = _Layout(name, *_dtype_and_shape(tensor))
        if layout.bits % 8:
            raise PrefixCodeError("its 4-bit numbers do not fill whole bytes")
    except PrefixCodeError as error:
        raise PrefixCodeError(f"cannot save {quoted(name)}: {error}") from None
    return layout


def _dtype_and_shape(tensor: Any) -> tuple[str, tuple[int, ...]]:
    if is_tensor(tensor):
        check_dense(tensor)
        name = type_name(tensor)
    elif isinstance(tensor, np.ndarray | np.generic):
        if np.ma.is_masked(tensor):
            raise PrefixCodeError("some of it is masked; fill it in first")
        name = tensor.dtype.name
    else:
        raise PrefixCodeError(f"it is a {type(tensor).__name__}, not a tensor or an array")
    if name not in _DTYPES:
        raise PrefixCodeError(f"safetensors has no dtype for {name}")
    shape = tuple(tensor.shape)
    if name == PAIRS:
        shape = (*shape[:-1], 2 * math.prod(shape[-1:]))
    return _DTYPES[name], shape


def _refuse_shared(tensors: Mapping[str, Any]) -> None:
    """Refuse tied weights, which would load untied. Like safetensors, check only PyTorch."""
    spans = sorted(
        (str(tensor.device), *_span(tensor), name)
        for name, tensor in tensors.items()
        if is_tensor(tensor) and tensor.numel() and tensor.data_ptr()
    )
    for (device, _, end, name), (next_device, start, _, next_name) in pairwise(spans):
        if device == next_device and start < end:
            raise PrefixCodeError(
                f"the tensors {quoted(name)} and {quoted(next_name)} share memory, and would not "
                "after loading; leave one out, or clone() it"
            )


def _span(tensor: Any) -> tuple[int, int]:
    """The address of its first element, and the one past its last."""
    last = sum((size - 1) * step for size, step in zip(tensor.shape, tensor.stride(), strict=True))
    return tensor.data_ptr(), tensor.data_ptr() + (last + 1) * tensor.element_size()


def _header(layouts: list[_Layout], metadata: Mapping[str, str] | None) -> bytes:
    fields: dict[str, Any] = {} if metadata is None else {METADATA_KEY: _checked(metadata)}
    end = 0
    for layout in layouts:
        start, end = end, end + layout.bits // 8
        fields[layout.name] = {
            "dtype": layout.dtype,
            "shape": layout.shape,
            "data_offsets": (start, end),
        }
    try:
        text = json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode()
    except UnicodeEncodeError:
        raise PrefixCodeError("a name or the metadata has a lone surrogate") from None
    text += b" " * (-len(text) % _ALIGNMENT)
    if len(text) > MAX_HEADER_BYTES:
        raise PrefixCodeError(f"the header is larger than the limit, {MAX_HEADER_BYTES:,} bytes")
    return len(text).to_bytes(SIZE_BYTES, "little") + text


def _checked(metadata: Mapping[str, str]) -> dict[str, str]:
    if not isinstance(metadata, Mapping):
        raise PrefixCodeError(f"the metadata must be a dict, not {quoted(metadata)}")
    for key, value in metadata.items():
        if not (isinstance(key, str) and isinstance(value, str)):
            raise PrefixCodeError(
                f"the metadata must map text to text, not {quoted(key)} to {quoted(value)}"
            )
    return dict(metadata)


def _bytes_of(tensor: Any) -> Array:
    """A tensor's bytes, in C order and little-endian. They are copied only if needed."""
    array = array_of_tensor(tensor) if is_tensor(tensor) else np.asarray(tensor)
    if array.dtype.byteorder == ">":
        array = array.byteswap()
    data = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
    return paired(data) if array.dtype.name == TYPE_NAMES["F4"] else data
