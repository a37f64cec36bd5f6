"""Least and allowed lengths, and any cost of a length, against exhaustive search."""

import math
import random
from fractions import Fraction
from itertools import accumulate

import numpy as np
import oracle
import pytest
from seeded import INF, KINDS, tied_lists, weight_lists

import prefixcode as pc

KNOWN = [20, 17, 6, 3, 2, 2, 2, 1, 1, 1]
POINTS = [(0, 0), (0, INF), (1, INF), (-0.9, -0.5), (-0.999999, 1)]
POINTS += [(b, d) for b in (0, INF) for d in (-1e6, -40, -2, -1, -0.4, -1e-12, 1e-12, 2, 1e6)]
LEVELS = [
    ({"min_length": 2}, range(2, 8)),
    ({"min_length": 2, "max_length": 4}, [2, 3, 4]),
    ({"allowed_lengths": [1, 3, 5, 7]}, [1, 3, 5, 7]),
    ({"allowed_lengths": [2, 4, 6], "max_length": 5}, [2, 4]),
    ({"allowed_lengths": {6, 1, 3}}, [1, 3, 6]),
    ({"allowed_lengths": [1, 2, 4, 5, 99], "min_length": 2}, [2, 4, 5, 99]),
    ({"allowed_lengths": [1, 70]}, [1, 70]),
    ({"allowed_lengths": [1, 2, 4], "radix": 3}, [1, 2, 4]),
    ({"allowed_lengths": [1, 3], "radix": 3}, [1, 3]),
    ({"min_length": 2, "radix": 3}, range(2, 6)),
    ({"min_length": 2, "max_length": 3, "radix": 3}, [2, 3]),
]


def sizes_for(options):
    return (9, 14) if options.get("radix") == 3 and "min_length" in options else (1, 8)


@pytest.mark.parametrize(("b", "d"), POINTS)
@pytest.mark.parametrize(("options", "allowed"), LEVELS, ids=str)
def test_every_objective(b, d, options, allowed):
    radix = options.get("radix", 2)
    for weights in weight_lists((b, d, allowed), 4, sizes_for(options)):
        weights.sort(reverse=True)
        lengths = pc.code_lengths(weights, pc.Objective(b, d), **options)
        assert set(lengths) <= set(allowed)
        assert oracle.kraft(lengths, radix) <= 1
        codes = oracle.codes_within(len(weights), tuple(allowed), radix)
        score = oracle.scorer(weights, b, d, radix)
        best = min(score(code[::step]) for code in codes for step in (1, -1))
        assert oracle.close(score(lengths), best), weights


@pytest.mark.parametrize(("options", "allowed"), LEVELS, ids=str)
@pytest.mark.parametrize("scale", [1, 2**55, 10**30])
def test_rational_objectives_stay_exact(options, allowed, scale):
    radix = options.get("radix", 2)
    for small in tied_lists((allowed, scale), 8, sizes_for(options)):
        weights = sorted((w * scale + i % 2 for i, w in enumerate(small)), reverse=True)
        codes = oracle.codes_within(len(weights), tuple(allowed), radix)
        lengths = pc.code_lengths(weights, **options)
        assert oracle.total(weights, lengths) == min(oracle.total(weights, c) for c in codes)
        best = min(oracle.peaks(weights, code, radix)[0] for code in codes)
        lengths = pc.code_lengths(weights, "minimax", **options)
        assert oracle.peaks(weights, lengths, radix)[0] == best, weights


@pytest.mark.parametrize("objective", ["huffman", "minimax", "nath:1"])
@pytest.mark.parametrize("least", [3, 9, 11])
def test_a_least_length_run_by_run_equals_package_merge(objective, least):
    for weights in tied_lists(least, 3, (2500, 3000)):
        free = pc.code_lengths(weights, objective, min_length=least)
        distinct = [weight * 10**20 for weight in weights]  # too large to be merged in runs
        assert (free.min() >= least, oracle.kraft(free)) == (True, 1)
        assert pc.redundancy(weights, free, objective) == pytest.approx(
            pc.redundancy(
                weights, pc.code_lengths(distinct, objective, min_length=least), objective
            )
        )


def random_costs(rng, size):
    steps = [rng.choice([0, 0, 1, 1, 2, 9]) for _ in range(size)]
    unit = rng.choice([1, 1, Fraction(1, 3), 0.1, 2**61, 10**40])
    return [unit * (value - 3) for value in accumulate(rng.choice([steps, sorted(steps)]))]


