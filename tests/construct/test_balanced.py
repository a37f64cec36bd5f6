"""The code for the worst source's mean, and its proved gap."""

import math
import random
from pathlib import Path

import oracle
import pytest

import prefixcode as pc

LANGUAGES = Path(__file__).parents[2] / "examples/languages.csv"


def worst_mean(sources, lengths, radix=2):
    def mean(source):
        p = [count / sum(source) for count in source]
        return sum(x * (n + math.log(x, radix)) for x, n in zip(p, lengths, strict=True) if x)

    return max(map(mean, sources))


@pytest.mark.parametrize(("radix", "limit"), [(2, None), (2, 3), (3, None)])
def test_the_optimum_lies_between_the_bound_and_the_code(radix, limit):
    rng, closed = random.Random(radix), 0
    for _ in range(12):
        size = rng.randint(2, 6)
        sources = [
            [rng.choice([0, 1, 2, 5, 40]) + (k == 0) for _ in range(size)]
            for k in range(rng.randint(1, 4))
        ]
        sources, options = list(filter(any, sources)), {"radix": radix, "max_length": limit}
        lengths = pc.code_lengths(pc.combine_sources(sources, "balanced"), **options)
        report = pc.analyze(sources, lengths, combine="balanced", **options)
        least = min(worst_mean(sources, c, radix) for c in oracle.candidates(size, radix, limit))
        assert report.redundancy == pytest.approx(worst_mean(sources, lengths, radix), abs=1e-12)
        assert report.lower_bound - 1e-11 <= least <= report.redundancy + 1e-11
        assert report.gap == pytest.approx(report.redundancy - report.lower_bound, abs=1e-11)
        assert ("(optimal)" in str(report)) == (report.gap == 0)
        closed += report.gap == 0
    assert 0 < closed < 12


def test_the_best_mixture_is_not_called_optimal_where_a_better_code_exists():
    sources = [[10, 7, 6, 8], [6, 11, 9, 1]]
    ours = pc.analyze(
        sources, pc.build(pc.combine_sources(sources, "balanced")), combine="balanced"
    )
    best = pc.analyze(sources, [2, 1, 3, 3], combine="balanced")
    assert round(best.redundancy, 6) == 0.251628
    assert ours.lower_bound <= best.redundancy < ours.redundancy
    assert "optimal" not in str(ours) and "at most" in str(ours)


def test_the_gap_closes_where_one_source_is_the_worst_under_every_code():
    sources = [[2, 1, 1], [1, 1, 1], [98, 1, 1]]
    code = pc.build(pc.combine_sources(sources, "balanced"))
    assert pc.analyze(sources, code, combine="balanced").gap == 0


def test_every_symbol_of_any_source_keeps_its_codeword():
    sources = [{"a": 1e300, "b": 1e-300, "z": 0}, {"a": 1, "c": 10**400}]
    assert list(pc.build(pc.combine_sources(sources, "balanced"))) == ["a", "b", "c"]


def report_of(cli, *arguments):
    return cli.json(*arguments, "--combine", "balanced")["report"]


def test_ten_languages(cli):
    report = report_of(cli, "build", LANGUAGES)
    assert (round(report["redundancy"], 4), round(report["lower_bound"], 4)) == (0.7999, 0.788)
    assert round(report["huffman_redundancy"], 4) == 2.2478


def test_the_mixture_follows_the_constraints(cli):
    report = report_of(cli, "build", LANGUAGES, "--max-length", 9)
    assert report["max_length"] == 9 and report["lower_bound"] > 0.92 and report["gap"] < 0.02


def test_a_cost_is_refused():
    with pytest.raises(pc.PrefixCodeError, match="cannot be used with a cost"):
        pc.analyze([[1, 2], [2, 1]], [1, 1], cost=[1, 2], combine="balanced")


def test_compare_keeps_its_three_codes_for_programs(cli):
    sources = [[10, 7, 6, 8], [6, 11, 9, 1]]
    assert len(pc.compare(sources, combine="worst")["codes"]) == 3
    result = pc.compare(sources, combine="balanced")
    assert [code["name"] for code in result["codes"][2:]] == [
        "minimax (worst)",
        "huffman (balanced)",
    ]
    assert 0.2 < result["worst_mean_bound"] <= 0.251629
    assert "huffman (balanced)  4.401482       0.799875*" in cli(
        "compare", LANGUAGES, "--combine=sum"
    )


@pytest.mark.parametrize(("standard", "gap"), [("deflate", 0.02), ("jpeg", 0.07)])
def test_the_mixture_follows_a_standard_s_limit(cli, standard, gap):
    """The bound does not count JPEG's unused codeword."""
    options = "--integer-symbols", "--for", standard, "--max-length", 9
    assert report_of(cli, "build", LANGUAGES, *options)["gap"] < gap
