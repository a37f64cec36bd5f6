"""The optimal codes along a line."""

import itertools

import numpy as np
import oracle
import pytest
from seeded import INF, KINDS, weight_lists

import prefixcode as pc
from prefixcode.analysis import lines


@pytest.mark.parametrize(("line", "b"), [("nath", 0), ("campbell", INF)])
def test_each_code_of_a_sweep_is_optimal_on_its_whole_stretch(line, b):
    for weights in weight_lists(line, 25, (4, 7), KINDS[:4]):
        weights.sort(reverse=True)
        codes = pc.sweep(weights, line)["codes"]
        for before, after in itertools.pairwise(codes):
            assert before["to"] == after["from"] > before["from"]
            assert before["lengths"] != after["lengths"]
        for code in codes:
            for d in (code["from"], (code["from"] + min(code["to"], 1e3)) / 2, code["to"]):
                score = oracle.scorer(weights, b, d)
                best = min(map(score, oracle.sorted_codes(len(weights))))
                assert oracle.close(score(code["lengths"]), best), (weights, d)


def test_sweep_misses_no_code_and_can_be_continued():
    weights = np.random.default_rng(0).lognormal(0, 2, 40)
    whole = pc.sweep(weights, "campbell")
    on_a_grid = {
        tuple(pc.code_lengths(weights, f"campbell:{d}")) for d in np.linspace(-0.99, 9, 3000)
    }
    assert on_a_grid <= {tuple(code["lengths"]) for code in whole["codes"]}
    first = pc.sweep(weights, "campbell", max_codes=5)
    rest = pc.sweep(weights, "campbell", start=first["codes"][-1]["to"])
    assert (whole["complete"], first["complete"]) == (True, False)
    assert [c["lengths"] for c in first["codes"] + rest["codes"]] == [
        c["lengths"] for c in whole["codes"]
    ]
    assert len(pc.sweep([8, 4, 3, 2, 2])["codes"]) == len(pc.sweep([7])["codes"]) == 1


@pytest.mark.parametrize("weights", [[5, 2, 1, 1, 1], [8, 7, 7, 6, 4, 4, 3], [4, 2, 2, 1, 1]])
def test_codes_of_equal_mean_length_meet_at_exactly_zero(weights):
    assert 0 in [code["to"] for code in pc.sweep(weights, "campbell")["codes"]]


def assert_rows_rebuild(weights, result):
    for code in result["codes"]:
        assert pc.code_lengths(weights, code["objective"]).tolist() == code["lengths"]
        assert code["from"] <= float(code["objective"].partition(":")[2]) <= code["to"]


def test_a_rows_objective_builds_it_where_deep_codewords_hardly_count():
    weights = 10**6 // np.arange(1, 300)
    assert_rows_rebuild(weights, pc.sweep(weights, "campbell", max_codes=4))
    for weights in weight_lists("rebuild", 3, (5, 8), KINDS[4:]):
        assert_rows_rebuild(weights, pc.sweep(weights, "campbell", stop=8))


@pytest.mark.parametrize(("size", "stop"), [(30, INF), (30, 0.7)])
def test_a_line_with_too_many_codes_is_sampled_from_end_to_end(size, stop, monkeypatch):
    weights = np.random.default_rng(0).lognormal(0, 2, size)
    whole = pc.sweep(weights, "campbell", stop=stop)
    monkeypatch.setattr(lines, "_LENGTHS_LISTED", 20 * size)
    sample = pc.sweep(weights, "campbell", stop=stop)
    assert [(r["complete"], r["sampled"]) for r in (whole, sample)] == [
        (True, False),
        (False, True),
    ]
    assert 10 < len(sample["codes"]) <= 20
    assert_rows_rebuild(weights, sample)
    stretches = {tuple(code["lengths"]): (code["from"], code["to"]) for code in whole["codes"]}
    listed = [tuple(code["lengths"]) for code in sample["codes"]]
    assert listed == [lengths for lengths in stretches if lengths in listed]
    for lengths, code in zip(listed, sample["codes"], strict=True):
        assert (code["from"], code["to"]) == pytest.approx(stretches[lengths], abs=1e-9)
    for d in (-1, 0, stop):
        assert tuple(pc.code_lengths(weights, f"campbell:{d}")) in listed

    first = pc.sweep(weights, "campbell", start=-1, stop=stop)
    assert first == whole | {"complete": False, "codes": whole["codes"][:20]}
