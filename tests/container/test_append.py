"""Appending keeps what was there."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from seeded import skewed
from systems import posix_only
from written_files import LARGE, run, stored

import prefixcode as pc

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def append(data, path="f"):
    with pc.open(path, "ab") as file:
        file.write(data)


def test_a_killed_writer_costs_nothing_and_its_draft_is_cleared():
    append(b"first")
    run("""
        files = [pc.open("f", mode, threads=1) for mode in ("ab", "wb")]
        for file in files:
            file.write(LARGE)
        os.kill(os.getpid(), 9)
    """)
    append(b", last")
    assert stored() == b"first, last"
    pc.open("f", "wb").close()
    assert [path.name for path in Path().iterdir()] == ["f"]


def test_an_append_that_was_cut_anywhere_is_moved_aside(caplog):
    first = pc.compress(b"first")
    second = pc.compress(pc.compress(b"a stream in a stream"))
    for tail in [b"\n", bytes(99), *(second[:size] for size in range(1, len(second)))]:
        Path("f").write_bytes(first + tail)
        append(b", last")
        (aside,) = Path().glob("f.*.cut")
        assert (stored(), aside.read_bytes()) == (b"first, last", tail)
        assert str(aside) in caplog.messages[-1]
        aside.unlink()


def test_appending_to_many_streams_to_other_data_and_to_a_newer_format(caplog):
    many = pc.compress(b"a") * 300
    for before in (many, many + many[:30]):
        Path("f").write_bytes(before)
        append(b"!")
        assert stored() == b"a" * 300 + b"!"
    for before in (b"other", many + b"--mine--", many + b"\x89PFX\x63 and so on"):
        Path("f").write_bytes(before)
        append(b"!")
        assert Path("f").read_bytes() == before + pc.compress(b"!")
        assert f"starts at byte {len(before)}" in caplog.messages[-1]


@posix_only("advisory locks")
def test_the_users_own_lock_is_not_in_the_way():
    run("""
        import fcntl
        fcntl.flock(held := open("f", "ab"), fcntl.LOCK_EX); fcntl.lockf(held, fcntl.LOCK_EX)
        pc.open("f", "ab").write(b"mine")
    """)
    assert stored() == b"mine"


def test_overlapping_appenders_keep_each_others_data():
    with pytest.raises(ZeroDivisionError), pc.open("f", "ab", threads=1) as failing:
        failing.write(LARGE)
        with pc.open("f", "ab", threads=1) as slow:
            slow.write(LARGE)
            append(b"quick")
            slow.write(b"slow")
        raise ZeroDivisionError
    assert stored() == b"quick" + LARGE + b"slow"
    parts = [bytes([k]) + skewed(2**21 + 2**20, k) for k in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(append, parts, ["g"] * 8))
    data, size = stored("g"), len(parts[0])
    assert sorted(data[i : i + size] for i in range(0, len(data), size)) == parts


@posix_only("resource limits")
def test_an_append_that_fills_the_disk_is_taken_back():
    append(noise := os.urandom(60_000))
    result = run("""
        import resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        with pc.open("f", "ab") as file:
            file.write(os.urandom(60_000))
    """)
    assert result.stderr.endswith("File too large: 'f'\n")
    assert stored() == noise


@pytest.mark.parametrize("before", [None, b"old"])
def test_an_append_that_cannot_be_synced_is_taken_back(before, monkeypatch):
    if before:
        append(before)
    monkeypatch.setattr(os, "fsync", lambda _: Path("no such file").stat())
    with pytest.raises(OSError):
        append(b"new")
    assert [stored(path) for path in Path().iterdir()] == [before] * bool(before)


def test_processes_take_turns():
    program = """
        for k in range(40):
            with pc.open("f", "ab") as file:
                file.write(b"%d," % k + os.urandom(20_000).hex().encode() + b"\\n")
    """
    with ThreadPoolExecutor(3) as pool:
        assert [result.stderr for result in pool.map(run, [program] * 3)] == [""] * 3
    numbers = [int(line.split(b",")[0]) for line in stored().splitlines()]
    assert sorted(numbers) == sorted([*range(40)] * 3)
