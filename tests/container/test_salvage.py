"""decompress --salvage gives what is intact, and nothing else."""

import io
import random
import re
from itertools import accumulate
from pathlib import Path

import numpy as np
import pytest
from seeded import flushed, forged, readings, records_of, skewed

import prefixcode as pc
from prefixcode.container import scanner
from prefixcode.container.records import DATA, INDEX, MARK, Header, Kind
from prefixcode.container.salvage import Loss, salvaged_pieces

CODE = pc.build([1] * 256)  # which makes streams of version 1
LINES = [f"{number} {line}\n".encode() for number, line in enumerate(readings(400))]
NOISE = random.Random(0).randbytes(3000)


class Pipe:
    """Cannot seek, and gives little at a time."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, size):
        return self.data.read(min(size, 4096))


def salvaged(blob):
    found = list(salvaged_pieces(Pipe(blob), None))
    pieces = [bytes(piece) for piece in found if not isinstance(piece, Loss)]
    return pieces, [loss for loss in found if isinstance(loss, Loss)]


def overwritten(blob, start, new):
    return blob[:start] + new + blob[start + len(new) :]


def blocks_in(blob):
    """Where each block's record lies."""
    return [
        range(r.offset, r.offset + 13 + len(r.unchecked_payload) + len(r.checksum))
        for r in records_of(blob)
        if r.tag == DATA
    ]


@pytest.mark.parametrize("code", [None, CODE], ids=["version 3", "version 1"])
def test_a_flip_in_any_byte_costs_at_most_its_block(code):
    inner = pc.compress(b"inner")
    pieces = [b"first\n", inner, b"one\n", b"two\n", "я\n".encode(), b"last\n"]
    log = pc.compress(pieces[0], code=code) + flushed(pieces[1:4], code=code)
    log += pc.compress("я\n") + pc.compress(pieces[5])
    assert inner in log and salvaged(log) == (pieces, [])
    spans = blocks_in(log)
    for i, byte in enumerate(log):
        found, (loss,) = salvaged(overwritten(log, i, bytes([byte ^ 1 << i % 8])))
        assert found == [piece for piece, span in zip(pieces, spans, strict=True) if i not in span]
        assert loss.start <= i < loss.end and loss[2:] == ("damage", None)


def test_the_streams_after_a_cut_anywhere_come_back():
    first, rest = pc.compress(LINES[0]), b"".join(map(pc.compress, LINES[1:4]))
    whole = blocks_in(first)[0].stop
    for size in range(1, len(first)):
        found, losses = salvaged(first[:size] + rest)
        assert (found, [loss.end for loss in losses]) == (LINES[size < whole : 4], [size])
    assert salvaged(pc.compress(NOISE)[:1000] + rest)[0] == LINES[1:4]


@pytest.mark.parametrize(("before", "after"), [(b"", b""), (NOISE, b""), (b"", NOISE)], ids=len)
def test_a_stored_file_is_not_taken_for_the_files_own_streams(before, after):
    inner = pc.compress(NOISE[:900])
    outer = pc.compress(before + inner + after)
    start = outer.index(inner)
    for size in range(start + len(inner) - 30, start + len(inner) + 4):
        assert salvaged(outer[:size])[0] == []
    log = overwritten(outer, 0, bytes(20)) + pc.compress(b"last")
    assert salvaged(log) == ([b"last"], [Loss(0, len(outer), "damage", start)])


@pytest.mark.parametrize("fill", [bytes(512), NOISE[:512]], ids=["zeros", "noise"])
@pytest.mark.parametrize("is_one_stream", [False, True])
def test_bad_sectors_cost_only_the_blocks_in_them(fill, is_one_stream):
    log = damaged = flushed(LINES) if is_one_stream else b"".join(map(pc.compress, LINES))
    starts = [0, 8192, 16384]
    for start in starts:
        damaged = overwritten(damaged, start, fill)
    found, losses = salvaged(damaged)
    assert found == [
        line
        for line, span in zip(LINES, blocks_in(log), strict=True)
        if all(span.stop <= start or start + 512 <= span.start for start in starts)
    ]
    assert len(losses) == 3


def test_between_two_bad_sectors_a_log_of_noise_comes_back_unless_it_is_a_stored_file():
    draw = random.Random(1).randbytes
    parts = [draw(2**16) for _ in range(40)]
    log = b"".join(map(pc.compress, parts))
    damaged = overwritten(overwritten(log, 0, bytes(512)), 300_000, draw(512))
    assert salvaged(damaged)[0] == parts[1:4] + parts[5:]
    assert salvaged(overwritten(pc.compress(log), 0, bytes(512)))[0] == [log[2**21 :]]


