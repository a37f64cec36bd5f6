"""Trees, and the figures."""

import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import oracle
import pytest
from matplotlib.figure import Figure
from seeded import tied_lists

import prefixcode as pc
from prefixcode import plot

AWKWARD = json.dumps({"$x$": 9, "<b>": 7, "[red]": 5, '"\\N&lt;': 3, "\x1b": 2})


def merges(tree):
    return [node["weight"] for node in tree["nodes"] if "children" in node]


def test_trees_have_the_papers_weights():
    assert merges(pc.code_tree([8, 4, 3, 2, 2], "minimax")) == [[8, 4], [4, 4], [16, 4], [32, 4]]
    assert merges(pc.code_tree([8, 4, 3, 2, 2], "minimax", ties="top")) == [4, 8, 16, 32]
    tree = pc.code_tree([0.36, 0.30, 0.20, 0.14], "campbell:0.13750352374993502")
    assert merges(tree) == pytest.approx([0.726, 0.374, 1.21])


def test_merges_are_those_of_huffmans_procedure():
    for weights in tied_lists("merges", 40, (2, 20)):
        steps = pc.huffman_algebra(weights, lambda x, y: x + y).merges
        assert sorted(merges(pc.code_tree(weights))) == [step.weight for step in steps]


@pytest.mark.parametrize("objective", ["huffman", "minimax:1", "nath:1e6", "dabr:-1,1", "nath:-2"])
@pytest.mark.parametrize("options", [{}, {"radix": 3}, {"max_length": 4}, {"alphabetic": True}])
def test_tree_spells_the_code(objective, options):
    for weights in tied_lists(objective, 8, (1, 14)):
        code = pc.build(weights, objective, **options)
        for canonical in (False, True):
            nodes = pc.code_tree(weights, objective, canonical=canonical, **options)["nodes"]
            words = pc.Code.from_codewords(
                [n["codeword"] for n in nodes if "symbol" in n], radix=code.radix
            )
            assert words == code if canonical else (words.lengths == code.lengths).all()
            assert oracle.close(nodes[-1]["probability"], 1)


def test_large_trees_are_folded(cli):
    lines = cli("tree", "--weights", ",".join(["1"] * 1024), "--max-leaves", 4).splitlines()
    assert lines[:3] == ["1024", "├0 512", "│ ├0 256  (256 symbols) → 00…"]
    assert len(lines) == 9


def test_symbols_are_drawn_as_text(cli):
    shown = {"$x$", "<b>", "[red]", '"\\\\N&lt;', "\\x1b"}
    assert shown <= set(cli("tree", "-", stdin=AWKWARD).split())
    svg = ElementTree.fromstring(cli("tree", "-", "--format", "svg", stdin=AWKWARD))
    assert shown <= {word for text in svg.itertext() for word in text.split()}
    assert r'label="\"\\\\N&amp;lt;\n3' in cli("tree", "-", "--format", "dot", stdin=AWKWARD)


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [("tree", "a.pdf", b"%PDF"), ("sweep", "a.png", b"\x89PNG"), ("map", "a.svg", b"<?xml")],
)
def test_pictures_follow_the_suffix(cli, command, name, start):
    cli(command, "--weights", "5,2,1", "-o", name)
    assert Path(name).read_bytes().startswith(start)


def test_plots_draw_on_the_given_axes():
    weights = range(1, 30)
    for draw, result, title in (
        (plot.plot_sweep, pc.sweep(weights, "campbell"), "along Campbell's line"),
        (plot.plot_map, pc.map_plane(weights, max_samples=0), "grid of 16 cells"),
        (plot.plot_tree, pc.code_tree(weights), "huffman"),
    ):
        ax = Figure().subplots()
        assert draw(result, ax) is ax
        assert title in ax.get_title() + ax.get_title("left")


def test_a_sampled_sweep_is_drawn_as_one(monkeypatch):
    monkeypatch.setattr("prefixcode.analysis.lines._LENGTHS_LISTED", 0)
    ax = plot.plot_sweep(pc.sweep(range(1, 400), "campbell"), Figure().subplots())
    assert ax.get_title().startswith("A sample of")
    assert ax.get_xlim()[1] < 10  # the unary code, at 134 bits, is left outside
    assert "β = 0 (Huffman)" in [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("samples", [1, 4])
def test_the_coarsest_maps_can_be_drawn(samples):
    ax = plot.plot_map(pc.map_plane([58, 12, 11, 10, 9], max_samples=samples), Figure().subplots())
    assert "grid of 1 cell per side" in ax.get_title()


def test_without_matplotlib_the_message_says_how_to_get_it(tmp_path):
    program = (
        "import sys; sys.modules['matplotlib'] = None; from prefixcode.cli import main; main()"
    )
    arguments = ["tree", "--weights", "1,2", "-o", tmp_path / "a.png"]
    result = subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True
    )
    assert result.stderr.startswith("Error: pictures need matplotlib: run pip install")


def test_the_papers_examples_run(tmp_path):
    script = Path(__file__).parents[2] / "examples/paper.py"
    output = subprocess.check_output(
        [sys.executable, "-X", "utf8", script, tmp_path], encoding="utf-8"
    )
    assert "[2 2 2 3 3]  lg(32/19) with probability 8/19" in output
    assert output.index("[1, 2, 3, 4, 4] at") < output.index("[1, 3, 3, 3, 3] at")
    assert len(list(tmp_path.glob("*.png"))) == 5
