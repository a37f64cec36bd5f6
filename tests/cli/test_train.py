"""train, and its report."""

import random
from pathlib import Path

import pytest

import prefixcode as pc
from prefixcode.messages.holdout import split

LINES = (Path(__file__).parents[2] / "examples/messages.txt").read_bytes().splitlines()[:200]
QUICK = ("--table-bytes", 400, "--other-sizes", "none")


def write(name, lines):
    Path(name).write_bytes(b"\n".join(lines))
    return name


def test_the_coder_is_that_of_all_the_messages(cli):
    files = write("a", LINES[:150]), write("b", LINES[150:])
    cli("train", *files, *QUICK, "--objective", "minimax", "--max-length", 11, "-o", "c.json")
    assert pc.load("c.json") == pc.train(LINES, "minimax", table_bytes=400, max_length=11)


def test_the_figures_are_those_of_unseen_messages(cli):
    report = cli.json("train", write("a", LINES), *QUICK, "--packet", 22, "-o", "c.json")["report"]
    (training,), (held,), _ = split([LINES], 2**20, True)
    sizes = sorted(map(len, pc.train(training, table_bytes=400).encode_many(held)))
    coded = report["held_out"]["coded"]
    assert len(held) == len(set(LINES)) // 5
    assert (coded["mean"], coded["most"]) == (sum(sizes) / len(sizes), sizes[-1])
    assert 0 < coded["fits"] == sum(size <= 22 for size in sizes) / len(sizes) < 1
    worst = max(len(pc.load("c.json").encode(bytes([byte]) * 8)) for byte in range(256))
    assert report["worst_bits_per_byte"] == worst


@pytest.mark.parametrize("most", [2**20, 999])
def test_the_split_ignores_order_and_keeps_copies_together(most):
    sources = [LINES * 2, LINES[:60]]
    parts = split(sources, most, True)
    assert parts == split([random.Random(1).sample(s, len(s)) for s in sources], most, True)
    assert set().union(*parts.training).isdisjoint(set().union(*parts.held))
    assert parts.is_thinned == (most == 999)
    assert sum(len(message) for source in parts.training for message in source) < 1.2 * most


def test_several_files_and_sizes_fit_80_columns(cli):
    files = write("a" * 70, LINES), write("tiny", [b"x y z"])
    options = ("--table-bytes", 400, "--other-sizes", 352, "--packet", 20, "--combine", "equal")
    text = cli("train", *files, *options)
    assert max(map(len, text.splitlines())) <= 80
    assert all(part in text for part in ("tiny", "* 400", "352", "by equal", "no checksum"))


def test_a_tiny_sample_promises_nothing(cli):
    assert "too few" in cli("train", "-", stdin="on\noff\n" * 9)


def test_the_output_is_checked_first_and_never_half_written(cli):
    write("c.json", [b"kept"])
    assert "already exists" in cli.error("train", "missing", "-o", "c.json")
    assert "would replace" in cli.error("train", "c.json", "-o", "c.json", "--force")
    assert "no messages" in cli.error("train", "-", "-o", "c.json", "--force", stdin="")
    assert [path.read_text() for path in Path().iterdir()] == ["kept"]
