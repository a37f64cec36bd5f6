"""prefixcode map."""

import re
from pathlib import Path

import numpy as np
import pytest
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


def test_the_page_is_the_same_each_time(cli):
    command = ("map", "--weights", "a=5,b=2,é=1", "--max-samples", 0)
    cli(*command, "-o", "one.html")
    cli(*command, "-o", "other.HTM")
    page = Path("one.html").read_bytes()
    assert page == Path("other.HTM").read_bytes() == cli(*command, "--format", "html").encode()
    assert page.startswith(b"<!DOCTYPE html>")
    assert not re.search(rb"https?:|src=|href=|url\(|@import", page)


def test_the_page_of_256_symbols_is_small(cli):
    zipf = ",".join(str(10**6 // rank) for rank in range(1, 257))
    assert len(cli("map", "--weights", zipf, "--format", "html")) < 400_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--weights", "1," * 4096 + "1"], "up to 4,096 symbols, and there are 4,097; for a"),
        (["--weights", "1,2", "--max-samples", 8], "at least 9 samples, not 8"),
        (["--weights", "1,2", "--max-samples", -1], "-1"),
        (["--weights", "0,0"], "all the weights are 0"),
    ],
)
def test_a_refused_page_leaves_no_file(cli, arguments, message):
    assert message in cli.error("map", *arguments, "-o", "plane.html")
    assert not list(Path().iterdir())
