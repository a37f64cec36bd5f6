"""Compression codecs for Zarr, both registered as "prefixcode". They need the extra `zarr`.

That name is not in Zarr's registry of extensions, so reading such an array requires this package.
Chunks that do not hold numbers are compressed as bytes.
"""

from typing import TYPE_CHECKING

from .format2 import PrefixCode

__all__ = ["PrefixCode", "PrefixCodeV3"]

if TYPE_CHECKING:
    from .format3 import PrefixCodeV3
else:

    def __getattr__(name: str) -> type:
        """Only `PrefixCodeV3` needs Zarr 3, so users of Zarr 2 or numcodecs never import it."""
        if name != "PrefixCodeV3":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .format3 import PrefixCodeV3

        return PrefixCodeV3
