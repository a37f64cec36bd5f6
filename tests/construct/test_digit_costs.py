"""Codes for digits of unequal cost, judged by exhaustive search and by HiGHS."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import karp
import numpy as np
import oracle
import pytest
from karp_programme import least_total
from seeded import PLANE, tied_lists, weight_lists

import prefixcode as pc
from prefixcode.construct.unequal import search

COSTS = [(1, 2), (3, 1), (2, 3), (1, 1, 5), (1, 2, 2), (2, 3, 4), (7, 2, 3, 2), (2, 2, 2)]
FIVE = [8, 4, 3, 2, 2]


def costs_of(code, costs):
    return [sum(costs[int(digit)] for digit in codeword) for codeword in code.values()]


def built(weights, costs, objective="huffman"):
    return costs_of(pc.build(weights, objective, digit_costs=costs), costs)


def every_code(weights, costs):
    """Each tree, with its cheapest leaves for the likeliest symbols and for the rarest."""
    ranks = np.argsort(np.argsort(np.array(weights, object), kind="stable"), kind="stable")
    for tree in karp.trees(len(weights), costs):
        yield [tree[rank] for rank in ranks]
        yield [tree[~rank] for rank in ranks]


@pytest.mark.parametrize("costs", COSTS, ids=str)
def test_the_whole_plane_against_every_tree(costs):
    rng = random.Random(str(costs))
    for weights in weight_lists(costs, 60):
        b, d = rng.choice(PLANE)
        score = oracle.scorer(weights, b, d, karp.base(costs))
        ours = score(built(weights, costs, pc.Objective(b, d)))
        assert oracle.close(ours, min(map(score, every_code(weights, costs)))), (weights, b, d)


@pytest.mark.parametrize("costs", COSTS, ids=str)
def test_exact_weights_give_the_least_total_to_the_last_digit(costs):
    kinds = [
        lambda rng: 10**30 * rng.randint(1, 3) + rng.randint(0, 2),
        lambda rng: rng.randint(1, 5) * 10 ** rng.choice([0, 0, 400]),
        lambda rng: Fraction(rng.randint(1, 9), rng.randint(1, 9)),
    ]
    for weights in weight_lists(costs, 25, (2, 7), kinds):
        least = min(oracle.total(weights, code) for code in every_code(weights, costs))
        assert oracle.total(weights, built(weights, costs)) == least


@pytest.mark.parametrize("costs", [(1, 2), (2, 3, 4), (1, 2, 2), (1, 1, 2, 2, 2, 2, 2, 2, 2, 2)])
def test_minimax_then_has_the_least_probability_at_its_peak(costs):
    base = karp.base(costs)

    def peak(weights, code):
        heights = [round(float(w * base**cost), 6) for w, cost in zip(weights, code, strict=True)]
        top = max(heights)
        return top, sum(w for w, height in zip(weights, heights, strict=True) if height == top)

    for weights in [[4, 1, 4, 1, 4], [12, 48, 16, 48, 2, 12], *tied_lists(costs, 60)]:
        least = min(peak(weights, code) for code in every_code(weights, costs))
        assert peak(weights, built(weights, costs, "minimax")) == least, weights


@pytest.mark.parametrize(
    ("size", "costs"),
    [(30, (4, 5, 6)), (61, (3, 4, 5, 6, 7)), (100, (1, 3)), (300, (1, 1, 2, 2, 3, 3, 4, 5))],
)
def test_the_mean_cost_beside_highs(size, costs):
    rng = random.Random(size)
    for weights in [300 // k + 1 for k in range(1, size + 1)], rng.choices([1, 2, 5, 40], k=size):
        ours = built(weights, costs)
        rises = [1] * (max(ours) + max(costs))
        assert oracle.total(weights, ours) == least_total(weights, costs, rises)


@pytest.mark.parametrize("size", [30, 77, 200])
def test_campbell_beside_highs(size):
    """With these costs D is 2, so at β = 1 a codeword costs a whole power of 2."""
    weights = [300 // k + 1 for k in range(1, size + 1)]
    ours = built(weights, (1, 2, 2), "campbell:1")
    least = least_total(weights, (1, 2, 2), [2**t for t in range(max(ours) + 2)])
    assert oracle.total(weights, [2**cost - 1 for cost in ours]) == least


@pytest.mark.parametrize(
    ("weights", "costs", "total", "campbell", "minimax"),
    [
        ([1] * 6, (1, 4), 35, 6.131286, 2.440444),
        (FIVE, (1, 3), 73, 4.092733, 0.737061),
        ([58, 12, 11, 10, 9], (1, 3), 338, 3.908470, 0.700519),
        ([1] * 4, (1, 1, 5), 8, 2, 0.076585),
        ([967, 123, 2, 1], (3, 4), 3796, 3.697050, 2.385929),
    ],
)
@pytest.mark.parametrize("unit", [1, Fraction(1, 10), 1000])
def test_known_values(weights, costs, total, campbell, minimax, unit):
    def report(objective):
        scaled = [cost * unit for cost in costs]
        code = pc.build(weights, objective, digit_costs=scaled)
        report = pc.analyze(weights, code, objective, digit_costs=scaled)
        assert report.gap == 0
        assert report.lower_bound - 1e-9 <= report.redundancy < report.upper_bound
        assert report.upper_bound - report.lower_bound == pytest.approx(max(scaled))
        return report

    assert report("huffman").total_length == total * unit
    assert report("campbell:1").exponential_mean_length / unit == pytest.approx(campbell, abs=1e-6)
    assert report("minimax").redundancy / unit == pytest.approx(minimax, abs=1e-6)


@pytest.mark.parametrize(
    ("weights", "costs", "objective"),
    [
        ([10**6 // k for k in range(1, 1003)], (4, 5, 6), "huffman"),  # the last fork is not full
        ([0.9**k for k in range(400)], (1, 1, 2), "huffman"),
        ([0.9**k for k in range(124)], (1, 2, 2), "campbell:-0.5"),
        ([10**6 // k for k in range(1, 303)], (3, 4), "dabr:1,1e6"),
        ([1] * 3000, (2, 3, 4), "nath:2"),
    ],
)
def test_hard_shapes_need_a_small_part_of_the_budget(weights, costs, objective, monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS", search.MAX_STEPS // 100)
    code = pc.build(weights, objective, digit_costs=costs)
    report = pc.analyze(weights, code, objective, digit_costs=costs)
    assert report.lower_bound <= report.redundancy <= report.huffman_redundancy


@pytest.mark.parametrize(
    ("costs", "total"), [((12, 16, 16, 25), 3_689_652), ((10, 12, 19, 29), 3_462_243)]
)
def test_fine_costs_on_real_letters_need_a_small_part_of_the_budget(costs, total, monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS", search.MAX_STEPS // 20)
    weights = pc.read_weights(Path(__file__).parents[2] / "examples/letters.csv")
    code = pc.build(weights, digit_costs=costs)
    assert pc.analyze(weights, code, digit_costs=costs).total_length == total


def test_the_search_without_quotas_finds_the_same_optimum(monkeypatch):
    weights, costs = [10**4 // k for k in range(1, 31)], (3, 4, 6)
    monkeypatch.setattr(search, "_HEAD_START", -(10**12))
    code = pc.build(weights, digit_costs=costs)
    monkeypatch.undo()
    assert pc.analyze(weights, code, digit_costs=costs).gap == 0


def test_exact_weights_that_lie_too_far_apart_are_told_to_be_floats(monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS", 10**6)
    with pytest.raises(pc.PrefixCodeError, match="much faster as floats"):
        pc.build([2**k for k in range(99)], digit_costs=[1, 2])


def test_a_search_past_its_budget_is_refused(monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS", 10**5)
    with pytest.raises(
        pc.PrefixCodeError, match="work limit on 99 symbols; coarser costs such as 2,3"
    ):
        pc.build(range(1, 100), digit_costs=[7, 10])


def test_the_report_is_in_costs():
    report = pc.analyze(FIVE, ["0", "10", "110", "1110", "1111"], digit_costs=[0.5, 1.5])
    assert (report.total_length, report.max_length) == (Fraction(89, 2), 6)
    assert report.mean_cost == report.mean_length == pytest.approx(89 / 38)
    assert report.gap == pytest.approx((89 - 73) / 38)
    assert report.huffman_mean_cost == pytest.approx(75 / 38)
    assert report.kraft_sum == pytest.approx(1)
    assert "length" not in str(report) and "bits" not in str(report)
    assert pickle.loads(pickle.dumps(report)) == report


def test_the_code_is_like_any_other(tmp_path):
    weights = {"e": 12, "t": 9, "z": 0, "a": 8, "o": 7, "n": 7}
    code = pc.build(weights, digits=".-", digit_costs=[2, 4])
    pc.save(code, tmp_path / "code.json")
    assert pc.load(tmp_path / "code.json") == pickle.loads(pickle.dumps(code)) == code
    assert code.decode(code.encode("atone")) == "atone" and "z" not in code
    assert dict(pc.build([0, 5], digit_costs=[2, 1])) == {1: "1"}
    assert pc.build(weights, digit_costs=[3, 3, 3]) == pc.build(weights, radix=3)
    assert len(pc.build(range(1, 500), digit_costs=[1] * 20 + [2] * 80)) == 499


def test_of_two_equal_weights_the_earlier_never_costs_more():
    for objective in ("huffman", "minimax", "nath:-0.5", "nath:-3"):
        costs = built([1] * 7, (1, 3), objective)
        assert costs == sorted(costs)


def test_only_the_ratios_matter():
    spellings = [0.1, 0.25], np.array([4, 10]), (Decimal("0.2"), Fraction(1, 2)), iter([2, 5])
    assert len({pc.build(FIVE, digit_costs=costs) for costs in spellings}) == 1


def test_a_refusal_suggests_costs_well_within_the_limit():
    with pytest.raises(pc.PrefixCodeError, match="too fine-grained") as refusal:
        pc.build(FIVE, digit_costs=[1, 1.05, 1.2, 1.37])
    suggested = map(int, str(refusal.value).split()[-2].split(","))
    assert sum(2 ** (-cost / 8) for cost in suggested) >= 1


@pytest.mark.parametrize(
    "costs",
    [(100, 137), (1, 1000), (1, math.pi, 4), (1, 1, 10**9), (1 + Fraction(1, 10**5000), 2)],
)
def test_the_rounding_that_a_refusal_suggests_works(costs):
    with pytest.raises(pc.PrefixCodeError, match="too fine-grained") as refusal:
        pc.build(FIVE, digit_costs=costs)
    suggested = list(map(int, str(refusal.value).split()[-2].split(",")))
    assert len(pc.build([10**4 // k for k in range(1, 27)], digit_costs=suggested)) == 26


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"digit_costs": "12"}, "a list of numbers, not str"),
        ({"digit_costs": {".": 1, "-": 3}}, "not dict"),
        ({"digit_costs": np.array(3)}, "a list of numbers, not ndarray"),
        ({"digit_costs": [1]}, "2 to 256 digits, not 1"),
        *(({"digit_costs": [1, x]}, "above 0") for x in (0, -1, math.nan, math.inf, "2", True)),
        ({"digit_costs": [1e200, 2e200]}, "between 1e-100 and 1e100"),
        ({"digit_costs": [1, 2], "digits": "abc"}, "3 digits but 2 digit costs"),
        ({"digit_costs": [1, 2, 3], "radix": 2}, "2 digits but 3 digit costs"),
        ({"digit_costs": [1, 2], "max_length": 9}, "no exact algorithm"),
        ({"digit_costs": [1, 2], "cost": lambda n: n}, "no exact algorithm"),
        ({"digit_costs": [1, 2], "length_bounds": {0: (1, 2)}}, "no exact algorithm"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.build(FIVE, **options)


def test_what_cannot_be_judged_or_spelled_is_refused():
    with pytest.raises(pc.PrefixCodeError, match="give codewords"):
        pc.analyze(FIVE, [1, 3, 3, 3, 3], digit_costs=[1, 2])
    with pytest.raises(pc.PrefixCodeError, match="2 digits but 3"):
        pc.analyze(FIVE, pc.build(FIVE), digit_costs=[1, 2, 3])
    with pytest.raises(pc.PrefixCodeError, match="can be written out"):
        pc.build(np.arange(1, 50_001), "campbell:-2", digit_costs=[1, 2])