@pytest.mark.parametrize(
    ("options", "allowed"), [({}, range(1, 8)), *LEVELS[:5], *LEVELS[7:]], ids=str
)
def test_any_cost(options, allowed):
    rng, radix = random.Random(str(allowed)), options.get("radix", 2)
    for weights in weight_lists(allowed, 60, sizes_for(options), KINDS):
        weights.sort(reverse=True)
        costs = random_costs(rng, 20)

        def total(lengths, weights=weights, costs=costs):
            pairs = zip(weights, lengths, strict=True)
            return sum(
                Fraction(w) * (Fraction(costs[n - 1]) - Fraction(costs[0])) for w, n in pairs
            )

        lengths = pc.code_lengths(
            weights, cost=rng.choice([costs, [0, *costs].__getitem__]), **options
        )
        assert oracle.kraft(lengths, radix) <= 1
        assert options or len(weights) == 1 or oracle.kraft(lengths) == 1
        best = min(map(total, oracle.codes_within(len(weights), tuple(allowed), radix)))
        is_exact = float not in {type(weights[0]), type(costs[0])}
        assert best <= total(lengths) <= best * (1 if is_exact else 1 + Fraction(1, 10**9))


def test_a_cost_that_flattens_beyond_huffmans_depth_is_not_taken_for_convex():
    lengths = pc.code_lengths([5] * 4 + [4] * 4, cost=lambda length: min(length, 3))
    assert lengths.tolist()[:3] == [1, 2, 3]


@pytest.mark.parametrize(
    ("options", "cost", "least"),
    [
        ({"min_length": 3}, None, 170),
        ({"allowed_lengths": [2, 5]}, None, 146),
        ({"allowed_lengths": [1, 3, 6]}, None, 152),
        ({}, lambda length: length**2, 412),
        ({}, lambda length: length + 5 * (length > 3), 179),
    ],
)
def test_known_values(options, cost, least):
    lengths = pc.code_lengths(KNOWN, cost=cost, **options).tolist()
    assert oracle.total(KNOWN, list(map(cost or int, lengths))) == least


@pytest.mark.parametrize(
    ("cost", "objective"),
    [
        (lambda n: 0.1 * n, "huffman"),
        (lambda n: 2**n, "campbell:1"),
        (math.exp, f"campbell:{1 / math.log(2)}"),
    ],
)
def test_a_convex_cost_suits_a_large_alphabet(cost, objective):
    weights = np.random.default_rng(0).zipf(1.3, 20_000) % 10**9 + 1
    ours, best = pc.code_lengths(weights, cost=cost), pc.code_lengths(weights, objective)
    assert (
        pc.analyze(weights, ours, objective).gap < 1e-12 > pc.analyze(weights, best, objective).gap
    )


