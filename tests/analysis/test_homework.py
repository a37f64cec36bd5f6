"""A homework problem: steps, efficiency, blocks, and Shannon's and Fano's codes."""

import math
import pickle
from fractions import Fraction
from itertools import pairwise

import numpy as np
import oracle
import pytest
from seeded import tied_lists, weight_lists

import prefixcode as pc

FIVE = {"a": 0.4, "b": 0.2, "c": 0.2, "d": 0.1, "e": 0.1}
MERGING = ["huffman", "minimax", "minimax:1", "campbell:1", "nath:2", "nath:-0.5", "campbell:-2"]


@pytest.mark.parametrize("objective", MERGING)
@pytest.mark.parametrize(("radix", "ties"), [(2, "bottom"), (2, "top"), (3, "bottom")])
def test_each_step_merges_the_lightest_of_a_sorted_column(objective, radix, ties):
    for weights in tied_lists(objective, 25, (1, 9)):
        tree = pc.code_tree(weights, objective, radix=radix, ties=ties, steps=True)
        nodes, steps = tree["nodes"], tree["steps"]
        assert sorted(steps[0]) == list(range(len(weights))) and steps[-1] == [len(nodes) - 1]
        for before, after in pairwise(steps):
            (new,) = set(after) - set(before)
            children = nodes[new]["children"]
            assert set(before[-len(children) :]) == set(children)
            column = [nodes[index]["weight"] for index in before]
            column = [w[0] if isinstance(w, list) else w for w in column]
            assert column == pytest.approx(sorted(column, reverse=True)), (weights, column)


def test_the_papers_pairs():
    tree = pc.code_tree([8, 4, 3, 2, 2], "minimax", steps=True)
    assert [tree["nodes"][i]["label"] for i in tree["steps"][2]] == ["(8, 8)", "(8, 4)", "(4, 4)"]


