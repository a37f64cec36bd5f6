"""compare, sweep, map_plane and size_buffer."""

import itertools
import math
from pathlib import Path

import numpy as np
import oracle
import pytest
from samples import INF, KINDS, weight_lists

import prefixcode as pc

REGIONS = [58, 12, 11, 10, 9]
QUEUED = [50, 20, 10, 8, 5, 4, 2, 1]


def test_compare_marks_the_best(cli):
    result = cli.json("compare", "--weights", "8,4,3,2,2")
    assert result == pc.compare([8, 4, 3, 2, 2])
    assert [code["name"] for code in result["codes"]][-2:] == ["shannon", "drmota-szpankowski"]
    assert "shannon" not in result["best"]["mean_length"]
    lines = cli(
        "compare",
        "--weights",
        "58,12,11,10,9",
        "--objective",
        "huffman",
        "--objective",
        "campbell:2",
    )
    assert lines.splitlines()[1].split()[:3] == ["huffman", "1.840000*", "0.974400"]
    assert lines.splitlines()[2].split()[:3] == ["campbell:2", "2.190000", "0.153900*"]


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
