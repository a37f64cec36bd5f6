"""The codec for Zarr format 2. It needs numcodecs, and no version of Zarr."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Self, overload

import numpy as np
from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray, ensure_ndarray_like, ndarray_copy
from numcodecs.registry import register_codec

from ..container.api import compress, decompress
from ..errors import PrefixCodeError
from ..objective import ObjectiveLike
from ..support.arrays import Array, BytesLike
from .settings import check_writable, spelled, split_settings

NUMBERS = "?bBhHiIlLqQefdFD"  # NumPy's codes for the numeric types that are portable
_DESCRIPTION_BYTES = 1024  # of an array's dtype and shape, which count towards `max_size`


def decode_chunk(blob: BytesLike, max_bytes: int | None) -> bytes:
    """Decompress a chunk to bytes. One above `max_bytes` is refused before it is decoded."""
    limit = None if max_bytes is None else max_bytes + _DESCRIPTION_BYTES
    data = decompress(ensure_contiguous_ndarray(blob), threads=1, max_size=limit)
    if not isinstance(data, bytes | np.ndarray):
        raise PrefixCodeError("the chunk holds text or tokens, not an array")
    return data if isinstance(data, bytes) else data.tobytes()


class PrefixCode(Codec):  # type: ignore[misc]
    """A numcodecs compressor, for Zarr format 2. It compresses each chunk with `compress`.

    Args:
        objective: What each segment's code minimises, as in `compress`. The default, None, uses
            Huffman codes on the fields of the numbers.

    Attributes:
        codec_id: "prefixcode", the name under which the codec is registered.
    """

    __module__ = "prefixcode.zarr"  # the name that pickles hold
    codec_id = "prefixcode"
    _unknown: Mapping[str, Any] = MappingProxyType({})  # stored settings, kept to be written back

    def __init__(self, objective: ObjectiveLike | None = None) -> None:
        self.objective = spelled(objective)

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> Self:
        """Create the codec from an array's metadata.

        Args:
            config: The result of `PrefixCode.get_config`, without the "id". An objective or a key
                that this version does not know is preserved. The codec can then decompress, but
                not compress.
        """
        codec = cls()
        codec.objective, codec._unknown = split_settings(config)
        return codec

    def get_config(self) -> dict[str, Any]:
        """The codec's name and settings, for an array's metadata."""
        return {**super().get_config(), **self._unknown}

    def encode(self, buf: BytesLike) -> bytes:
        """Compress a chunk. It uses one thread, since Zarr and Dask process chunks in parallel.

        Args:
            buf: The chunk, as a contiguous array or another buffer.

        Returns:
            The compressed bytes.
        """
        check_writable(self.objective, self._unknown)
        flat = ensure_contiguous_ndarray(buf)
        if isinstance(buf, np.ndarray) and flat.dtype.char in NUMBERS:  # in the order of its memory
            flat = flat.reshape(buf.shape if buf.flags.c_contiguous else buf.shape[::-1])
        elif flat.itemsize == 1 or flat.dtype.char not in NUMBERS:
            flat = flat.view(np.uint8).data
        return compress(flat, self.objective, threads=1)

    @overload
    def decode(self, buf: BytesLike, out: None = None) -> bytes: ...
    @overload
    def decode(self, buf: BytesLike, out: BytesLike) -> Array: ...
    def decode(self, buf: BytesLike, out: BytesLike | None = None) -> bytes | Array:
        """Decompress a chunk.

        Args:
            buf: The compressed chunk.
            out: An array or a buffer to decompress into, of exactly the right size. A larger chunk
                is refused before it is decoded.

        Returns:
            The decompressed bytes or, if `out` is given, an array that shares its memory.
        """
        if out is None:
            return decode_chunk(buf, None)
        room = ensure_ndarray_like(out)
        if room.dtype.hasobject:
            raise TypeError("cannot decompress into an array of objects")
        data = decode_chunk(buf, room.nbytes)
        if len(data) != room.nbytes:
            raise PrefixCodeError(f"the chunk has {len(data):,} bytes, but out has {room.nbytes:,}")
        filled: Array = ndarray_copy(data, out)
        return filled


register_codec(PrefixCode)
