"""What the figures show, and what they refuse."""

import math
import re
import shlex
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from seeded import QUEUED

import prefixcode as pc
from prefixcode import plot
from prefixcode.analysis.regions import squash
from prefixcode.plot.overflow import plot_overflow

LETTERS = Path(__file__).parents[2] / "examples/letters.csv"
FIVE = [58, 12, 11, 10, 9]


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_each_example_in_the_help_of_sweep_is_a_trade_off(cli):
    examples = re.findall(r"^ +prefixcode (sweep .*?)(?: -o .*)?$", cli("sweep", "--help"), re.M)
    assert len(examples) == 2
    for example in examples:
        arguments = [LETTERS if part == LETTERS.name else part for part in shlex.split(example)]
        assert sum(float(code["to"]) > 0 for code in cli.json(*arguments)["codes"]) >= 3
    assert "single dot" in cli.result("sweep", "--weights", "2,1,1", "-o", "dot.svg").stderr


def test_negative_beta_does_not_squeeze_the_trade_off(ax):
    result = pc.sweep(pc.read_weights(LETTERS), "campbell")
    plot.plot_sweep(result, ax)
    useful = [code for code in result["codes"] if code["to"] > 0]
    for measure, (low, high) in (("mean_length", ax.get_xlim()), ("variance", ax.get_ylim())):
        values = [code[measure] for code in useful]
        assert low < min(values) < max(values) < high
        assert max(values) - min(values) > 0.6 * (high - low)
    assert legend(ax) == ["β < 0 (24 outside the picture)"]


def test_labels_have_no_exponents(ax):
    result = pc.sweep(FIVE, "campbell")
    result["codes"][1].update({"from": -3.47e-17, "to": 1234.5})
    plot.plot_sweep(result, ax)
    assert "β = 0 to 1230 (Huffman)" in [text.get_text() for text in ax.texts]


def test_the_map_takes_the_papers_numbers_and_shows_its_asymptotes(ax):
    found = pc.map_plane(FIVE, max_samples=3000)
    plot.plot_map(found, ax, order=[[1, 2, 3, 4, 4], [1, 3, 3, 3, 3], [2, 2, 2, 3, 3]])
    assert legend(ax) == [
        *("1:  1,2,3,4,4", "2:  1,3,3,3,3", "3:  2,2,2,3,3", "4:  4,4,3,2,1", "5:  3,3,2,2,2"),
        "asymptote",
    ]
    assert ax.images[0].get_array()[-1, -1] == 2  # the third region has b = d = ∞
    assert found["regions"][0]["lengths"] == [1, 3, 3, 3, 3]
    (lines,) = (c.get_segments() for c in ax.collections if c.get_label() == "asymptote")
    exact = [math.log2(ratio) for ratio in (12 / 10 / 2, 58 / 12 / 2, 12 / 19, 58 / 23)]
    cell = 1 / found["resolution"]["cells"]
    assert [max(line[0]) for line in lines] == pytest.approx(squash(exact), abs=cell)
    for order, message in (([[1, 1]], "no region does"), ([2, 1], "list of lists")):
        with pytest.raises(pc.PrefixCodeError, match=message):
            plot.plot_map(found, ax, order=order)


def test_overflow_is_drawn_as_the_bound_beside_huffmans(ax):
    result = pc.size_buffer(QUEUED, "poisson", arrival_rate=0.2, channel_rate=1, overflow=1e-9)
    plot_overflow(result, ax)
    assert "upper bound" in ax.get_title()
    assert [label.split(", ")[-1] for label in legend(ax)] == ["44 bits", "51 bits"]
    for line, code in zip(
        ax.get_legend_handles_labels()[0], (result, result["huffman"]), strict=True
    ):
        for size, chance in line.get_xydata():
            assert math.log(chance) == pytest.approx(-code["decay_rate"] * size)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--channel-rate 2.5", "s = "),
        ("--channel-rate 2.5 --overflow 1e-300", "target"),
        ("--channel-rate 3 --overflow 0.5", "best code: no queue ever forms"),
        ("--channel-rate 9 --overflow 1e-9", "the best here: no queue ever forms"),
    ],
)
def test_the_buffer_command_draws(cli, options, expected):
    source = f"--weights {','.join(map(str, QUEUED))} --arrivals periodic --arrival-rate 1"
    cli("buffer", *source.split(), *options.split(), "-o", "overflow.svg")
    assert expected in Path("overflow.svg").read_text("utf-8")


def test_a_code_is_drawn_with_its_own_codewords(ax):
    plot.plot_tree(pc.Code.from_codewords({"a": "1", "$b$": "00"}), ax)
    assert {"a → 1", "$b$ → 00"} <= {text.get_text() for text in ax.texts}


def test_the_commands_json_can_be_drawn(cli):
    for command, draw in (
        ("sweep", plot.plot_sweep),
        ("map", plot.plot_map),
        ("tree", plot.plot_tree),
    ):
        draw(cli.json(command, "--weights", "2,1"), Figure().subplots())


@pytest.mark.parametrize("name", plot.__all__)
def test_wrong_input_gets_our_error(name):
    report = pc.analyze(FIVE, [1, 3, 3, 3, 3])
    hollow = {"line": "nath", "complete": True, "codes": [1], "nodes": [], "regions": None}
    for wrong in (FIVE, {"a": 1}, "text", report, hollow, pc.compare(FIVE)):
        with pytest.raises(pc.PrefixCodeError, match=r"expected .*the result of \w+\(.*, not "):
            getattr(plot, name)(wrong)


def test_a_mix_up_is_named():
    with pytest.raises(pc.PrefixCodeError, match=r"not that of sweep\(\); plot_sweep draws that"):
        plot.plot_map(pc.sweep(FIVE))
    with pytest.raises(pc.PrefixCodeError, match="ax must be one matplotlib Axes"):
        plot.plot_tree(pc.build(FIVE), FIVE)
