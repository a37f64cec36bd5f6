"""Checking that a plot function was given the right kind of result."""

from ..analysis.kinds import Kind, kind_of
from ..errors import PrefixCodeError, quoted

_MADE_BY: dict[Kind, str] = {
    "comparison": "compare() for one source",
    "sources": "compare(sources, combine=...)",
    "sweep": "sweep()",
    "map": "map_plane()",
    "buffer": "size_buffer()",
    "tree": "code_tree()",
}
_DRAWN_BY: dict[Kind, str] = {
    "sources": "plot_sources",
    "sweep": "plot_sweep",
    "map": "plot_map",
    "tree": "plot_tree",
}


def check_result(value: object, wanted: Kind) -> None:
    """Refuse anything but the result of that analysis."""
    if (kind := kind_of(value)) == wanted:
        return
    expected = f"{'a Code or ' if wanted == 'tree' else ''}the result of {_MADE_BY[wanted]}"
    if kind is None:
        raise PrefixCodeError(f"expected {expected}, not {quoted(value)}")
    advice = f"; {_DRAWN_BY[kind]} draws that" if kind in _DRAWN_BY else ""
    raise PrefixCodeError(f"expected {expected}, not that of {_MADE_BY[kind]}{advice}")
