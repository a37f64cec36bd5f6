"""The map of the plane."""

import pytest
from seeded import REGIONS

import prefixcode as pc
from prefixcode.analysis import finder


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


@pytest.mark.parametrize("weights", [[1], [1, 1, 1], [3, 2, 0, 2, 1], [2, 1]])
def test_map_lists_each_code_once_with_a_point_inside(weights):
    regions = pc.map_plane(weights, max_samples=2000)["regions"]
    assert len({tuple(region["lengths"]) for region in regions}) == len(regions)
    for region in regions:
        assert (
            pc.code_lengths(weights, pc.Objective(region["b"], region["d"])).tolist()
            == region["lengths"]
        )
