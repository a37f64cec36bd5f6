"""The unconstrained optimum and its tie guarantees, against exhaustive search."""

import math
from fractions import Fraction

import numpy as np
import oracle
import pytest
from seeded import D_VALUES, INF, PLANE, tied_lists, weight_lists

import prefixcode as pc


@pytest.mark.parametrize(("b", "d"), PLANE)
def test_whole_plane(b, d):
    objective = pc.Objective(b, d)
    for weights in weight_lists((b, d), 5):
        best, score = oracle.optimum(weights, b, d), oracle.scorer(weights, b, d)
        for ties in ("bottom", "top"):
            lengths = pc.code_lengths(weights, objective, ties=ties)
            assert oracle.kraft(lengths) == 1
            assert oracle.close(score(lengths), best), (weights, ties)
        report = pc.analyze(weights, lengths, objective)
        assert oracle.close(report.redundancy, best), weights
        slack = 1e-9 * max(1, abs(best))
        assert report.lower_bound - slack <= best <= report.upper_bound + slack, weights


@pytest.mark.parametrize("d", [d for d in D_VALUES if abs(d) > 1e-6 and d != 1e6])
def test_b_of_minus_one_is_the_limit_from_above(d):
    for weights in tied_lists(d, 15, (2, 6)):
        score = oracle.scorer(weights, -1 + 1e-9, d)
        lengths = pc.code_lengths(weights, pc.Objective(-1, d))
        assert score(lengths) - oracle.optimum(weights, -1 + 1e-9, d) < 1e-9, weights


def test_bottom_merge_has_least_variance_and_top_merge_most():
    for weights in tied_lists("variance", 120, (2, 6)):
        codes = oracle.all_codes(len(weights))
        least = min(oracle.total(weights, code) for code in codes)
        moments = [
            oracle.second_moment(weights, c) for c in codes if oracle.total(weights, c) == least
        ]
        assert oracle.second_moment(weights, pc.code_lengths(weights)) == min(moments)
        assert oracle.second_moment(weights, pc.code_lengths(weights, ties="top")) == max(moments)


def test_least_variance_does_not_carry_over_to_other_objectives():
    weights, rival = np.array([13, 13, 13, 4, 2, 1, 1]), np.array([2, 2, 2, 3, 4, 5, 5])
    lengths = pc.code_lengths(weights, "campbell:1")
    assert lengths.tolist() == [2, 2, 2, 4, 4, 4, 4]
    assert weights @ 2**lengths == weights @ 2**rival
    assert pc.analyze(weights, rival).variance < pc.analyze(weights, lengths).variance


def test_minimax_is_optimal_for_all_large_d_and_bottom_merge_varies_least():
    for weights in tied_lists("minimax", 100, (2, 6)):
        ranks = {code: oracle.peaks(weights, code) for code in oracle.all_codes(len(weights))}
        best = min(ranks.values())
        bottom, top = (
            tuple(pc.code_lengths(weights, "minimax", ties=t)) for t in ("bottom", "top")
        )
        assert ranks[bottom] == ranks[top] == best, weights

        def variance(code, weights=weights):
            mean = oracle.total(weights, code) / sum(weights)
            return oracle.second_moment(weights, code) / sum(weights) - mean**2

        assert variance(bottom) == min(variance(c) for c in ranks if ranks[c] == best), weights


@pytest.mark.parametrize("b", [-0.5, 1, INF])
@pytest.mark.parametrize("ties", ["bottom", "top"])
def test_maximal_b_redundancy_has_the_least_probability(b, ties):
    for weights in tied_lists(b, 60, (3, 6)):
        deserved = oracle.ideal(weights, b)

        def rank(lengths, weights=weights, deserved=deserved):
            excess = [round(float(int(n) - x), 9) for n, x in zip(lengths, deserved, strict=True)]
            return max(excess), sum(
                w for w, r in zip(weights, excess, strict=True) if r == max(excess)
            )

        lengths = pc.code_lengths(weights, pc.Objective.minimax(b), ties=ties)
        assert rank(lengths) == min(map(rank, oracle.all_codes(len(weights)))), weights


