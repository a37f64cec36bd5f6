"""Arrays of integers in the C header of a code."""

from collections.abc import Iterable, Sequence

from .source_text import rows_of


def unsigned_bits(values: Sequence[int]) -> int:
    """The width of the smallest unsigned type that holds them."""
    return next(bits for bits in (8, 16, 32, 64) if max(values) < 2**bits)


def c_array(
    name: str, suffix: str, numbers: Iterable[int], comment: str, style: str = "d", kind: str = ""
) -> str:
    """A C array definition. `kind` defaults to the smallest unsigned type, or int32_t if signed."""
    values = list(numbers) or [0]  # C has no empty array
    bits = unsigned_bits(values)
    kind = kind or ("int32_t" if min(values) < 0 else f"uint{bits}_t")
    cells = [f"{value:{style}}{'ull' if bits == 64 else ''}," for value in values]
    return (
        f"/* {comment} */\n{name.upper()}_STATIC const {kind} {name}_{suffix}[{len(values)}] = {{\n"
        f"{rows_of(cells)}\n}};\n"
    )
