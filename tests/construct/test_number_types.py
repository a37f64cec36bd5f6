"""Each number type at the edge of its range, and the budgets that depend on the type."""

import random
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import oracle
import pytest
from seeded import INF, KINDS, weight_lists

import prefixcode as pc
from prefixcode.construct import limited


def best_ordered_value(weights, b, d, limit):
    """The least R of an alphabetic code, by trying every split in 60 digits."""
    growth, pick = mpmath.power(2, d), min if d > 0 else max
    pairs = zip(oracle.probabilities(weights), oracle.ideal(weights, b), strict=True)
    leaves = [p * growth**-ideal for p, ideal in pairs]

    @cache
    def root(i, j, depth):
        if j - i == 1:
            return leaves[i]
        room, below = (2 ** (depth - 1), depth - 1) if depth else (j, None)
        splits = range(max(i + 1, j - room), min(j, i + room + 1))
        return growth * pick(root(i, k, below) + root(k, j, below) for k in splits)

    return mpmath.log(root(0, len(weights), limit), 2) / d


@pytest.mark.parametrize("d", [-1e30, -1e6, -150, -40, -1.5, -0.5, 40])
@pytest.mark.parametrize("limit", [None, 5])
def test_alphabetic_codes_beyond_the_range_of_doubles(d, limit):
    rng = random.Random(f"{d} {limit}")
    rising = [2**1000 * 2 ** (70 * k) + rng.getrandbits(1000 + 70 * k) for k in range(18)]
    close = [rng.randint(1, 99) << 1000 + rng.choice([0, 125, 130]) for _ in range(18)]
    for weights in (rising, rising[::-1], close, [KINDS[4](rng) for _ in range(18)]):
        lengths = pc.code_lengths(weights, pc.Objective(INF, d), alphabetic=True, max_length=limit)
        assert oracle.is_ordered_tree(lengths)
        value = oracle.scorer(weights, INF, d)(lengths)
        assert oracle.close(value, best_ordered_value(weights, INF, d, limit)), weights


@pytest.mark.parametrize("objective", ["campbell:-0.7", "campbell:-1.2", "campbell:0.3"])
@pytest.mark.parametrize("limit", [None, 8])
def test_wide_numbers_agree_with_plain_doubles(objective, limit):
    weights = np.random.default_rng(3).lognormal(0, 3, 150)
    plain, wide = (
        pc.code_lengths(weights * scale, objective, alphabetic=True, max_length=limit)
        for scale in (1, 2.0**950)
    )
    assert oracle.close(*(pc.redundancy(weights, lengths, objective) for lengths in (plain, wide)))


@pytest.mark.parametrize("options", [{"max_length": 3}, {"max_length": 3, "alphabetic": True}])
@pytest.mark.parametrize("objective", ["campbell:1e300", "dabr:-1,1e300", "campbell:-1e300"])
def test_exponents_do_not_overflow_at_the_largest_d(objective, options):
    tame = objective.replace("e300", "e12")
    for weights in weight_lists(objective, 10, (6, 7), KINDS[3:4]):
        huge, large = (pc.code_lengths(weights, each, **options) for each in (objective, tame))
        assert oracle.close(*(pc.redundancy(weights, code, objective) for code in (huge, large)))


def test_the_level_search_is_given_no_weight_that_could_turn_subnormal(monkeypatch):
    given, search = [], limited._concave_profile
    monkeypatch.setattr(
        limited, "_concave_profile", lambda w, *rest: given.extend(w) or search(w, *rest)
    )
    weights = [1, 0.3, 0.1, 1e-100, 1e-305, 1e-315]
    lengths = pc.code_lengths(weights, "campbell:-0.5", max_length=4)
    assert lengths[:2].tolist() == [1, 2]
    assert 1e-290 < min(filter(None, given)) < 1e-99


@pytest.mark.parametrize("objective", ["huffman", "minimax"])
@pytest.mark.parametrize("alphabetic", [False, True])
def test_fractions_with_a_long_common_denominator_stay_exact(objective, alphabetic):
    weights = [Fraction(p**1500 * w + 1, p**1500) for w, p in enumerate([3, 5, 7, 11, 13, 17])]
    weights = [weight**2 for weight in weights]
    lengths = pc.code_lengths(weights, objective, max_length=3, alphabetic=alphabetic)

    def cost(code):
        return (
            oracle.total(weights, code)
            if objective == "huffman"
            else oracle.peaks(weights, code)[0]
        )

    codes = oracle.ordered_codes(6) if alphabetic else [c[::-1] for c in oracle.sorted_codes(6)]
    assert cost(lengths) == min(cost(code) for code in codes if max(code) <= 3)


