"""Write the first cases for blocks.cpp into a folder: sound blocks of every kind."""

import io
import sys
from itertools import product
from pathlib import Path

import numpy as np

import prefixcode as pc
from prefixcode import _core
from prefixcode.container.records import DATA, read_records

folder, rng = Path(sys.argv[1]), np.random.default_rng(0)
folder.mkdir(parents=True, exist_ok=True)
cases = []
for shift, size in product(range(4), (5, 300, 2500)):
    skewed, width = rng.geometric(0.3, size), 2**shift
    shapes = [
        skewed,
        skewed**9,
        rng.lognormal(4, 2, size),
        rng.normal(0, 99, size),
        np.sort(skewed) > 2,
        skewed * (skewed > 7),
        np.cumsum(rng.normal(0, 9, size)),
        np.cumsum(rng.integers(-1, 2, size)) ** 3,
    ]
    arrays = [values.astype(np.int64).astype(f"i{width}") for values in shapes]
    if width > 1:
        arrays += [values.astype(f"f{width}") for values in (rng.normal(0, 1, size), *shapes[-3:])]
    for array in arrays:
        has_code = array.dtype.kind == "i"
        for code in [None, pc.build(pc.count(array))] if has_code else [None]:
            for record in read_records(io.BytesIO(pc.compress(array, code=code)).read):
                if record.tag == DATA:
                    tasks = [0] if record.header.version == 1 else [1, 6]
                    cases += [(task, shift, size, bytes(record.payload()[4:])) for task in tasks]
        cases += [(task, shift, size, array[:500].tobytes()) for task in (3, 4, 5)]
        cases += [
            (7, shift, size, bytes([k, 1, 9, 0]) + array[:500].tobytes()) for k in (2, 12, 25)
        ]
        parts = _core.encode_against(
            raw := array.view("u1"), raw[::-1].copy(), [(0, len(raw), width, 3)]
        )
        cases += [
            (8, shift, size, parts),
            (9, shift, size, bytes([5, 9, 2, 1]) + raw[:500].tobytes()),
        ]
        cases += [(2, 0, 1, pc.compress(data)) for data in (array[:500], array[:500].tobytes())]
    cases += [(task, shift, 2**16, array[:500].tobytes()) for task in (3, 4, 5, 9)]
for number, (task, shift, count, rest) in enumerate(cases):
    head = bytes([4 * task + shift]) + (count - 1).to_bytes(2, "little")
    (folder / f"seed-{number}").write_bytes(head + rest)
