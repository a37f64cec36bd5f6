"""Seeded weights, points of the plane and data for the property tests."""

import io
import math
import random

import numpy as np

import prefixcode as pc
from prefixcode import _core
from prefixcode.container.records import Header, enter, read_records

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


def forged(kind, records, width=1, version=2):
    """A stream with valid checksums, from (tag, count, payload)."""
    header = Header(kind, width, version)
    ledger, pieces = _core.Ledger(header), [header.pack()]
    for number, (tag, count, payload) in enumerate(records):
        pieces += enter(ledger, header.seal(number, tag, count, [payload]))
    return b"".join([*pieces, ledger.write_ending()])


def flushed(pieces, **options):
    """One stream, with a block for each piece."""
    with pc.open(buffer := io.BytesIO(), "wb", **options) as file:
        for piece in pieces:
            file.write(piece)
            file.flush()
    return buffer.getvalue()


def readings(count, seed=0):
    """Made-up messages of a sensor. Only `random()` gives the same numbers in every Python."""
    draw = random.Random(seed).random

    def pick(words):
        return words.split()[int(draw() ** 2 * len(words.split()))]

    return [
        f"{pick('temperature humidity pressure voltage')} in the "
        f"{pick('kitchen cellar garden garage café')} is {pick('rising falling steady')} "
        f"at {int(draw() * 100)}"
        for _ in range(count)
    ]


RFC_7541_APPENDIX_C = {
    "www.example.com": "f1e3c2e5f23a6ba0ab90f4ff",
    "no-cache": "a8eb10649cbf",
    "custom-key": "25a849e95ba97d7f",
    "custom-value": "25a849e95bb8e8b4bf",
    "302": "6402",
    "private": "aec3771a4b",
    "Mon, 21 Oct 2013 20:13:21 GMT": "d07abe941054d444a8200595040b8166e082a62d1bff",
    "https://www.example.com": "9d29ad171863c78f0b97c8e9ae82ae43d3",
    "307": "640eff",
    "Mon, 21 Oct 2013 20:13:22 GMT": "d07abe941054d444a8200595040b8166e084a62d1bff",
    "gzip": "9bd9ab",
    "foo=ASDJKHQKBZXOQWEOPIUAXQWEOIU; max-age=3600; version=1": (
        "94e7821dd7f2e6c7b335dfdfcd5b3960d5af27087f3672c1ab270fb5291f9587316065c003ed4ee5b1063d5007"
    ),
}