def test_long_numbers_lower_the_size_limits(monkeypatch):
    monkeypatch.setattr(limited, "MAX_EXACT_PACKAGES", 300 * 9)
    short = [2**70 + 2 ** (k // 2) for k in range(300)]
    assert pc.code_lengths(short, max_length=9).max() == 9
    with pytest.raises(pc.PrefixCodeError, match="at most 300 symbols"):
        pc.code_lengths([*short, 1], max_length=9)
    for alphabetic in (False, True):
        with pytest.raises(pc.PrefixCodeError, match="bits or more as whole numbers; round them"):
            pc.code_lengths([w << 9000 for w in short], max_length=9, alphabetic=alphabetic)
    with pytest.raises(pc.PrefixCodeError, match="bits or more"):
        pc.code_lengths([Fraction(2**k, 2**200 + k) for k in range(150)], "minimax", max_length=9)


@pytest.mark.parametrize(("b", "base"), [(1, 4), (2, 8), (-0.5, 2)])
def test_rounding_does_not_hide_ties_between_peaks(b, base):
    # Powers of the base have ideal lengths that differ by whole numbers, but inexact logarithms.
    rng = random.Random(b)
    for _ in range(40):
        steps = [rng.randint(0, 3) for _ in range(rng.randint(4, 7))]
        weights = sorted((rng.choice([3, 3, 5]) * base**k for k in steps), reverse=True)
        deserved = oracle.ideal(weights, b)

        def rank(lengths, weights=weights, deserved=deserved):
            excess = [round(float(int(n) - x), 9) for n, x in zip(lengths, deserved, strict=True)]
            peak = max(excess)
            return peak, sum(w for w, r in zip(weights, excess, strict=True) if r == peak)

        lengths = pc.code_lengths(weights, pc.Objective.minimax(b))
        assert rank(lengths) == min(map(rank, oracle.sorted_codes(len(weights)))), weights


@pytest.mark.parametrize("objective", ["dabr:-1,1", "minimax:-1"])
def test_at_b_of_minus_one_no_crowd_outweighs_a_likelier_symbol(objective):
    assert pc.code_lengths([2, 2] + [1] * 70_000, objective)[:2].tolist() == [1, 2]


def test_searches_that_count_a_weight_on_every_level_do_not_overflow():
    rng = random.Random(0)
    for _ in range(60):
        small = [rng.choice([1, rng.randint(60, 99), 99, 99]) for _ in range(rng.randint(12, 28))]
        scale = (2**64 - 1) // (max(small) * len(small))  # the weights' own sum still fits
        for options in ({"max_length": 5}, {"max_length": 5, "alphabetic": True}):
            lengths = pc.code_lengths([w * scale for w in small], **options)
            assert lengths.tolist() == pc.code_lengths(small, **options).tolist()


@pytest.mark.parametrize("limit", [None, 4])
def test_minimax_on_the_largest_doubles(limit):
    for small in weight_lists("largest", 40, (9, 16), KINDS[2:3]):
        lengths = pc.code_lengths(
            np.ldexp(small, 1024 - max(small).bit_length()), "minimax", max_length=limit
        )
        expected = pc.code_lengths(small, "minimax", max_length=limit)
        assert oracle.peaks(small, lengths)[0] == oracle.peaks(small, expected)[0]


def test_a_float_among_long_integers_does_not_round_them():
    assert pc.code_lengths([2**60, 2**60 + 1, 0.5]).tolist() == [2, 1, 2]


def test_peaks_that_differ_in_the_last_digit_are_not_tied():
    report = pc.analyze([2 * 10**15 + 1, 10**15, 10**15], [1, 2, 2], "minimax")
    assert report.max_redundancy_probability == pytest.approx(0.5)


def test_nearly_equal_weights_keep_their_ratio_as_b_nears_minus_one():
    weights, b = [10**18 + 10**5, 10**18], -1 + 1e-13
    assert all(map(oracle.close, pc.ideal_lengths(weights, b), oracle.ideal(weights, b)))


@pytest.mark.parametrize("weight", [2**60, 2**61, 2**63, 2**64 - 1])
def test_total_length_is_exact_past_64_bits(weight):
    assert pc.analyze([weight] * 4, [2] * 4).total_length == 8 * weight


@pytest.mark.parametrize(
    "objective", ["huffman", "minimax", "nath:2", "nath:1e-17", "campbell:-0.5", "dabr:-0.9,-0.5"]
)
def test_a_short_array_gets_the_code_of_the_same_list(objective):
    for weights in weight_lists(objective, 150, (1, 300), KINDS[:6]):
        weights = [0, *weights, 0]
        array = np.array(
            weights, np.uint64 if max(weights) >= 2**63 and type(weights[1]) is int else None
        )
        assert (pc.code_lengths(array, objective) == pc.code_lengths(weights, objective)).all()
    assert pc.code_lengths(np.array([-0.0, 1, 1, 2]), objective)[0] == 0
    for bad in (-1, -1.0, np.nan, np.inf):
        with pytest.raises(pc.PrefixCodeError, match="symbol 2 has the weight"):
            pc.code_lengths(np.array([1, 2, bad, 4]), objective)
