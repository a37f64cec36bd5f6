"""The codec for Zarr format 3."""

import asyncio
import math
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar, Self

from ..objective import ObjectiveLike
from .format2 import NUMBERS, PrefixCode, decode_chunk
from .settings import spelled, split_settings

try:
    from zarr.abc.codec import BytesBytesCodec
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer
except ModuleNotFoundError as error:
    raise ImportError(
        "PrefixCodeV3 needs zarr 3.1 or later; with zarr 2 or numcodecs, use PrefixCode"
    ) from error

_SHARD_INDEX_BYTES = 16  # for each part


def _max_bytes(chunk: ArraySpec, stored_bytes: int) -> int | None:
    """The maximum decompressed size of a valid chunk. None if its elements have no fixed size.

    Zarr does not tell a codec which codecs ran before it. So this allows for another codec's
    growth, for a shard's index, and for the framing of a shard's parts. That framing is never a
    single run of one byte, so its compression ratio is bounded.
    """
    dtype = chunk.dtype.to_native_dtype()
    if dtype.hasobject:
        return None
    return math.prod(chunk.shape) * (2 * dtype.itemsize + _SHARD_INDEX_BYTES) + 64 * stored_bytes


@dataclass(frozen=True, eq=False)
class PrefixCodeV3(BytesBytesCodec):
    """A compressor for Zarr format 3. It compresses each chunk with `compress`.

    Attributes:
        objective: What each segment's code minimises, as in `compress`. The default, None, uses
            Huffman codes on the fields of the numbers.
        is_fixed_size: False, since the size of a compressed chunk depends on its data.
    """

    objective: ObjectiveLike | None = None
    is_fixed_size = False
    __module__ = "prefixcode.zarr"  # the name that pickles hold
    # The metadata that the codec was read from, kept to be written back. It is not a field.
    _stored: ClassVar[Mapping[str, Any]] = MappingProxyType({})

    def __post_init__(self) -> None:
        object.__setattr__(self, "objective", spelled(self.objective))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Create the codec from an array's metadata.

        Args:
            data: The result of `PrefixCodeV3.to_dict`. An objective or a key that this version does
                not know is preserved. If the configuration has one, the codec can decompress, but
                not compress.
        """
        codec = cls()
        objective, _ = split_settings(data.get("configuration") or {})
        object.__setattr__(codec, "objective", objective)
        object.__setattr__(codec, "_stored", deepcopy(data))
        return codec

    def to_dict(self) -> dict[str, Any]:
        """The codec's name and configuration, for an array's metadata."""
        return {**self._stored, "name": PrefixCode.codec_id, "configuration": self._settings()}

    def _settings(self) -> dict[str, Any]:
        return {**(self._stored.get("configuration") or {}), "objective": self.objective}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PrefixCodeV3) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(PrefixCode.codec_id)  # stored settings may be lists or dicts, which have none

    async def _encode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        chunk: Any = chunk_bytes.as_numpy_array()
        dtype = chunk_spec.dtype.to_native_dtype()
        if dtype.char not in NUMBERS or chunk.nbytes % dtype.itemsize:
            chunk = chunk.data
        elif (chunk := chunk.view(dtype)).size == math.prod(chunk_spec.shape):
            chunk = chunk.reshape(chunk_spec.shape)
        blob = await asyncio.to_thread(PrefixCode.from_config(self._settings()).encode, chunk)
        return chunk_spec.prototype.buffer.from_bytes(blob)

    async def _decode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        blob = chunk_bytes.as_numpy_array()
        data = await asyncio.to_thread(decode_chunk, blob, _max_bytes(chunk_spec, blob.nbytes))
        return chunk_spec.prototype.buffer.from_bytes(data)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Raise `NotImplementedError`, which tells Zarr that the size depends on the data.

        Args:
            input_byte_length: The size of a chunk. It is not used.
            chunk_spec: Zarr's description of the chunk. It is not used.
        """
        raise NotImplementedError("the size depends on the data")
