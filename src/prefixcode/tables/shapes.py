"""Tables that are transposed, or folded into several groups of columns."""

import re
from dataclasses import replace

from .body import skipped, value_columns
from .grid import Grid, Sought, is_blank
from .names import is_aside


def turned(grid: Grid) -> Grid | None:
    """Transpose a grid whose symbols run across the top. None if no row has several cells."""
    if not (full := [i for i in grid.full_rows() if not is_aside(grid.text(i))]):
        return None
    across = Grid(list(map(grid.row, full)), range(1, len(grid.columns) + 1), "column")
    if grid.delimiter == "|" and not any(across.row(0) + across.row(-1)):  # as in Markdown
        across = across.cut_to(slice(1, -1))
    across.delimiter = grid.delimiter
    across.notes = grid.notes + ("read the symbols across the top",) * (len(full) > 1)
    across.skipped = tuple(skipped(grid, i) for i in range(len(grid)) if i not in full)
    if len(full) > 1 and across.columns[0][0].strip().casefold() in ("year", "id"):
        across = replace(across.cut_to(slice(1, None)), names=across.row(0))
    return across


def unfolded(body: Grid, sought: Sought) -> Grid | None:
    """Stack groups of columns that were printed side by side. None if there are no groups.

    a 5  c 2   ->   a 5
    b 3  d 1        b 3
                    c 2
                    d 1
    """
    values = set(value_columns(body, sought))
    used = [k for k, column in enumerate(body.sampled().columns) if not all(map(is_blank, column))]
    kinds = [(k in values, body.names and re.sub(r"\.\d$", "", body.names[k])) for k in used]
    fitting = (n for n in range(2, min(9, len(used))) if kinds == kinds[:n] * (len(used) // n))
    if not (width := next(fitting, 0)) or kinds[: width - 1] == kinds[1:width]:
        return None
    parts = [used[k : k + width] for k in range(0, len(used), width)]
    rows = [
        (n, [body.columns[k][i] for k in part]) for part in parts for i, n in enumerate(body.places)
    ]
    rows = [(n, row) for n, row in rows if not all(map(is_blank, row))]
    # Without a header, a column of tags could pass for more symbols.
    texts = [[c for k in part if k not in values for c in body.columns[k] if c] for part in parts]
    cases = {frozenset(cell.isupper() for cell in text if cell.isalpha()) for text in texts}
    if not body.names and (len(cases - {frozenset()}) > 1 or len(set(texts[-1])) < len(texts[-1])):
        return None
    return replace(
        body,
        columns=Grid.of_rows([row for _, row in rows], ()).columns,
        places=[n for n, _ in rows],
        names=body.names and [body.names[k] for k in parts[0]],
        is_folded=True,
        notes=(*body.notes, f"read {len(parts)} groups of columns as one table"),
    )
