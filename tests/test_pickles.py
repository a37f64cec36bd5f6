"""Pickles that a release wrote still load."""

import pickle
from pathlib import Path

import prefixcode as pc
from prefixcode.zarr import PrefixCode, PrefixCodeV3


def test_the_first_releases_pickles():
    loaded = pickle.loads((Path(__file__).parent / "golden/pickles-1.pickle").read_bytes())
    assert loaded == {
        "canonical": {"a": "0", "b": "10", "c": "11"},
        "ordered": {0: "00", 1: "01", 2: "1"},
        "given": {(1, "x"): "21", b"y": "0"},
        "objective": pc.Objective.campbell(0.5),
        "numcodecs": PrefixCode("minimax"),
        "zarr": PrefixCodeV3("nath:2"),
    }
    assert loaded["canonical"].symbols == ("a", "b", "c", "z")
    assert loaded["given"].decode([2, 1, 0]) == [(1, "x"), b"y"]
