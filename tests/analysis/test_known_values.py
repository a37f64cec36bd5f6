"""The paper's examples, and the cases that trip careless implementations."""

import math
from decimal import Decimal
from fractions import Fraction

import oracle
import pytest
from seeded import INF, weight_lists

import prefixcode as pc

PAPER = [8, 4, 3, 2, 2]
REGIONS = [58, 12, 11, 10, 9]


def six(value):
    return pytest.approx(value, abs=5.1e-7)


@pytest.mark.parametrize(
    ("weights", "objective", "ties", "expected"),
    [
        ([0.36, 0.30, 0.20, 0.14], f"campbell:{math.log2(1.1)}", "bottom", [2, 2, 2, 2]),
        ([0.36, 0.30, 0.20, 0.14], "huffman", "bottom", [1, 2, 3, 3]),
        (PAPER, "minimax", "bottom", [1, 3, 3, 3, 3]),
        (PAPER, "minimax", "top", [1, 2, 3, 4, 4]),
        (PAPER, "dabr:-0.999,1", "bottom", [1, 2, 3, 4, 4]),
        ([2, 2, 2, 2, 1], "minimax", "top", [2, 2, 2, 3, 3]),
        ([4, 4, 2, 2, 2, 2], "minimax:-0.5", "top", [2, 2, 3, 3, 3, 3]),
        ([13, 3, 2, 1, 1], "minimax", "bottom", [1, 2, 3, 4, 4]),
        ([13, 9, 9, 4], "huffman", "bottom", [2, 2, 2, 2]),
        ([Fraction(w, 35) for w in (13, 9, 9, 4)], "huffman", "bottom", [2, 2, 2, 2]),
        ([13, 9, 9, 4], "huffman", "top", [1, 2, 3, 3]),
        ([8, 8, 4, 1], "minimax", "bottom", [1, 2, 3, 3]),
        ([Decimal(w) for w in ("0.8", "0.8", "0.7", "0.1")], "huffman", "bottom", [2, 2, 2, 2]),
        ([3, 3, 3, 1, 1], "dabr:-1,1", "bottom", [2, 2, 2, 3, 3]),
        (REGIONS, "campbell:-2", "bottom", [1, 2, 3, 4, 4]),
        (REGIONS, "nath:-2", "bottom", [4, 4, 3, 2, 1]),
        (REGIONS, "dabr:-0.7,-0.3", "bottom", [2, 2, 2, 3, 3]),  # on the line 1 + b + d = 0
        (REGIONS, "dabr:-0.9,-0.1", "bottom", [2, 2, 2, 3, 3]),
        (REGIONS, "dabr:1,-2", "bottom", [1, 2, 3, 4, 4]),
    ],
)
def test_lengths(weights, objective, ties, expected):
    assert pc.code_lengths(weights, objective, ties=ties).tolist() == expected


def test_exponential_merges_of_the_first_figure():
    tree = pc.huffman_algebra([0.36, 0.30, 0.20, 0.14], lambda x, y: 1.1 * (x + y))
    assert [merge.children for merge in tree.merges] == [(3, 2), (1, 0), (4, 5)]
    assert [merge.weight for merge in tree.merges] == pytest.approx([0.374, 0.726, 1.21])
    beta = math.log2(1.1)
    assert 2 ** (beta * pc.exponential_mean_length([36, 30, 20, 14], tree.lengths, beta)) == six(
        1.21
    )


def test_an_algebra_whose_merges_do_not_rise_still_takes_the_lightest():
    tree = pc.huffman_algebra([1, 2, 3, 4, 20], lambda x, y: {1: 10, 3: 5}.get(x, x + y))
    assert [merge.children for merge in tree.merges] == [(0, 1), (2, 3), (6, 5), (7, 4)]


def test_minimax_example():
    height_lengths = pc.tree_height([math.log2(weight) for weight in PAPER]).lengths
    assert height_lengths.tolist() == [2, 2, 2, 3, 3]
    for lengths, mass in (([1, 3, 3, 3, 3], 4), ([1, 2, 3, 4, 4], 4), (height_lengths, 8)):
        report = pc.analyze(PAPER, lengths, "minimax")
        assert report.redundancy == report.max_redundancy == six(math.log2(32 / 19))
        assert report.max_redundancy_probability == six(mass / 19)
    assert pc.minimax_threshold(PAPER) == six((0.415037, 10.235045))
    assert pc.minimax_threshold([28, 7, 7]) is None
    assert pc.minimax_threshold([28, 7, 7], b=1) is None
    assert pc.redundancy(PAPER, pc.code_lengths(PAPER, "nath:1100"), "nath:1100") == six(0.750029)


