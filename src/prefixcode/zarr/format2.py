"""Codecs for Zarr arrays, both registered as "prefixcode". They need the extra `zarr`."""

import asyncio
import math
from dataclasses import dataclass
from typing import Any, Self, overload

import numpy as np
from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray, ensure_ndarray_like, ndarray_copy
from numcodecs.registry import register_codec
from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer

from .container.api import compress, decompress
from .errors import PrefixCodeError
from .objective import ObjectiveLike, as_objective
from .support.arrays import Array, BytesLike

__all__ = ["PrefixCode", "PrefixCodeV3"]

_DESCRIPTION_BYTES = 1024  # of an array's dtype and shape, which count towards `max_size`
_SHARD_INDEX_BYTES = 16  # for each part
_WIDE_NUMBERS = "hHiIlLqQefdFD"  # of more than a byte, and the same on every machine


def _spelled(objective: ObjectiveLike | None) -> str | None:
    return None if objective is None else str(as_objective(objective))


def _decoded(blob: BytesLike, most_bytes: int | None) -> bytes:
    limit = None if most_bytes is None else most_bytes + _DESCRIPTION_BYTES
    data = decompress(ensure_contiguous_ndarray(blob), threads=1, max_size=limit)
    if not isinstance(data, bytes | np.ndarray):
        raise PrefixCodeError("the chunk holds text or tokens, not an array")
    return data if isinstance(data, bytes) else data.tobytes()


def _most_bytes(chunk: ArraySpec, stored_bytes: int) -> int | None:
    """The most that a sound chunk can expand to, or None if its elements have no fixed size.

    Zarr does not tell a codec what ran before it. So there is room for another codec's growth,
    for the index of a shard, and for the framing of a shard's parts, which is never one run.
    """
    dtype = chunk.dtype.to_native_dtype()
    if dtype.hasobject:
        return None
    return math.prod(chunk.shape) * (2 * dtype.itemsize + _SHARD_INDEX_BYTES) + 64 * stored_bytes


class PrefixCode(Codec):  # type: ignore[misc]
    """A numcodecs codec, for Zarr format 2. Numbers are coded as `compress` codes them.

    Args:
        objective: Each segment gets the optimal code for it, as in `compress`. None is Huffman's.

    Attributes:
        codec_id: "prefixcode", the name under which it is registered.
    """

    codec_id = "prefixcode"

    def __init__(self, objective: ObjectiveLike | None = None) -> None:
        self.objective = _spelled(objective)

    def encode(self, buf: BytesLike) -> bytes:
        """Compress a chunk. It takes one thread, since Zarr and Dask run chunks side by side.

        Args:
            buf: The chunk, as a contiguous array or any buffer.
        """
        flat = ensure_contiguous_ndarray(buf)
        is_wide = flat.dtype.char in _WIDE_NUMBERS
        return compress(flat if is_wide else flat.view(np.uint8).data, self.objective, threads=1)

    @overload
    def decode(self, buf: BytesLike, out: None = None) -> bytes: ...
    @overload
    def decode(self, buf: BytesLike, out: BytesLike) -> Array: ...
    def decode(self, buf: BytesLike, out: BytesLike | None = None) -> bytes | Array:
        """Decompress a chunk.

        Args:
            buf: The compressed chunk.
            out: An array or a buffer to fill, of just the right size. A larger chunk is refused
                before it is decoded.

        Returns:
            The bytes, or with `out` an array over it.
        """
        if out is None:
            return _decoded(buf, None)
        room = ensure_ndarray_like(out)
        if room.dtype.hasobject:
            raise TypeError("cannot decompress into an array of objects")
        data = _decoded(buf, room.nbytes)
        if len(data) != room.nbytes:
            raise PrefixCodeError(f"the chunk has {len(data):,} bytes, and out has {room.nbytes:,}")
        filled: Array = ndarray_copy(data, out)
        return filled


@dataclass(frozen=True)
class PrefixCodeV3(BytesBytesCodec):
    """A compressor for Zarr format 3. Numbers are coded as `compress` codes them.

    Attributes:
        objective: Each segment gets the optimal code for it, as in `compress`. None is Huffman's.
        is_fixed_size: False, since the size of a compressed chunk depends on its data.
    """

    objective: ObjectiveLike | None = None
    is_fixed_size = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "objective", _spelled(self.objective))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """The codec that an array's metadata describes.

        Args:
            data: What `PrefixCodeV3.to_dict` returned.
        """
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """The codec's name and configuration, for an array's metadata."""
        return {"name": PrefixCode.codec_id, "configuration": {"objective": self.objective}}

    async def _encode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        chunk = chunk_bytes.as_numpy_array()
        dtype = chunk_spec.dtype.to_native_dtype()
        if dtype.char in _WIDE_NUMBERS and chunk.nbytes % dtype.itemsize == 0:
            chunk = chunk.view(dtype)
        blob = await asyncio.to_thread(PrefixCode(self.objective).encode, chunk)
        return chunk_spec.prototype.buffer.from_bytes(blob)

    async def _decode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        blob = chunk_bytes.as_numpy_array()
        data = await asyncio.to_thread(_decoded, blob, _most_bytes(chunk_spec, blob.nbytes))
        return chunk_spec.prototype.buffer.from_bytes(data)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Raise `NotImplementedError`, which tells Zarr that the size depends on the data.

        Args:
            input_byte_length: The size of a chunk. It is not used.
            chunk_spec: Zarr's description of the chunk. It is not used.
        """
        raise NotImplementedError("the size depends on the data")


register_codec(PrefixCode)
