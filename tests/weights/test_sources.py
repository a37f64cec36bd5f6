"""combine_sources, and the code that it leads to."""

import random
from fractions import Fraction

import oracle
import pandas as pd
import pytest

import prefixcode as pc

KNOWN = [[60, 25, 10, 4, 1], [60, 25, 10, 4, 1], [50, 30, 12, 6, 2], [1, 4, 10, 25, 60]]


def peak(sources, lengths, radix):
    """radix to the power of the largest redundancy."""
    return max(
        Fraction(count * radix ** int(length), sum(source))
        for source in sources
        for count, length in zip(source, lengths, strict=True)
    )


@pytest.mark.parametrize(("radix", "limit"), [(2, None), (2, 3), (3, None), (3, 2)])
def test_worst_with_minimax_is_the_optimum_over_all_sources(radix, limit):
    rng = random.Random(radix)
    for _ in range(40):
        size, scale = rng.randint(2, 6), rng.choice([1, 1, 10**20])
        # Scaled, the counts break their ties by less than a float can hold.
        sources = [
            [rng.choice([0, 1, 2, 4, 8, 40]) * scale + rng.randint(k == 0, 1) for _ in range(size)]
            for k in range(rng.randint(1, 4))
        ]
        sources = list(filter(any, sources))
        weights = pc.combine_sources(sources, "worst")
        lengths = pc.code_lengths(weights, "minimax", radix=radix, max_length=limit)
        codes = oracle.candidates(size, radix, limit)
        assert oracle.kraft(lengths, radix) <= 1 and max(lengths) <= (limit or size)
        assert peak(sources, lengths, radix) == min(peak(sources, c, radix) for c in codes)


def test_known_values():
    _, mean, worst = pc.compare(KNOWN, combine="worst")["codes"]
    assert (mean["lengths"], round(mean["max_redundancy"], 6)) == ([1, 2, 4, 4, 3], 2.263034)
    assert (worst["lengths"], round(worst["max_redundancy"], 6)) == ([2, 2, 3, 3, 2], 1.263034)


def test_the_three_ways_are_exact():
    sources = [{"b": 2, "a": 1}, {"a": Fraction(1, 2), "c": Fraction(1, 10), "z": 0}]
    third, sixth = Fraction(1, 3), Fraction(1, 6)
    assert list(pc.combine_sources(sources)) == ["b", "a", "c", "z"]
    assert list(pc.combine_sources(sources).values()) == [2, Fraction(3, 2), Fraction(1, 10), 0]
    assert list(pc.combine_sources(sources, "equal").values()) == [2 * third, 7 * sixth, sixth, 0]
    assert list(pc.combine_sources(sources, "worst").values()) == [2 * third, 5 * sixth, sixth, 0]
    assert pc.combine_sources([[2**63, 1], [2**63]]) == {0: 2**64, 1: 1}


def test_floats_stay_floats_but_never_vanish():
    assert repr(pc.combine_sources([[0.5, 1.5], [3, 1]], "worst")) == "{0: 0.75, 1: 0.75}"
    assert pc.code_lengths(pc.combine_sources([[1e-300, 1e300, 1e300]], "equal")).all()


def test_counted_symbols_stay_in_order():
    assert list(pc.combine_sources([pc.count("ca"), pc.count("cb")])) == ["a", "b", "c"]


def test_a_data_frame_has_a_source_in_each_column():
    frame = pd.DataFrame({"de": [3, 1], "fr": [1, 1]}, index=["a", "b"])
    assert pc.combine_sources(frame) == {"a": 4, "b": 2}


def test_the_report_measures_each_source():
    sources = {"<x>": {"a": 2, "b": 1, "c": 1}, "y": {"c": 1, "a": 0}}
    report = pc.analyze(sources, {"a": 1, "b": 2, "c": 2}, combine="sum")
    assert [list(source.values()) for source in report.sources] == [
        pytest.approx(["<x>", 1.5, 1.5, 0, 0]),
        pytest.approx(["y", 2, 0, 2, 2]),
    ]
    assert "at most 2.000000 n bits" in str(report)
    assert "&lt;x&gt;" in report._repr_html_()
    ternary = pc.analyze([[1, 0], [1, 2]], [1, 2], radix=3, combine="sum")
    assert ternary.sources[1]["max_redundancy"] == pytest.approx(1.630930)


@pytest.mark.parametrize(
    ("sources", "how", "message"),
    [
        ([], "sum", "no sources"),
        ("ab", "sum", "list or a mapping"),
        ([3, 1], "sum", "source '1': weights must be a mapping"),
        ({"de": [1], "fr": [1, -1]}, "sum", "source 'fr': symbol 1"),
        ([[1], [0]], "worst", "source '2': all the weights are 0"),
        ([[1]], "max", "'sum', 'equal', 'worst' or 'balanced'"),
        ([pc.count("ab"), pc.count(b"ab")], "sum", "never match"),
        ([{65: 1, "end": 1}, {"65": 1, "end": 1}], "sum", "never match"),
    ],
)
def test_bad_sources(sources, how, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.combine_sources(sources, how)
