"""Fano's code, as a baseline of compare."""

import random

import prefixcode as pc


def fano(weights):
    return pc.compare(weights, "fano")["codes"][0]["lengths"]


def by_definition(falling):
    if len(falling) == 1:
        return [0]
    cut = min(range(1, len(falling)), key=lambda k: abs(sum(falling[:k]) - sum(falling[k:])))
    return [n + 1 for n in by_definition(falling[:cut]) + by_definition(falling[cut:])]


def test_it_follows_the_definition():
    rng = random.Random(1)
    for _ in range(200):
        weights = sorted((rng.randint(1, 9) for _ in range(rng.randint(2, 12))), reverse=True)
        assert fano(weights) == by_definition(weights)


def test_order_zeros_and_depth():
    assert fano([5, 0, 6, 15, 6, 7]) == [3, 0, 2, 2, 3, 2]
    assert fano([0, 4]) == [0, 1]
    assert max(fano([2**k for k in range(1500)])) == 1499
