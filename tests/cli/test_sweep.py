"""prefixcode sweep."""

import math
import sys

import pytest

from prefixcode.analysis import lines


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


def test_sweep_says_when_it_leaves_codes_out(cli, monkeypatch):
    weights = ",".join(str(10**4 // k**2) for k in range(1, 22))
    command = ("sweep", "--weights", weights, "--line", "campbell", "--stop", 3)
    monkeypatch.setattr(sys.modules["prefixcode.cli.commands.sweep"], "_MOST_ROWS", 6)
    thinned = cli.result(*command)
    rows = [list(map(float, row.split()[:2])) for row in thinned.stdout.splitlines()[1:-2]]
    assert (rows[0][0], rows[-1][1], len(rows)) == (-1, 3, 6)
    assert any(begin <= 0 < end for begin, end in rows)
    assert "the table shows 6 of" in thinned.stderr
    limited = cli.result(*command, "--max-codes", 9)
    assert len(limited.stdout.splitlines()[1:-2]) == 9
    assert "continue with --start" in limited.stderr
    monkeypatch.setattr(lines, "_LENGTHS_LISTED", 0)
    assert "are a sample" in cli.result(*command, "--format", "json").stderr
