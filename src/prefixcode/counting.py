"""The weights of data."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from . import _core
from .errors import PrefixCodeError, quoted
from .weights import Array

# Integers that span less than this are handled by direct look-up, and others by sorting.
DENSE_SPAN = 2**21


def count(data: Any, *, alphabet: Iterable[Hashable] | None = None) -> dict[Any, int]:
    """Count the bytes, array elements, characters or tokens of `data`.

    Bytes and integers come out in rising order as ints, characters in rising order, and tokens in
    order of first appearance. With an `alphabet`, its symbols come out in its order, and those
    not seen get the count 1, so that a code trained on a sample can still encode them.

    >>> count("abracadabra")
    {'a': 5, 'b': 2, 'c': 1, 'd': 1, 'r': 2}
    >>> count(b"\\0\\0\\2", alphabet=range(4))
    {0: 2, 1: 1, 2: 1, 3: 1}
    """
    counts: dict[Any, int]
    if (values := integers_of(data)) is not None:
        distinct, repeats = tally(values)
        symbols = map(chr, distinct.tolist()) if isinstance(data, str) else distinct.tolist()
        counts = dict(zip(symbols, repeats.tolist(), strict=True))
    else:
        try:
            counts = dict(Counter(tokens_of(data)))
        except TypeError as error:
            raise PrefixCodeError(f"cannot count this data: {error}") from None
    return counts if alphabet is None else cover_alphabet(counts, alphabet)


def cover_alphabet(counts: dict[Any, int], alphabet: Iterable[Hashable]) -> dict[Any, int]:
    """Give the unseen symbols of an alphabet the count 1."""
    covered = {symbol: counts.get(symbol, 1) for symbol in tokens_of(alphabet)}
    for symbol in counts:
        if symbol not in covered:
            raise PrefixCodeError(f"the data holds {quoted(symbol)}, which is not in the alphabet")
    return covered


def integers_of(data: Any) -> Array | None:
    """Bytes, the code points of text, or an integer array, as a flat native array. Else None."""
    if isinstance(data, str):
        try:
            return np.frombuffer(data.encode("latin-1"), np.uint8)
        except UnicodeEncodeError:
            return np.frombuffer(data.encode("utf-32-le", "surrogatepass"), "<u4")
    if isinstance(data, bytes | bytearray):
        return np.frombuffer(data, np.uint8)
    if isinstance(data, list | tuple):
        return None
    if not hasattr(data, "__array__"):
        try:
            data = memoryview(data)
        except TypeError:
            return None
    if np.any(getattr(data, "_mask", False)):
        raise PrefixCodeError("some of the data is masked or missing; fill it in first")
    array = np.asarray(data)
    if array.dtype.kind not in "iu":
        return None
    flat = np.ascontiguousarray(array, array.dtype.newbyteorder("=")).reshape(-1)
    return flat if flat.flags.aligned else flat.copy()


def tokens_of(data: Any) -> list[Any]:
    """Any other iterable of symbols, as a list of Python objects."""
    if isinstance(data, np.ndarray):
        data = data.reshape(-1).tolist()
    if not isinstance(data, Iterable):
        raise PrefixCodeError(
            f"data must be bytes, text, an array or an iterable, not {type(data).__name__}"
        )
    return data if isinstance(data, list) else list(data)


def text_of(code_points: Array) -> str:
    """The text with these code points."""
    if code_points.itemsize == 1:
        return str(code_points.data, "latin-1")
    return str(code_points.astype("<u4", copy=False).data, "utf-32-le", "surrogatepass")


def tally(values: Array) -> tuple[Array, Array]:
    """The distinct integers of a flat array in rising order, and how often each occurs."""
    if values.size == 0:
        return values, np.zeros(0, np.int64)
    if values.dtype == np.uint8:
        least, repeats = 0, np.zeros(256, np.int64)
        _core.count_bytes(values, repeats)
    elif int(values.max()) - int(least := values.min()) < min(DENSE_SPAN, 16 * values.size):
        offsets = (values - least).view(f"u{values.itemsize}")
        repeats = np.bincount(offsets.astype(np.intp))
    else:
        return np.unique(values, return_counts=True)
    seen = np.flatnonzero(repeats)
    return seen.astype(values.dtype) + least, repeats[seen]
