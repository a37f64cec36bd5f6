"""compare, sweep, map_plane and size_buffer."""

import itertools
import math
import sys
from pathlib import Path

import numpy as np
import oracle
import pytest
from samples import INF, KINDS, weight_lists

import prefixcode as pc
from prefixcode.analysis import finder, lines

REGIONS = [58, 12, 11, 10, 9]
QUEUED = [50, 20, 10, 8, 5, 4, 2, 1]


def test_compare_marks_the_best(cli):
    result = cli.json("compare", "--weights", "8,4,3,2,2")
    assert result == pc.compare([8, 4, 3, 2, 2])
    assert [code["name"] for code in result["codes"]][-2:] == ["shannon", "drmota-szpankowski"]
    assert "shannon" not in result["best"]["mean_length"]
    table = cli(
        "compare",
        "--weights",
        "58,12,11,10,9",
        "--objective",
        "huffman",
        "--objective",
        "campbell:2",
    )
    assert table.splitlines()[1].split()[:3] == ["huffman", "1.840000*", "0.974400"]
    assert table.splitlines()[2].split()[:3] == ["campbell:2", "2.190000", "0.153900*"]


def test_sweep_finds_the_changes_to_full_precision(cli):
    codes = cli.json("sweep", "--weights", "58,12,11,10,9", "--line", "campbell")["codes"]
    assert [code["lengths"] for code in codes] == [
        [1, 2, 3, 4, 4],
        [1, 3, 3, 3, 3],
        [2, 2, 2, 3, 3],
    ]
    changes = [math.log2(12 / 19), math.log2(58 / 23)]
    assert [code["from"] for code in codes[1:]] == pytest.approx(changes, abs=1e-13)
    assert codes[-1]["to"] == "inf"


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


def assert_rows_rebuild(weights, result):
    for code in result["codes"]:
        assert pc.code_lengths(weights, code["objective"]).tolist() == code["lengths"]
        assert code["from"] <= float(code["objective"].partition(":")[2]) <= code["to"]


def test_a_rows_objective_builds_it_where_deep_words_hardly_count():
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