@pytest.mark.parametrize("d", [-0.7, 0.37, 1.5, 14.5])
def test_the_table_of_powers_equals_pow(d):
    weights = np.random.default_rng(0).lognormal(0, 1, 20_000)
    tabled = pc.code_lengths(weights, pc.Objective.nath(d))
    plain = pc.huffman_algebra((weights ** (1 + d)).tolist(), lambda x, y: 2**d * (x + y))
    assert (weights ** (1 + d) * 2.0 ** (d * tabled)).sum() == pytest.approx(plain.root, rel=1e-12)


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (9, {"cost": [1, 3, 2, 4]}, "must not decrease, but length 2 costs 3 and length 3 costs 2"),
        (2, {"cost": lambda length: -length}, "must not decrease"),
        (9, {"cost": lambda length: length % 7}, "must not decrease"),
        (9, {"cost": [1, "2", 3, 4]}, "length 2 is '2', which is not a finite number"),
        (9, {"cost": lambda _: math.nan}, "not a finite number"),
        (9, {"cost": [1, 2, 3, INF]}, "length 4 is infinite"),
        (9, {"cost": [1, 2, 3]}, "where the list of costs ends, is too small.*works is 4"),
        (9, {"cost": []}, "empty"),
        (9, {"cost": {1: 1}}, "not dict"),
        (9, {"cost": abs, "objective": "minimax"}, "replaces the objective"),
        (9, {"cost": abs, "alphabetic": True}, "alphabetic"),
        (9, {"min_length": 2, "alphabetic": True}, "alphabetic"),
        (9, {"min_length": 5, "max_length": 4}, "no codeword length satisfies"),
        (9, {"allowed_lengths": []}, "no codeword length satisfies"),
        (9, {"allowed_lengths": 4}, "must be a list"),
        (9, {"allowed_lengths": [0, 4]}, "each allowed length"),
        (9, {"allowed_lengths": [1, 3]}, "the minimum that works is 4"),
        (9, {"allowed_lengths": [1, 2, 999], "objective": pc.Objective(-1, 1)}, "at most 128"),
        (10**5, {"cost": math.sqrt}, "not convex cannot handle 100,000 symbols"),
        (10**6, {"allowed_lengths": [4, 12, 13, 24]}, "cannot handle 1,000,000 symbols"),
    ],
)
def test_refusals(size, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.code_lengths(np.arange(1, size + 1), **options)


def test_the_report_and_the_commands(cli):
    source = ("--weights", ",".join(map(str, KNOWN)))
    costs = ("--cost", "1,2,3,9,10,11")
    report = cli.json("build", *source, *costs)["report"]
    huffman = pc.code_lengths(KNOWN, max_length=6)
    assert report["mean_cost"] == report["optimum"] == pytest.approx(179 / 55)
    expected = oracle.total(KNOWN, huffman + 5 * (huffman > 3)) / 55
    assert report["huffman_mean_cost"] == pytest.approx(expected)
    assert report["objective"] == cli.json("tree", *source, *costs)["objective"] == "huffman"
    judged = cli.json("analyze", *source, *costs, "--lengths", ",".join(map(str, huffman)))
    assert judged["report"]["gap"] == pytest.approx(expected - Fraction(179, 55))
    assert cli.json("build", *source, "--min-length", 3)["report"]["total_length"] == 170
    nodes = cli.json("tree", *source, "--allowed-lengths", "1,3,6")["nodes"]
    words = {node["symbol"]: node["codeword"] for node in nodes if "symbol" in node}
    assert pc.analyze(KNOWN, words, allowed_lengths=[1, 3, 6]).total_length == 152
    assert "length 1, which is not allowed" in cli.error(
        "analyze", "--weights", "2,1,1", "--lengths", "1,2,2", "--min-length", 2
    )
    assert "'x' is not a finite number" in cli.error("build", *source, "--cost", "1,x")
    assert "allows no" in cli.error("build", *source, "--min-length", 2, "--for", "jpeg")


def test_tied_codes_under_a_limit_at_negative_d_stay_the_same():
    weights = [128, 2048, 64, 64, 8, 8, 128, 512, 128]
    lengths = pc.code_lengths(weights, "nath:-0.5", max_length=6)
    assert lengths.tolist() == [4, 1, 5, 5, 6, 6, 4, 2, 5]


@pytest.mark.parametrize("cost", [lambda n: 4**n if n < 9 else 0, [10**400, 1, 2, 3, 4]])
def test_a_fall_is_refused_wherever_and_however_large(cost):
    with pytest.raises(pc.PrefixCodeError, match="must not decrease"):
        pc.code_lengths(KNOWN, cost=cost)


def test_a_large_offset_hides_neither_a_bend_nor_a_gap():
    steps = [0.5, 1.5, 2.5, *[5.5] * 7]
    far = pc.code_lengths(KNOWN, cost=[1e15 + step for step in steps])
    assert pc.analyze(KNOWN, far, cost=steps).gap == 0
    unary = [*range(1, 10), 9]
    assert pc.analyze(KNOWN, unary, cost=lambda n: 10**15 + n).gap == pytest.approx(6 / 55)
    assert pc.analyze(KNOWN, unary, cost=lambda n: 10 ** (100 * n)).gap == INF


def test_huffmans_cost_never_stops_a_report(monkeypatch):
    lengths, options = [2, 2, 2] + [5] * 7, {"cost": lambda n: n * n}
    assert pc.analyze(KNOWN, lengths, allowed_lengths=iter([2, 5]), **options).huffman_mean_cost
    monkeypatch.setattr("prefixcode.construct.budget._MAX_STATES", 200)
    monkeypatch.setattr("prefixcode.construct.budget._NEVER_REFUSED", 0)
    report = pc.analyze(KNOWN, lengths, allowed_lengths=[2, 3, 5], **options)
    assert report.huffman_mean_cost is None and " constrained Huffman" not in str(report)
