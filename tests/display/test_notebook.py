"""The notebook runs, and shows what its text says."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
NOTEBOOK = TESTS.parent / "examples/paper.ipynb"


def test_each_cell_shows_one_short_thing(tmp_path):
    pytest.importorskip("IPython")
    printed = subprocess.check_output(
        [sys.executable, TESTS / "run_notebook.py", NOTEBOOK],
        env=os.environ | {"IPYTHONDIR": str(tmp_path)},
    )
    _imports, *shown = json.loads(printed)
    assert [len(outputs) for outputs in shown] == [1] * len(shown)
    assert sum("image/png" in data for (data,) in shown) == 7
    assert sum("text/html" in data for (data,) in shown) == 3
    assert max(len(data["text/plain"]) for (data,) in shown) < 1500
    assert "44        51" in shown[3][0]["text/plain"]
    assert "bounds on the optimum" in shown[8][0]["text/html"]


def test_it_is_stored_without_outputs():
    cells = json.loads(NOTEBOOK.read_text("utf-8"))["cells"]
    assert not any(cell.get("outputs") for cell in cells)