def test_sweep_says_when_it_leaves_codes_out(cli, monkeypatch):
    weights = ",".join(str(10**4 // k**2) for k in range(1, 22))
    command = ("sweep", "--weights", weights, "--line", "campbell", "--stop", 3)
    monkeypatch.setattr(sys.modules["prefixcode.cli.sweep"], "_MOST_ROWS", 6)
    thinned = cli.result(*command)
    rows = [list(map(float, row.split()[:2])) for row in thinned.stdout.splitlines()[1:-2]]
    assert (rows[0][0], rows[-1][1], len(rows)) == (-1, 3, 6)
    assert any(begin <= 0 < end for begin, end in rows)
    assert "the table shows 6 of" in thinned.stderr
    limited = cli.result(*command, "--max-codes", 9)
    assert len(limited.stdout.splitlines()[1:-2]) == 9
    assert "go on with --start" in limited.stderr
    monkeypatch.setattr(lines, "_LENGTHS_LISTED", 0)
    assert "spread along it" in cli.result(*command, "--format", "json").stderr


@pytest.mark.parametrize("most", [1, 3, 4, 10, 80, 288, 289, 1000])
def test_map_builds_no_more_codes_than_it_may(most, monkeypatch):
    built, build = [], finder.optimal_profile
    monkeypatch.setattr(finder, "optimal_profile", lambda *given: built.append(1) or build(*given))
    result = pc.map_plane(REGIONS, max_samples=most)
    assert most / 4 < len(built) == result["resolution"]["samples"] <= most
    assert sum(region["share"] for region in result["regions"]) == pytest.approx(1)
    for region in result["regions"]:
        lengths = pc.code_lengths(REGIONS, pc.Objective(region["b"], region["d"]))
        assert lengths.tolist() == region["lengths"]


def test_maps_table_is_small_in_a_pipe_too(cli):
    command = ("map", "--weights", ",".join(map(str, range(1, 500))), "--max-samples", 289)
    table, regions = cli(*command), cli.json(*command)["regions"]
    assert len(table) < 20_000
    assert f"the largest of {len(regions)} regions. --format json" in table
    assert {len(region["lengths"]) for region in regions} == {499}


def test_map_finds_the_five_regions(cli):
    result = cli.json("map", "--weights", "58,12,11,10,9")
    expected = [[1, 2, 3, 4, 4], [1, 3, 3, 3, 3], [2, 2, 2, 3, 3], [3, 3, 2, 2, 2], [4, 4, 3, 2, 1]]
    assert sorted(region["lengths"] for region in result["regions"]) == expected
    grid = result["grid"]
    assert grid["b"][-1] == grid["d"][-1] == "inf"
    for row, column in np.random.default_rng(0).integers(0, len(grid["b"]), (2000, 2)):
        lengths = pc.code_lengths(REGIONS, pc.Objective(grid["b"][column], grid["d"][row]))
        assert lengths.tolist() == result["regions"][grid["region"][row][column]]["lengths"]


@pytest.mark.parametrize("weights", [[1], [1, 1, 1], [3, 2, 0, 2, 1], [2, 1]])
def test_map_lists_each_code_once_with_a_point_inside(weights):
    regions = pc.map_plane(weights, max_samples=2000)["regions"]
    assert len({tuple(region["lengths"]) for region in regions}) == len(regions)
    for region in regions:
        assert (
            pc.code_lengths(weights, pc.Objective(region["b"], region["d"])).tolist()
            == region["lengths"]
        )


@pytest.mark.parametrize("arrivals", ["poisson", "periodic"])
def test_no_code_overflows_less(arrivals):
    capacity = 5 if arrivals == "poisson" else 2.6
    result = pc.size_buffer(QUEUED, arrivals, arrival_rate=1, channel_rate=capacity, overflow=1e-9)

    def growth(lengths, s):
        gaps = 1 / (1 + s * capacity) if arrivals == "poisson" else math.exp(-s * capacity)
        return gaps * sum(w / 100 * math.exp(s * n) for w, n in zip(QUEUED, lengths, strict=True))

    for side in (result, result["huffman"]):
        assert growth(side["lengths"], side["decay_rate"]) == pytest.approx(1, abs=1e-12)
        assert math.exp(-side["decay_rate"] * side["buffer_bits"]) == pytest.approx(1e-9)
    assert all(growth(code, result["decay_rate"] + 1e-9) > 1 for code in oracle.sorted_codes(8))


def test_a_simulated_queue_decays_as_predicted():
    result = pc.size_buffer(QUEUED, "poisson", arrival_rate=0.2, channel_rate=1)
    rng = np.random.default_rng(1)
    symbols, gaps = (
        rng.choice(8, 4_000_000, p=np.divide(QUEUED, 100)),
        rng.exponential(5, 4_000_000),
    )
    for side in (result, result["huffman"]):
        walk = np.cumsum(np.array(side["lengths"])[symbols] - gaps)
        backlog = walk - np.minimum.accumulate(np.minimum(walk, 0))
        near, far = (backlog > 6).mean(), (backlog > 16).mean()
        assert math.log(near / far) / 10 == pytest.approx(side["decay_rate"], rel=0.04)
        assert far < math.exp(-16 * side["decay_rate"])
    measured = pc.size_buffer(QUEUED, gaps[:200_000], channel_rate=1)
    assert measured["decay_rate"] == pytest.approx(result["decay_rate"], rel=0.02)


def test_buffer_command(cli):
    source = ("buffer", "--weights", ",".join(map(str, QUEUED)))
    Path("gaps").write_text("2.5\n2.5\n2.5\n")
    periodic = cli.json(
        *source, "--arrivals", "periodic", "--arrival-rate", 0.4, "--channel-rate", 1
    )
    assert (
        cli.json(*source, "--gaps", "gaps", "--channel-rate", 1)["decay_rate"]
        == periodic["decay_rate"]
    )
    roomy = (
        "--arrivals",
        "periodic",
        "--arrival-rate",
        0.1,
        "--channel-rate",
        0.3,
        "--overflow",
        1e-9,
    )
    assert [
        cli.json(*source, *roomy)[key] for key in ("decay_rate", "buffer_bits", "max_length")
    ] == ["inf", 0, 3]
    assert "no queue forms" in cli(*source, *roomy)
    overloaded = cli.error(
        *source, "--arrivals", "poisson", "--arrival-rate", 10, "--channel-rate", 22
    )
    assert "overloaded" in overloaded
    assert "needs a channel rate above 22" in overloaded
    assert "must be positive" in cli.error(*source, "--gaps", "gaps", "--channel-rate", -1)