def test_whole_blocks_after_a_lost_head_or_a_missing_block():
    data = skewed(2**16) * 96
    blob = pc.compress(data)
    span = blocks_in(blob)[1]
    zeroed = overwritten(blob, span.start, bytes(4096))
    for damaged, end in ((zeroed, span.stop), (blob[: span.start] + blob[span.stop :], span.start)):
        assert salvaged(damaged) == ([data[: 2**21], data[2**22 :]], [Loss(span.start, end)])


def test_damage_to_a_mark_or_the_index_costs_no_data():
    blob = flushed(LINES[:70])
    for record in (r for r in records_of(blob) if r.tag in (MARK, INDEX)):
        for start in (record.offset, record.offset + 20):
            found, (loss,) = salvaged(overwritten(blob, start, b"????"))
            assert (found, loss.start) == (LINES[:70], record.offset)


def test_a_block_that_does_not_decode_and_an_end_mark_of_other_blocks_are_losses():
    one, other = pc.compress(b"one"), pc.compress(b"two")
    assert salvaged(one[:-21] + other[-21:]) == ([b"one"], [Loss(len(one) - 21, len(one))])
    assert salvaged(forged(Kind.BYTES, [(DATA, 5, b"?")]) + one) == ([b"one"], [Loss(7, 25)])


def test_forged_heads_cannot_make_the_work_quadratic(monkeypatch):
    header, hashed = Header(Kind.BYTES, 1), []
    start = header.pack() + header.seal(0, DATA, 1, [bytes(2**17)])[0]
    checksum = Header.checksum
    monkeypatch.setattr(scanner, "_FREE_WASTE", 0)
    monkeypatch.setattr(scanner, "_WASTE_PER_BYTE", 8)
    monkeypatch.setattr(
        Header, "checksum", lambda *given: hashed.append(len(given[1][0])) or checksum(*given)
    )
    assert salvaged(start * 2000 + bytes(2**18) + pc.compress(b"last"))[0] == [b"last"]
    assert sum(hashed) < 9 * 2**19


def test_the_command_lists_the_losses_and_keeps_its_input(cli):
    streams = [pc.compress(part) for part in (b"a\n", b"b\n", np.arange(3), b"c\n")]
    ends = list(accumulate(map(len, streams)))
    Path("log.pfx").write_bytes(log := overwritten(b"".join(streams), 24, b"?"))
    assert "--salvage" in cli.error("decompress", "log.pfx")
    result = cli.result("decompress", "--salvage", "log.pfx")
    assert (result.exit_code, Path("log").read_bytes()) == (1, b"b\nc\n")
    lost, left_out = result.stderr.splitlines()
    assert lost == "Warning: log.pfx: lost compressed bytes 0 to 33, at byte 0 of the output"
    assert f"bytes {ends[1]} to {ends[2] - 1}, at byte 2 of the output: they hold an" in left_out
    assert "replace the input" in cli.error("decompress", "--salvage", "log.pfx", "-fo", "log.pfx")
    assert "OK" not in cli.error("decompress", "--salvage", "-tv", "log.pfx")
    assert "limit" in cli.error("decompress", "--salvage", "--max-size", 3, stdin=log)
    assert Path("log.pfx").read_bytes() == log


def test_the_status_is_gzips_and_nothing_salvaged_leaves_no_file(cli):
    blob = pc.compress(b"a")
    for data, status in ((blob, 0), (blob + b"other", 2), (blob + blob[:9], 1), (blob[:-21], 1)):
        result = cli.result("decompress", "--salvage", stdin=data)
        assert (result.exit_code, result.stdout, bool(result.stderr)) == (status, "a", status > 0)
    for data in (b"", b"other", blob[:20]):
        assert "nothing could be" in cli.error("decompress", "--salvage", "-o", "out", stdin=data)
    assert not list(Path().iterdir())


def test_the_advice_gets_a_doubtful_stream(cli):
    log = bytes(99) + pc.compress(NOISE) + bytes(99)
    advice = re.search(r"tail -c \+(\d+)", cli.error("decompress", "--salvage", stdin=log))
    rest = log[int(advice[1]) - 1 :]
    assert cli.result("decompress", "--salvage", stdin=rest).stdout_bytes == NOISE