@pytest.mark.parametrize("objective", ["huffman", "minimax"])
@pytest.mark.parametrize("ties", ["bottom", "top"])
@pytest.mark.parametrize("radix", [2, 3])
def test_compiled_path_equals_exact_path(objective, ties, radix):
    # The long lists go run by run; the scales pick each number type in turn.
    for weights in [*tied_lists(objective, 40, (2, 60)), *tied_lists(ties, 4, (1500, 3000))]:
        options = {"ties": ties, "radix": radix}
        exact = pc.code_lengths([w * 10**30 for w in weights], objective, **options).tolist()
        for scale in (1, 2**55 + 1, Fraction(1, 7), *([0.25] if radix == 2 else [])):
            scaled = [weight * scale for weight in weights]
            assert pc.code_lengths(scaled, objective, **options).tolist() == exact


@pytest.mark.parametrize("d", [-0.5, 0.5, 2])
def test_compiled_path_equals_a_users_algebra(d):
    rng = np.random.default_rng(1)
    for weights in (rng.lognormal(0, 2, 3000), rng.zipf(1.5, 3000)):
        tree = pc.huffman_algebra(weights.tolist(), lambda x, y: 2**d * (x + y))
        for scale in (1, 2.0**950):  # plain doubles, then logarithms
            lengths = pc.code_lengths(weights * scale, pc.Objective.campbell(d))
            assert math.isclose((weights * 2.0 ** (d * lengths)).sum(), tree.root, rel_tol=1e-11)


@pytest.mark.parametrize("objective", ["huffman", "nath:2", "minimax", "dabr:-0.9,-0.5", "nath:-3"])
def test_order_of_input_does_not_matter_and_earlier_is_never_longer(objective):
    for weights in tied_lists(objective, 40, (2, 40)):
        weights = [0, *weights, 0]
        pairs = []
        for order in (weights, sorted(weights), sorted(weights, reverse=True)):
            lengths = pc.code_lengths(order, objective).tolist()
            for weight in set(order):
                of_equals = [n for w, n in zip(order, lengths, strict=True) if w == weight]
                assert of_equals == sorted(of_equals)
            pairs.append(sorted(zip(order, lengths, strict=True)))
        assert pairs[0] == pairs[1] == pairs[2]
        assert pairs[0][:2] == [(0, 0), (0, 0)]


def test_drmota_szpankowski_reaches_the_minimax_value():
    for weights in weight_lists("ds", 70):
        lengths = pc.drmota_szpankowski_lengths(weights)
        assert oracle.kraft(lengths) <= 1
        best = min(oracle.peaks(weights, code)[0][0] for code in oracle.all_codes(len(weights)))
        assert oracle.peaks(weights, lengths)[0][0] == best, weights


@pytest.mark.parametrize("cost", [1, 2.5, Fraction(1, 3)])
@pytest.mark.parametrize("ties", ["bottom", "top"])
def test_tree_height(cost, ties):
    for weights in tied_lists(cost, 40, (2, 6)):
        times = [weight - 5 for weight in weights]

        def height(lengths, times=times):
            return max(time + cost * int(n) for time, n in zip(times, lengths, strict=True))

        result = pc.tree_height(times, cost, ties=ties)
        assert result.height == height(result.lengths)
        assert result.height == min(map(height, oracle.all_codes(len(times))))


def test_past_the_threshold_the_code_is_minimax():
    for weights in tied_lists("threshold", 60, (3, 6)):
        threshold = pc.minimax_threshold(weights)
        lengths = pc.code_lengths(weights, pc.Objective.nath(threshold.d if threshold else 1))
        score = oracle.scorer(weights, 0, INF)
        assert oracle.close(score(lengths), oracle.optimum(weights, 0, INF)), weights


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "weights", [[1e-300, 1, 1e300], [5e-324, 1.7e308, 1.7e308, 3], [10**400, 1, 2, 0]]
)
def test_the_bounds_hold_in_the_far_corners_of_the_plane(weights):
    for b in (-1, -1 + 1e-16, -0.999999, -0.5, 0, 1e-300, 1, 1e300, INF):
        for d in (-1.7e308, -1e6, -1, -1 + 1e-16, -0.5, -1e-300, 0, 5e-324, 3, 1e6, 1.7e308, INF):
            report = pc.analyze(weights, pc.build(weights, pc.Objective(b, d)), pc.Objective(b, d))
            value, lower = report.redundancy, report.lower_bound
            is_inside = lower <= value <= lower + 1 or oracle.close(value, lower)
            assert is_inside or oracle.close(value, lower + 1), (b, d)
