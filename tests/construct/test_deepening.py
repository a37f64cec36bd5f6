"""The search over levels stops early, and finds the very code that the whole search does."""

import math
import random
from fractions import Fraction
from itertools import accumulate, count

import numpy as np
import oracle
import pytest
from seeded import INF, KINDS, weight_lists

import prefixcode as pc
from prefixcode.construct import budget, deepening

POINTS = [(0, 0), (0, INF), (1, INF), (0, 1.5), (INF, -0.4), (0, -2), (-0.9, -0.5), (0, 1e30)]
DEEP_KINDS = [
    *KINDS,
    lambda rng: 0.1 * 2 ** rng.randint(0, 30),
    lambda rng: Fraction(1, 3) ** rng.randint(0, 20),
]
ALL_BUT_5 = [length for length in range(1, 400) if length != 5]


def bumped(length):
    return 2**length + 500 * (length > 6)


def zipf(size):
    return [10**6 // k for k in range(1, size + 1)]


def fibonacci(size):
    numbers = [1, 1]
    while len(numbers) < size:
        numbers.append(numbers[-1] + numbers[-2])
    return numbers


@pytest.fixture
def from_depth(monkeypatch):
    def lengths(depth, weights, *arguments, **options):
        def first_with_room(levels):
            return next(deeper for deeper in count(depth) if levels.cut(deeper).has_room)

        monkeypatch.setattr(deepening, "_first_depth", first_with_room)
        return pc.code_lengths(weights, *arguments, **options).tolist()

    return lengths


def some_lengths(rng, longest):
    return [n for n in range(1, longest) if rng.random() < 0.8] + [longest]


def some_costs(rng, size):
    unit = rng.choice([1, Fraction(1, 3), 0.1, 2**55, 10**40])
    return [unit * n for n in accumulate(rng.choices([0, 0, 1, 1, 2, 9], k=size))]


@pytest.mark.parametrize(("b", "d"), POINTS)
def test_ties_fall_as_in_the_whole_search_for_an_objective(b, d, from_depth):
    rng = random.Random(str((b, d)))
    for weights in weight_lists((b, d), 40, (3, 30), DEEP_KINDS):
        options = {"allowed_lengths": some_lengths(rng, 40), "radix": rng.choice([2, 2, 3])}
        call = weights, pc.Objective(b, d)
        assert from_depth(1, *call, **options) == from_depth(99, *call, **options)


def test_ties_fall_as_in_the_whole_search_for_a_cost(from_depth):
    rng = random.Random(0)
    for weights in weight_lists("costs", 200, (3, 30), DEEP_KINDS):
        options = {
            "cost": some_costs(rng, 40),
            "allowed_lengths": rng.choice([None, some_lengths(rng, 40)]),
        }
        assert from_depth(1, weights, **options) == from_depth(99, weights, **options)


def test_a_shallow_start_ends_at_the_optimum(from_depth):
    rng = random.Random(1)
    for weights in weight_lists("shallow", 100, (3, 8), KINDS[:3]):
        weights.sort(reverse=True)
        allowed, costs = some_lengths(rng, 8), [0, *accumulate(rng.choices([0, 1, 9], k=8))]
        found = from_depth(1, weights, cost=costs[1:], allowed_lengths=allowed)
        codes = oracle.codes_within(len(weights), tuple(allowed))
        totals = [oracle.total(weights, [costs[n] for n in code]) for code in [found, *codes]]
        assert oracle.kraft(found) <= 1
        assert totals[0] == min(totals[1:])


@pytest.mark.parametrize(("b", "d"), POINTS[:-1])
@pytest.mark.parametrize("allowed", [(1, 2, 999), (1, 3, 200, 201, 700)], ids=str)
def test_lengths_may_lie_far_apart(b, d, allowed):
    for weights in weight_lists((b, d), 12, (3, 7), KINDS[:4]):
        weights.sort(reverse=True)
        lengths = pc.code_lengths(weights, pc.Objective(b, d), allowed_lengths=allowed)
        score, codes = oracle.scorer(weights, b, d), oracle.codes_within(len(weights), allowed)
        assert oracle.kraft(lengths) <= 1
        assert oracle.close(score(lengths), min(score(c[::by]) for c in codes for by in (1, -1)))


@pytest.mark.parametrize(
    "weights",
    [
        zipf(250),
        zipf(288),
        [1 / k for k in range(1, 289)],
        [Fraction(1, k * 10**5 + 1) for k in range(1, 289)],
        [10**100 // k for k in range(1, 289)],
    ],
    ids=["250", "288", "floats", "fractions", "huge"],
)
@pytest.mark.parametrize(
    "options",
    [{"cost": bumped}, {"objective": "minimax", "allowed_lengths": ALL_BUT_5}],
    ids=["cost", "minimax"],
)
def test_bytes_and_deflate_symbols_are_solved(weights, options):
    lengths = pc.code_lengths(weights, **options)
    assert (lengths == pc.code_lengths(weights, max_length=13, **options)).all()


def test_weights_that_need_every_level_are_solved():
    weights = fibonacci(288)
    lengths = pc.code_lengths(weights, cost=lambda length: length + (length > 1))
    assert lengths.max() == 287
    assert oracle.total(weights, lengths) == oracle.total(weights, pc.code_lengths(weights))


def test_a_larger_alphabet_is_solved_if_its_code_is_shallow():
    weights = np.arange(1, 1501)
    lengths = pc.code_lengths(weights, cost=math.sqrt)
    assert pc.analyze(weights, lengths, cost=math.sqrt, max_length=24).gap < 1e-12


def test_a_cost_may_overflow_where_no_codeword_goes():
    weights = list(map(float, fibonacci(288)))
    rounded = pc.code_lengths(weights, cost=lambda length: 128.0**length)
    assert (rounded == pc.code_lengths(weights, cost=lambda length: 128**length)).all()


def test_a_fall_below_the_code_is_still_refused():
    with pytest.raises(pc.PrefixCodeError, match="must not decrease"):
        pc.code_lengths(zipf(2000), cost=lambda length: bumped(length) * (length < 200))


def test_a_refusal_names_a_limit_that_works(monkeypatch):
    monkeypatch.setattr(budget, "_MAX_STATES", 2_000_000)
    weights = 1.5 ** np.arange(300)
    with pytest.raises(pc.PrefixCodeError, match=r"not convex would take too long.*limit of 50 or"):
        pc.code_lengths(weights, cost=math.sqrt)
    assert pc.code_lengths(weights, cost=math.sqrt, max_length=50).max() == 50
    with pytest.raises(pc.PrefixCodeError, match="limit of 50 or"):
        pc.code_lengths(weights, cost=math.sqrt, max_length=51)


def test_fractions_with_no_short_common_denominator_suit_only_a_short_search(monkeypatch):
    monkeypatch.setattr(budget, "_MAX_DENOMINATOR_BITS", 8)
    weights = [Fraction(1, k * 10**90 + 1) for k in range(1, 289)]
    assert pc.code_lengths(weights[:20], cost=bumped).max() == 5
    with pytest.raises(pc.PrefixCodeError, match="round them, or give floats"):
        pc.code_lengths(weights, cost=bumped)
