"""Appending keeps what was there."""

import logging
import os
import random
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from seeded import skewed
from systems import COMMAND, posix_only
from written_files import LARGE, run, stored

import prefixcode as pc
from prefixcode.support.system import system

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


def test_the_command_in_the_warning_reads_what_was_moved_aside(cli, caplog):
    damaged = bytearray(pc.compress(b"lost") + pc.compress(b"intact"))
    damaged[10] ^= 1  # in the head of the first record
    Path("f").write_bytes(damaged)
    append(b"new")
    aside, command = re.search(r"to (.*), which prefixcode (.*) reads", caplog.text).groups()
    assert (stored(), cli.result(*command.split(), aside).stdout) == (b"new", "intact")


def test_appending_to_many_streams_and_to_large_ones():
    for data in ([b"a"] * 300, [random.Random(0).randbytes(5 * 2**20), b"a"]):
        whole = b"".join(map(pc.compress, data))
        for before in (whole, whole + whole[:30]):
            Path("f").write_bytes(before)
            append(b"!")
            assert stored() == b"".join(data) + b"!"


FIRST = pc.compress(b"first")
REFUSED = {
    "text": (b"other", "it is not prefixcode data"),
    "zeros": (bytes(99), "it is not prefixcode data"),
    "a disk image": (bytes(2**20) + b"other", "it is not prefixcode data"),
    "a stream, then text": (FIRST * 300 + b"--mine--", f"from byte {len(FIRST) * 300} on"),
    "a stream, then an image": (FIRST + bytes(2**20) + b"mine", f"from byte {len(FIRST)} on"),
    "a newer format": (FIRST + b"\x89PFX\x63 and so on", "version 99; upgrade"),
    "a string": (pc.compress("text"), "it holds a string"),
    "an empty string": (pc.compress(""), "it holds a string"),
    "an array": (pc.compress(np.arange(9)), "it holds an array"),
    "tokens, after bytes": (FIRST + pc.compress(["a"]), "it holds a list of tokens"),
    "a flipped bit": (FIRST.replace(b"first", b"girst") + FIRST, "byte 7 fails .* --salvage"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_could_not_be_read_afterwards_is_refused_and_untouched(name):
    before, message = REFUSED[name]
    opened_earlier = pc.open("f", "ab")
    Path("f").write_bytes(before)
    for attempt in (lambda: pc.open("f", "ab"), lambda: pc.open("f", "at"), opened_earlier.close):
        with pytest.raises(pc.PrefixCodeError, match=f"cannot append to f: .*{message}"):
            attempt()
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


def test_a_broken_end_that_cannot_be_moved_is_refused(monkeypatch):
    def refuse(*_):
        raise PermissionError

    Path("f").write_bytes(before := FIRST + FIRST[:30])
    monkeypatch.setattr(os, "truncate", refuse)
    with pytest.raises(pc.PrefixCodeError, match="no permission to move"):
        append(b"!")
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


@pytest.mark.skipif(sys.platform != "linux", reason="the name comes from /proc")
@pytest.mark.parametrize("output", [[], ["-o", "/dev/stdout"]])
def test_the_shells_append_is_refused_too(output):
    Path("f").write_bytes(before := pc.compress("text"))
    with Path("f").open("ab") as log:
        command = [*COMMAND, "compress", *output]
        result = subprocess.run(command, input=b"!", stdout=log, stderr=subprocess.PIPE)
    assert (result.returncode, Path("f").read_bytes()) == (1, before)
    assert b"it holds a string" in result.stderr


@pytest.fixture
def locked_folder():
    import fcntl

    descriptor = os.open(".", os.O_RDONLY)
    fcntl.flock(descriptor, fcntl.LOCK_EX)
    yield descriptor
    os.close(descriptor)


@posix_only("advisory locks")
def test_a_wait_for_the_folder_is_announced(locked_folder, monkeypatch):
    import fcntl

    def unlock(text):
        notes.append((text, Path("f").exists()))
        fcntl.flock(locked_folder, fcntl.LOCK_UN)

    notes = []
    monkeypatch.setattr(system, "_QUIET_WAIT_SECONDS", 0.01)
    monkeypatch.setattr(logging.getLogger("prefixcode"), "warning", lambda _, text: unlock(text))
    append(b"late")
    assert notes == [(f"waiting for another program to unlock {Path.cwd()}, to append to f", False)]
    assert stored() == b"late"


@pytest.mark.skipif(sys.platform != "linux", reason="the lock is found in /proc")
def test_under_flock_on_the_folder_appenders_go_on_and_still_take_turns(locked_folder):
    os.set_inheritable(locked_folder, True)  # as flock(1) hands it to its command
    parts = [bytes([k]) * 9 + skewed(2**21, k) for k in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(append, parts))
    data, size = stored(), len(parts[0])
    assert sorted(data[i : i + size] for i in range(0, len(data), size)) == parts
    assert [path.name for path in Path().iterdir()] == ["f"]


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
