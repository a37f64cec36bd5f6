"""Every system gives the codes, the coders and the bytes that Linux on x86-64 gives.

After a change that is meant to alter them, run this file there to write the digests anew.
The inputs use only `random()` and exact arithmetic, which are the same everywhere.
"""

import hashlib
import json
import math
import random
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from seeded import readings

import prefixcode as pc
from prefixcode.messages.string_pack import pack

DIGESTS = Path(__file__).with_name("same_everywhere.json")
OBJECTIVES = [
    *("huffman", "minimax", "minimax:1", "campbell:0.5", "campbell:1", "campbell:-0.5"),
    *("campbell:-2", "nath:0.3", "nath:1", "nath:2", "nath:-0.5", "dabr:0.5,3", "dabr:7,-0.1"),
]
CONSTRAINTS = [
    {},
    {"ties": "top"},
    {"max_length": 6},
    {"radix": 3},
    {"alphabetic": True},
    {"min_length": 3},
    {"allowed_lengths": [2, 4, 8]},
]


def draws(count, seed=0):
    draw = random.Random(seed).random
    return np.array([draw() for _ in range(count)])


def bell(count, seed=0):
    first, second, third = draws(3 * count, seed).reshape(3, -1)
    return first + second + third - 1.5


def tables():
    """Counts that tie often, exactly or by a power of two; decimals; and floats of any size."""
    for seed in range(12):
        u = draws(4 + 3 * seed, seed).tolist()
        yield [1 + int(x * 6) for x in u]
        yield [(1, 3)[k % 2] << int(x * 7) for k, x in enumerate(u)]
        yield [(1 + int(x * 20)) / 100 for x in u]
        yield [math.ldexp(x, int(x * 997) % 80) for x in u]


def codes(objective):
    for weights in tables():
        for options in CONSTRAINTS:
            yield pc.code_lengths(weights, objective, **options).tolist()
    u = draws(30_000)
    yield pc.code_lengths(u * u * u, objective).tolist()
    yield pc.code_lengths((1 / u).astype(np.int64), objective).tolist()


def costed():
    for weights in tables():
        for cost in (lambda n: n * n, lambda n: -(-n // 4), lambda n: n / (n + 1)):
            yield pc.code_lengths(weights, cost=cost).tolist()


def standards():
    counts = (1 / draws(256)).astype(np.int64).tolist()
    yield dict(pc.build_deflate([*counts, 1]))
    yield pc.to_jpeg(pc.build_jpeg(counts))
    yield dict(pc.build(pc.combine_sources([counts, counts[::-1]], how="worst"), "minimax"))


def digit_costs():
    for weights in list(tables())[::5]:
        for objective in ("huffman", "minimax", "campbell:-0.5", "nath:2"):
            for costs in ([1, 2], [2, 3, 4], [1, 1, 1, 2, 2]):
                yield dict(pc.build(weights, objective, digit_costs=costs))


def balanced():
    counts = (1 / draws(3 * 64)).astype(np.int64).reshape(3, -1)
    yield pc.combine_sources(counts.tolist(), "balanced")


def coders():
    for objective, size in ("huffman", 4096), ("huffman", 600), ("campbell:0.5", 1024):
        coder = pc.train(readings(600), objective, table_bytes=size)
        yield dict(coder.code), coder.encode_many(readings(50, 1)), pc.to_c(coder)


def firmware_strings():
    yield pack([text.encode() for text in readings(300)])


def compressed_bytes():
    text = " ".join(readings(4000))
    drifting = (np.abs(bell(100_000)) * np.arange(100_000) / 600).astype(np.uint8).tobytes()
    for data in (b"", text[:300].encode(), text.encode(), text, text.split(), drifting):
        for objective in (None, "minimax", "campbell:0.5", "nath:1.5"):
            yield pc.compress(data, objective)
    yield pc.compress(text.encode() * 25, threads=2)


def compressed_numbers():
    numbers = bell(50_000)
    for dtype in ("f2", "f4", ">f4", "f8", "c8", "i1", "i2", "i4", "i8"):
        array = (numbers * (80 if dtype == "i1" else 9000 if "i" in dtype else 0.02)).astype(dtype)
        yield pc.compress(array), pc.compress(array.tobytes() * 3)
    yield pc.compress((1 / draws(50_000)).astype(np.uint64) * np.uint64(2**40 + 1))


def transformed_arrays():
    surface = np.cumsum(np.cumsum(np.round(bell(200 * 300) * 3).reshape(200, 300), 0), 1)
    for dtype in ("u1", "i2", ">i4", "i8", "f4", "f8"):
        yield pc.compress(surface.astype(np.int64).astype(dtype))
    yield pc.compress((surface / 7).astype("f4"))
    yield pc.compress((np.round(bell(60_000) * 40) / 300).astype("f4"))
    yield pc.compress(draws(200_000) < 0.01)


CASES = {f"codes for {objective}": partial(codes, objective) for objective in OBJECTIVES} | {
    case.__name__: case
    for case in (
        costed,
        standards,
        digit_costs,
        balanced,
        coders,
        firmware_strings,
        compressed_bytes,
        compressed_numbers,
        transformed_arrays,
    )
}


def digest(name):
    return hashlib.sha256(repr(list(CASES[name]())).encode()).hexdigest()[:16]


@pytest.mark.parametrize("name", CASES)
def test_the_results_are_those_of_linux_on_x86_64(name):
    assert digest(name) == json.loads(DIGESTS.read_text())[name]


if __name__ == "__main__":
    DIGESTS.write_text(json.dumps({name: digest(name) for name in CASES}, indent=2) + "\n")