@pytest.mark.parametrize(
    ("weights", "options", "message"),
    [
        (FIVE, {"max_length": 3}, "does not build a code under a constraint"),
        (FIVE, {"objective": "fano"}, "Fano's code"),
        (FIVE, {"objective": "nath:1e12"}, "too extreme"),
        ([1] * 257, {}, "up to 256 symbols, not 257"),
    ],
)
def test_steps_that_cannot_be_shown(weights, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.code_tree(weights, steps=True, **options)


def test_the_tree_explains_other_codewords_only_where_it_has_them():
    assert "same lengths" in pc.code_tree(FIVE)["caption"]
    assert "same lengths" not in pc.code_tree(FIVE, canonical=True)["caption"]
    assert "same lengths" not in pc.code_tree([4, 2, 1, 1])["caption"]


def test_efficiency_and_the_saving():
    report = pc.analyze(FIVE, pc.build(FIVE))
    assert (round(report.efficiency, 4), report.fixed_length) == (0.9645, 3)
    assert "3 (this code saves 26.67%)" in str(report) and "sum of the" not in str(report)
    assert pc.analyze([1] * 9 + [0], [2] * 9 + [0], radix=3).fixed_length == 2
    assert "(this code adds 12.50%)" in str(pc.analyze([1] * 4, [1, 2, 3, 3]))
    assert "0.9, so they were scaled" in str(pc.analyze([0.5, 0.3, 0.1], [1, 2, 2]))


@pytest.mark.parametrize("rule", ["shannon", "fano", "drmota-szpankowski"])
def test_a_rule_has_lengths_and_a_report(rule):
    for weights in FIVE, [1], [3, 0, 1], np.array([35, 17, 17, 16, 15]):
        code = pc.build(weights, rule)
        assert pc.code_lengths(weights, rule).tolist() == code.lengths.tolist()
        report = pc.analyze(weights, code, rule)
        assert report.rule == rule and "optimal" not in str(report)
        assert report.gap == pc.analyze(weights, code).gap


def test_blocks_approach_the_entropy():
    means = []
    for size in range(1, 5):
        blocks = pc.block_weights({"a": 0.9, "b": 0.1}, size)
        report = pc.analyze(blocks, pc.build(blocks))
        assert report.entropy / size == pytest.approx(0.468996, abs=1e-6)
        assert report.fixed_length == report.block_size == size
        means.append(round(report.mean_length / size, 5))
    assert means == [1, 0.645, 0.53267, 0.49255]
    assert "mean length per symbol  0.492550 bits" in str(report)


def test_blocks_are_exact_and_a_dict():
    blocks = pc.block_weights([3, Fraction(1, 2), 0], 2)
    assert (blocks[0, 0], blocks[0, 1], blocks[1, 2], len(blocks)) == (9, Fraction(3, 2), 0, 9)
    assert type(pickle.loads(pickle.dumps(blocks))) is dict
    assert len(pc.build(pc.block_weights([1, 1e-200], 3))) == 8


@pytest.mark.parametrize(
    ("size", "message"),
    [(5, "the largest size that works is 4"), (10**9, "from 1 to 64"), (0, "size"), (1.5, "size")],
)
def test_too_many_blocks(size, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.block_weights([1] * 26, size)


def test_the_codewords_of_the_rules():
    weights = {"a": 15, "b": 7, "c": 6, "d": 6, "e": 5}
    assert list(pc.build(weights, "shannon").values()) == ["00", "011", "100", "101", "110"]
    assert list(pc.build(weights, "Fano").values()) == ["00", "01", "10", "110", "111"]
    assert dict(pc.build([1, 0, 2, 1], "fano", digits="ab")) == {0: "ba", 2: "a", 3: "bb"}
    assert list(pc.build([1, 1, 1], "shannon", radix=3).values()) == ["0", "1", "2"]


@pytest.mark.parametrize("rule", ["shannon", "fano", "drmota-szpankowski"])
def test_build_and_compare_agree_on_a_rule(rule):
    for weights in weight_lists(rule, 60, (1, 8)):
        lengths = pc.build(weights, rule).lengths.tolist()
        assert lengths == pc.compare(weights, [rule])["codes"][0]["lengths"]
        assert oracle.kraft(lengths) <= 1


def test_a_float_is_the_decimal_that_was_typed():
    weights = [0.4, 0.25, 0.25, 0.1]
    assert sum(map(Fraction, weights)) > 1
    expected = [math.ceil(-math.log2(p)) for p in weights]
    assert pc.shannon_lengths(weights).tolist() == expected == [2, 2, 2, 4]
    assert pc.build(weights, "shannon").lengths.tolist() == expected
    for rule in ("fano", "drmota-szpankowski"):
        for counts in tied_lists(rule, 50):
            assert pc.build([count / 10 for count in counts], rule) == pc.build(counts, rule)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pc.build(FIVE, "fano", max_length=4), "takes no constraint"),
        (lambda: pc.build(FIVE, "fano", radix=3), "only binary codes"),
        (lambda: pc.build(FIVE, "Shannon-Fano"), "names two codes"),
        (lambda: pc.analyze(FIVE, [3, 3, 2, 2, 2], "fano"), "not the lengths that fano gives"),
        (lambda: pc.code_lengths(FIVE, "shannon", max_length=3), "takes no constraint"),
        (lambda: pc.shannon_lengths(FIVE, "fano"), "is a fixed construction"),
    ],
)
def test_what_a_rule_cannot_do(call, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        call()


def test_codewords_decode_from_text():
    code = pc.build(FIVE)
    assert code.decode("0001110") == code.decode("00 01\n110") == "abd"
    assert code.decode("") == "" and code.decode("000111", count=2) == "ab"
    for radix in (3, 40):
        wide = pc.build(range(1, 99), radix=radix)
        assert wide.decode(wide[0] + wide[97]).tolist() == [0, 97]
    for bad, message in [("012", "digit 2 is '2'"), ("001", "cut off")]:
        with pytest.raises(pc.CorruptDataError, match=message):
            code.decode(bad)
    with pytest.raises(pc.CorruptDataError, match="outside radix 40"):
        wide.decode("ff")


def test_the_package_has_its_plots_and_its_version():
    assert pc.plot.plot_tree.__name__ == "plot_tree" and pc.__version__[0].isdigit()
    assert not hasattr(pc, "plots")
