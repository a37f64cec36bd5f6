"""A report leads with what was minimised. Its figures are checked by trying every code."""

import copy
import pickle
import re
from itertools import combinations_with_replacement
from math import log

import pytest

import prefixcode as pc

WEIGHTS = [47, 23, 13, 8, 5, 3, 1]
P = [weight / 100 for weight in WEIGHTS]
COSTS = [1, 2, 3, 9, 10, 11]


def mean(values, rate=0, radix=2):
    if rate == 0:
        return sum(p * value for p, value in zip(P, values, strict=True))
    return log(mean([radix ** (rate * value) for value in values]), radix) / rate


def excess(lengths, b, radix):
    powers = [p ** (1 / (1 + b)) for p in P]
    return [n + log(x / sum(powers), radix) for n, x in zip(lengths, powers, strict=True)]


def codes(radix=2, longest=6, spare=0):
    every = combinations_with_replacement(range(1, longest + 1), len(P))
    return [c for c in every if sum(radix ** (longest - n) for n in c) + spare <= radix**longest]


def huffman(among):
    return min(among, key=lambda c: (round(mean(c), 9), mean([n * n for n in c])))


def rows(text):
    """Each line's name, and the numbers that follow it."""
    lines = re.findall(r"^ *(\S.*?)  +(.*)", str(text), re.MULTILINE)
    return [(name, [*map(float, re.findall(r"-?\d+\.\d+", rest))]) for name, rest in lines]


def near(*numbers):
    return pytest.approx(list(numbers), abs=1e-6)


GOALS = {
    "--objective=campbell:0.5": ("exponential mean length", lambda c, r: mean(c, 0.5, r)),
    "--objective=campbell:-0.5": ("exponential mean length", lambda c, r: mean(c, -0.5, r)),
    "--objective=campbell:inf": ("longest codeword", lambda c, r: max(c)),
    "--objective=nath:3": ("exponential mean redundancy", lambda c, r: mean(excess(c, 0, r), 3, r)),
    "--objective=minimax": ("largest redundancy", lambda c, r: max(excess(c, 0, r))),
    "--objective=minimax:2": ("largest b-redundancy", lambda c, r: max(excess(c, 2, r))),
    "--objective=dabr:1,2": ("d-average b-redundancy", lambda c, r: mean(excess(c, 1, r), 2, r)),
    "--cost=1,2,3,9,10,11": ("mean cost", lambda c, r: mean([COSTS[n - 1] for n in c])),
}


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(("radix", "longest"), [(2, 6), (3, 6), (2, 4)])
def test_the_goal_comes_first_and_beside_huffman(goal, radix, longest, cli):
    name, measure = GOALS[goal]
    allowed, weights = codes(radix, longest), ",".join(map(str, WEIGHTS))
    command = ("build", "--weights", weights, goal, "--radix", radix, "--max-length", longest)
    lengths = [entry["length"] for entry in cli.json(*command)["symbols"]]
    shown = [(label, numbers[:1]) for label, numbers in rows(cli(*command).split("\n\n")[1])]
    rival = "Huffman's code" if longest == 6 else "constrained Huffman"
    assert shown[1:5] == [
        (name, near(min(measure(code, radix) for code in allowed))),
        (rival, near(measure(huffman(allowed), radix))),
        ("mean length", near(mean(lengths))),
        (rival, near(mean(huffman(allowed)))),
    ]
    assert (shown[5] == ("unconstrained Huffman", near(mean(huffman(codes()))))) == (longest == 4)


def test_huffmans_own_code_is_set_beside_another_only_under_a_limit_that_binds():
    free, limited = mean(huffman(codes())), mean(huffman(codes(longest=4)))
    assert "Huffman" not in str(pc.analyze(WEIGHTS, pc.build(WEIGHTS), max_length=9))
    report = pc.analyze(WEIGHTS, pc.build(WEIGHTS, max_length=4), max_length=4)
    share = round(100 * (limited / free - 1), 2)
    assert rows(report)[1:3] == [
        ("mean length", near(limited)),
        ("unconstrained Huffman", near(free, limited - free, share)),
    ]


