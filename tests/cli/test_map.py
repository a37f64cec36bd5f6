"""prefixcode map."""

import numpy as np
from seeded import REGIONS

import prefixcode as pc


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
