"""Judging a code."""

import pytest

import prefixcode as pc


def test_analyze_matches_by_symbol_and_says_how_far_off():
    weights = {"a": 2, "b": 1, "c": 1, "never": 0}
    for code in ({"c": 1, "b": 2, "a": 2}, [2, 2, 1, 0], {"a": "00", "b": "01", "c": "1"}):
        report = pc.analyze(weights, code)
        assert (report.total_length, report.gap, report.optimum) == pytest.approx((7, 0.25, 0))
    assert pc.analyze([4, 2, 1, 1], [2, 2, 2, 2], max_length=2).gap == 0
    for code, message in (
        ({"a": 1, "b": 1}, "'c' has a positive"),
        ([1, 1], "4 weights but 2"),
        ([1, 1, 0, 0], "'c' has"),
    ):
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.analyze(weights, code)


def test_analyze_refuses_a_codeword_one_past_the_limit():
    assert pc.analyze([4, 2, 1, 1], [1, 2, 3, 3], max_length=3).gap == 0
    with pytest.raises(pc.PrefixCodeError, match="length 3, above the limit of 2"):
        pc.analyze([4, 2, 1, 1], [1, 2, 3, 3], max_length=2)
