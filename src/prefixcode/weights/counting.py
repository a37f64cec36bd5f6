"""Counting the symbols in data, and converting data to arrays."""

import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeVar, overload

import numpy as np

from .. import _core
from ..errors import PrefixCodeError, quoted
from ..support.arrays import Array, Data, SupportsArray

# Integers that span less than this are handled by direct look-up, and others by sorting.
DENSE_SPAN = 2**21

Symbol = TypeVar("Symbol", bound=Hashable)


# An array's elements come out as Python's own objects, whose type depends on its dtype.
@overload
def count(data: SupportsArray, *, alphabet: Iterable[Hashable] | None = None) -> dict[Any, int]: ...
@overload
def count(
    data: Iterable[Symbol], *, alphabet: Iterable[Symbol] | None = None
) -> dict[Symbol, int]: ...
@overload
def count(data: Data, *, alphabet: Iterable[Hashable] | None = None) -> dict[Any, int]: ...
def count(data: Data, *, alphabet: Iterable[Hashable] | None = None) -> dict[Any, int]:
    """Count the bytes, array elements, characters or tokens in some data (a histogram).

    Args:
        data: Bytes, an array, text, or any iterable of hashable tokens.
        alphabet: Every symbol that the code will need. Those not seen get the count 1, so that a
            code trained on a sample can still encode them.

    Returns:
        A dict from symbol to count. Bytes and integers are sorted and given as ints, characters are
        sorted, and tokens are in order of first appearance. The symbols of an `alphabet` come out
        in its order.

    >>> count("abracadabra")
    {'a': 5, 'b': 2, 'c': 1, 'd': 1, 'r': 2}
    >>> count(b"\\0\\0\\2", alphabet=range(4))
    {0: 2, 1: 1, 2: 1, 3: 1}
    """
    counts: dict[Any, int]
    if (values := integers_of(data)) is not None:
        # Wider integers are read twice, and another thread might change them in between.
        distinct, repeats = tally(values if values.dtype == np.uint8 else values.copy())
        symbols = map(chr, distinct.tolist()) if isinstance(data, str) else distinct.tolist()
        counts = dict(zip(symbols, repeats.tolist(), strict=True))
    elif isinstance(data, Mapping):
        raise PrefixCodeError(
            f"cannot count a {type(data).__name__}: use it as the weights, or count its values()"
        )
    else:
        try:
            counts = _one_nan(dict(Counter(tokens_of(data))))
        except TypeError as error:
            raise PrefixCodeError(f"cannot count this data: {error}") from None
    return counts if alphabet is None else cover_alphabet(counts, alphabet)


def _one_nan(counts: dict[Any, int]) -> dict[Any, int]:
    """Merge the counts of all NaNs. NaN != NaN, so each would otherwise be a separate symbol."""
    nans = [s for s in counts if isinstance(s, float | np.floating) and s != s]
    for nan in nans[1:]:
        counts[nans[0]] += counts.pop(nan)
    return counts


def cover_alphabet(counts: dict[Any, int], alphabet: Iterable[Hashable]) -> dict[Any, int]:
    """Give the unseen symbols of an alphabet the count 1."""
    covered = {symbol: counts.get(symbol, 1) for symbol in tokens_of(alphabet)}
    for symbol in counts:
        if symbol not in covered:
            raise PrefixCodeError(f"the data holds {quoted(symbol)}, which is not in the alphabet")
    return covered


def is_integer_type(kind: type) -> bool:
    """Whether a type holds plain integers. NumPy counts its durations among them."""
    return kind is int or (issubclass(kind, np.integer) and np.dtype(kind).kind in "iu")


def integers_of(data: Any) -> Array | None:
    """Bytes, the code points of text, or an integer array, as a flat native array. Else None."""
    if isinstance(data, str):
        return code_points(data)
    if isinstance(data, bytes | bytearray):
        return np.frombuffer(data, np.uint8)
    array = array_of(data)
    return flattened(array) if array is not None and array.dtype.kind in "iu" else None


def code_points(text: str) -> Array:
    """The code points of a text, as uint8 if they all fit and otherwise as uint32."""
    try:
        return np.frombuffer(text.encode("latin-1"), np.uint8)
    except UnicodeEncodeError:
        return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def array_of(data: Any) -> Array | None:
    """An array or a buffer as NumPy sees it. Else None."""
    if isinstance(data, list | tuple):
        return None
    if "bitarray" in sys.modules and isinstance(data, sys.modules["bitarray"].bitarray):
        return np.frombuffer(data.unpack(), np.uint8)  # its buffer has eight to a byte
    if not hasattr(data, "__array__"):
        try:
            data = memoryview(data)
        except TypeError:
            return None
    try:
        if isinstance(data, np.ndarray) and np.any(getattr(data, "_mask", False)):
            raise ValueError("some of it is masked or missing; fill it in first")
        return np.asarray(data)
    except (TypeError, ValueError, RuntimeError) as error:  # the last is PyTorch's
        raise PrefixCodeError(f"cannot read this {type(data).__name__}: {error}") from None


def flattened(array: Array) -> Array:
    """A 1-D version of the array: in C order, aligned, and in native byte order."""
    flat = np.ascontiguousarray(array, array.dtype.newbyteorder("=")).reshape(-1)
    return flat if flat.flags.aligned else flat.copy()


def tokens_of(data: Any) -> list[Any]:
    """Any other iterable of symbols, as a list of Python objects."""
    if isinstance(data, list):
        return data
    if isinstance(data, np.ndarray):
        flat = np.asarray(data).reshape(-1)
        tokens: list[Any] = flat.tolist()
        # Where Python has no type fine enough for a time, NumPy gives a bare integer.
        return list(flat) if flat.dtype.kind in "mM" and int in map(type, tokens) else tokens
    if len(getattr(data, "shape", ())) > 1:  # a table would give the names of its columns
        raise PrefixCodeError(
            f"a {type(data).__name__} is not a sequence of symbols; give one column, or an array"
        )
    if not isinstance(data, Iterable):
        raise PrefixCodeError(
            f"data must be bytes, text, an array or an iterable, not {type(data).__name__}"
        )
    if np.any(getattr(data, "_mask", False)):
        raise PrefixCodeError("some of the data is masked or missing; fill it in first")
    return list(data)


def text_of(points: Array) -> str:
    """The text with these code points."""
    if points.itemsize == 1:
        return str(points.data, "latin-1")
    return str(points.astype("<u4", copy=False).data, "utf-32-le", "surrogatepass")


def tally(values: Array) -> tuple[Array, Array]:
    """A histogram of a flat integer array: its sorted distinct values, and their counts."""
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
