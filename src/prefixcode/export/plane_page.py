"""The (b, d) plane as one HTML page, which holds its style, its script and every code."""

import json
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from string import Template

import numpy as np

from ..analysis.lattice import lattice_of
from ..errors import PrefixCodeError
from ..support.logarithms import log_ratios
from ..weights.checked import Weights

MAX_PAGE_SYMBOLS = 4096
_TEMPLATES = Path(__file__).parent / "templates" / "plane"
_SCRIPTS = ("codes.js", "measures.js", "elements.js", "map.js", "tree.js", "panels.js", "steer.js")


def check_page_size(weights: Weights) -> None:
    """Refuse an alphabet that a page could not redraw as the pointer moves."""
    size = np.count_nonzero(weights.values)
    if size > MAX_PAGE_SYMBOLS:
        raise PrefixCodeError(
            f"an HTML map can show up to {MAX_PAGE_SYMBOLS:,} symbols, and there are {size:,}; "
            "for a picture of the plane, use -o map.svg"
        )


def plane_page(
    weights: Weights,
    rows: Sequence[tuple[str, str]],
    *,
    title: str,
    command: Sequence[str],
    notes: Sequence[str],
    max_samples: int | None,
) -> str:
    """The text of the page.

    Args:
        weights: The weights to build the codes for.
        rows: Each symbol and its weight, as they are to be shown.
        title: Where the weights came from.
        command: The quoted arguments that build a code, once an objective is added.
        notes: Sentences that go beside that command.
        max_samples: The maximum number of codes to build.
    """
    used = np.flatnonzero(weights.values)
    values = weights.values[used].tolist()
    places = range(len(values))
    lattice = lattice_of(weights, max_samples)
    data = {
        "title": title,
        "command": command,
        "notes": notes,
        "rows": [rows[index] for index in used.tolist()],
        "unused": len(rows) - len(used),
        "logs": log_ratios(weights.values[used]).tolist(),
        # Of equal weights, the earlier symbol gets the shorter codeword in either order.
        "likeliestFirst": sorted(places, key=values.__getitem__, reverse=True),
        "rarestFirst": sorted(places, key=values.__getitem__),
        "axis": [repr(value).removesuffix(".0") for value in lattice.axis],
        "shapes": [[int(reverse), *_runs(profile)] for reverse, profile in lattice.shapes],
        "points": _runs(lattice.points),
    }
    # With no "<" in it, nothing in the data can end its element or start a comment.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    script = "\n".join(map(_template, _SCRIPTS))
    page = Template(_template("page.html"))
    return page.substitute(style=_template("page.css"), script=script, data=text)


def _template(name: str) -> str:
    return (_TEMPLATES / name).read_text("utf-8")


def _runs(numbers: Iterable[int]) -> list[int]:
    """Run-length coding, where −n stands for n more of the number before it.

    >>> _runs([7, 0, 0, 0, 0, 2])
    [7, 0, -3, 2]
    """
    coded = []
    for number, run in groupby(numbers):
        more = len(list(run)) - 1
        coded += [number, -more] if more else [number]
    return coded
