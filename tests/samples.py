"""Seeded weights, points of the plane and data for the property tests."""

import io
import math
import random

import numpy as np

from prefixcode.container.records import Header, Ledger, read_records

INF = math.inf
B_VALUES = [-0.999999, -0.9, -0.5, 0, 1e-12, 0.5, 1, 7, 1e6, INF]
D_VALUES = [-1e6, -40, -2, -1, -0.999, -0.5, -0.1, -1e-12, 0, 1e-12, 0.3, 1, 2, 9, 1100, 1e6, INF]
PLANE = [(b, d) for b in B_VALUES for d in D_VALUES]
FIBONACCI = [round(1.618034**k / 5**0.5) for k in range(1, 23)]
REGIONS = [58, 12, 11, 10, 9]
QUEUED = [50, 20, 10, 8, 5, 4, 2, 1]

KINDS = [
    lambda rng: rng.randint(1, 4),
    lambda rng: rng.randint(1, 30),
    lambda rng: rng.choice([1, 3]) << rng.randint(0, 6),
    lambda rng: rng.lognormvariate(0, 2),
    lambda rng: 10.0 ** rng.uniform(-300, 300),
    lambda rng: rng.randint(1, 2**64 - 1) >> rng.randint(0, 3) or 1,
    lambda rng: 10**30 * rng.randint(1, 9) + rng.randint(0, 2),
]


def weight_lists(seed, count, sizes=(2, 6), kinds=KINDS):
    rng = random.Random(str(seed))
    for _ in range(count):
        kind = rng.choice(kinds)
        yield [kind(rng) for _ in range(rng.randint(*sizes))]


def tied_lists(seed, count, sizes=(2, 7)):
    return weight_lists(seed, count, sizes, KINDS[:3])


def skewed(size, seed=0):
    return np.random.default_rng(seed).geometric(0.2, size).astype(np.uint8).tobytes()


def records_of(blob):
    return list(read_records(io.BytesIO(blob).read))


def forged(kind, records, width=1):
    """A stream with valid checksums, from (tag, count, payload)."""
    header = Header(kind, width)
    ledger, pieces = Ledger(header), [header.pack()]
    for number, (tag, count, payload) in enumerate(records):
        pieces += ledger.enter(header.seal(number, tag, count, [payload]))
    return b"".join([*pieces, *ledger.end_mark()])