def test_the_optimum_and_its_bounds_are_in_the_goals_own_measure():
    least = min(mean(code, 1) for code in codes())
    renyi = 2 * log(sum(p**0.5 for p in P), 2)
    shown = dict(rows(pc.analyze(WEIGHTS, [3] * 7, "campbell:1")))
    assert shown["exponential mean length"] == near(3, 3 - least, least)
    assert shown["bounds on the optimum"] == near(renyi, renyi + 1)


def test_huffmans_code_for_jpeg_leaves_a_codeword_unused(cli):
    options = ("--for", "jpeg", "--max-length", 6, "--objective", "campbell:1")
    report = cli.json("build", "--weights", ",".join(map(str, WEIGHTS)), *options)["report"]
    assert report["huffman_mean_length"] == pytest.approx(mean(huffman(codes(spare=1))))
    assert report["unconstrained_mean_length"] == pytest.approx(mean(huffman(codes())))


def test_minimax_over_sources_leads_with_the_largest_redundancy_in_any():
    sources = [WEIGHTS, [30, 25, 15, 12, 10, 5, 3]]
    weights = pc.combine_sources(sources, "worst")

    def worst(lengths):
        return max(n + log(w / 100, 2) for s in sources for n, w in zip(lengths, s, strict=True))

    report = pc.analyze(sources, pc.build(weights, "minimax"), "minimax", combine="worst")
    assert rows(report)[1] == ("largest redundancy, any source", near(min(map(worst, codes()))))

    def average(lengths):
        return sum(n * w for s in sources for n, w in zip(lengths, s, strict=True)) / 200

    ours = pc.code_lengths(weights, "minimax")
    rival = min(codes(), key=lambda c: (average(c), max(c)))
    assert rows(report)[2][1][:1] == near(worst(rival))
    assert rows(report)[4] == ("mean length, average source", near(average(ours)))
    assert rows(report)[5][1][:1] == near(average(rival))


@pytest.mark.parametrize("option", ["--cost=1,4,9,16,25,36,49,64,81,100", "--for=deflate"])
def test_the_average_source_is_never_set_beside_a_mean_of_other_weights(option, cli):
    table = b"symbol,de,fr\n0,9,1\n1,3,1\n2,1,1\n3,1,20\n"
    shown = [name for name, _ in rows(cli("build", "-", "--combine=worst", option, stdin=table))]
    assert shown[shown.index("mean length, average source") + 1] == "entropy"


def test_a_report_pickled_with_fewer_fields_prints_and_equals_the_same_analysis():
    report = pc.analyze([[3, 1, 1], [1, 1, 5]], [2, 2, 1], "minimax", combine="worst")
    stored = copy.copy(report)
    rivals = ["huffman_redundancy", "huffman_mean_length", "unconstrained_mean_length"]
    for name in ["combine", *rivals]:
        del vars(stored)[name]
    stored = pickle.loads(pickle.dumps(stored))
    assert stored == report
    assert str(stored).splitlines()[0].endswith("minimax, on 2 sources")


def test_equal_lengths_have_no_variance():
    assert pc.analyze([3, 3, 2, 2], [2, 2, 2, 2]).variance == 0


@pytest.mark.parametrize("b", [0, -0.999999, -0.999999999999])
def test_a_vast_redundancy_hides_no_gap_in_mean_length(b):
    report = pc.analyze([8, 4, 3, 2, 2], [2, 2, 2, 3, 3], f"dabr:{b},0")
    assert rows(report)[1] == ("mean length", near(42 / 19, 1 / 19, 41 / 19))


@pytest.mark.parametrize("objective", ["dabr:-1,0", "dabr:-1,-2", "minimax:-1", "campbell:1e300"])
@pytest.mark.parametrize("weights", [[5], [3, 2, 2, 0]])
def test_the_edges_of_the_plane_print_no_nan(objective, weights):
    assert "nan" not in str(pc.analyze(weights, pc.build(weights, objective), objective))