@pytest.mark.parametrize(
    ("b", "d", "lengths", "value"),
    [
        (5, -0.9, [1, 2, 3, 4, 4], -0.520267),
        (0, 2, [1, 3, 3, 3, 3], 0.060096),
        (INF, 2, [2, 2, 2, 3, 3], 0.003454),
        (-0.9, -0.5, [4, 4, 3, 2, 1], -20.628799),
        (-0.75, -0.5, [3, 3, 2, 2, 2], -5.306375),
    ],
)
def test_five_regions(b, d, lengths, value):
    assert pc.code_lengths(REGIONS, pc.Objective(b, d)).tolist() == lengths
    assert pc.analyze(REGIONS, lengths, pc.Objective(b, d)).redundancy == six(value)


@pytest.mark.parametrize(
    ("spelling", "change", "before", "after"),
    [
        ("campbell", math.log2(12 / 19), [1, 2, 3, 4, 4], [1, 3, 3, 3, 3]),
        ("campbell", math.log2(58 / 23), [1, 3, 3, 3, 3], [2, 2, 2, 3, 3]),
        ("minimax", math.log2(58 / 12) - 1, [1, 3, 3, 3, 3], [2, 2, 2, 3, 3]),
    ],
)
def test_changes_along_the_infinite_edges(spelling, change, before, after):
    assert pc.code_lengths(REGIONS, f"{spelling}:{change - 1e-8}").tolist() == before
    assert pc.code_lengths(REGIONS, f"{spelling}:{change + 1e-8}").tolist() == after


def test_variance_is_the_second_term_of_campbells_objective():
    report = pc.analyze(REGIONS, [1, 2, 3, 4, 4], "campbell:1e-5")
    assert report.exponential_mean_length == pytest.approx(report.redundancy + math.log2(5))
    second_term = report.exponential_mean_length - report.mean_length
    assert second_term == pytest.approx(1e-5 * math.log(2) / 2 * report.variance, rel=1e-4)


@pytest.mark.parametrize("order", [-3, 0, 1e-12, 0.5, 1 - 1e-12, 1 + 1e-12, 2, 1e6])
def test_renyi_entropy(order):
    for weights in weight_lists(order, 30):
        power = oracle.real(order)
        total = sum(p**power for p in oracle.probabilities(weights))
        assert oracle.close(
            pc.renyi_entropy(weights, order), oracle.mpmath.log(total, 2) / (1 - power)
        )


@pytest.mark.parametrize("b", [-0.999999, -0.5, 0, 2, INF])
@pytest.mark.parametrize("d", [-1 + 1e-12, -0.999, -0.5, 0, 1e-12, 3, 1e6, INF])
def test_real_lengths_and_the_lower_bound(b, d):
    objective = pc.Objective(b, d)
    for weights in weight_lists((b, d), 10):
        assert all(map(oracle.close, pc.ideal_lengths(weights, b), oracle.ideal(weights, b)))
        alpha = 0 if b == INF else 1 / (1 + oracle.real(b))
        omega = alpha if d == INF else (1 + alpha * d) / (1 + oracle.real(d))
        powers = [p**omega for p in oracle.probabilities(weights)]
        relaxed = [-oracle.mpmath.log(power / sum(powers), 2) for power in powers]
        assert all(map(oracle.close, pc.relaxed_lengths(weights, objective), relaxed))

        def entropy(order, p=oracle.probabilities(weights)):  # noqa: B008
            if order == 1:
                return -sum(x * oracle.mpmath.log(x, 2) for x in p)
            return oracle.mpmath.log(sum(x**order for x in p), 2) / (1 - order)

        lower, upper = pc.redundancy_bounds(weights, objective)
        assert oracle.close(lower, (1 - alpha) * (entropy(omega) - entropy(alpha))), weights
        if max(relaxed) < 5000:
            rounded = pc.shannon_lengths(weights, objective)
            assert oracle.kraft(rounded) <= 1
            assert pc.redundancy(weights, rounded, objective) <= upper + 1e-9


def test_shannon_lengths_are_exact_next_to_a_power_of_two():
    assert pc.shannon_lengths([2, 1, 1, 0]).tolist() == [1, 2, 2, 0]
    assert pc.shannon_lengths([2**60, 2**59, 2**59 + 1]).tolist() == [2, 3, 2]


def test_measures_at_b_of_minus_one():
    assert pc.ideal_lengths([3, 3, 1], -1).tolist() == [1, 1, INF]
    assert pc.redundancy([3, 3, 2], [1, 2, 2], "minimax:-1") == 1
    assert pc.redundancy([3, 3, 2], [2, 2, 1], "dabr:-1,1") == six(math.log2(1.5))
    assert pc.redundancy_bounds([3, 3, 2], "dabr:-1,1")[0] == six(math.log2(0.75))
    assert pc.analyze([3, 3, 2], [1, 2, 2], "dabr:-1,-0.5").redundancy == -INF
