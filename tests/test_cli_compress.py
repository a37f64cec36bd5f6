"""prefixcode compress and prefixcode decompress."""

import os
import pty
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import prefixcode as pc

COMMAND = [sys.executable, "-m", "prefixcode"]
DATA = b"abracadabra" * 1000


def files_in(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def test_files_are_kept_and_never_replaced_unasked(cli):
    Path("a").write_bytes(DATA)
    Path("a").chmod(0o600)
    Path("b").write_bytes(b"")
    assert "missing: No such file" in cli.error("compress", "a", "missing", "b")
    assert files_in() == ["a", "a.pfx", "b", "b.pfx"]
    assert Path("a.pfx").stat().st_mode & 0o777 == 0o600
    assert "a already exists; use --force" in cli.error("decompress", "a.pfx")
    assert "would replace the input" in cli.error("compress", "a", "-o", "a", "-f")
    assert "does not end in .pfx" in cli.error("decompress", "a")
    Path("a").write_bytes(b"changed")
    cli("decompress", "-f", "a.pfx", "b.pfx")
    assert Path("a").read_bytes() == DATA


def test_pipes_and_concatenation(cli):
    Path("a").write_bytes(DATA)
    blob = cli.result(
        "compress", "-c", "a", "-", "--objective", "minimax", stdin=b"end"
    ).stdout_bytes
    assert (
        cli.result("decompress", stdin=blob + pc.compress("я")).stdout_bytes
        == DATA + "endя".encode()
    )
    assert "only prefixcode.decompress()" in cli.error("decompress", stdin=pc.compress([1]))


def test_a_codebook(cli):
    cli("build", "-", "--count", "bytes", "-o", "code.json", stdin=DATA)
    cli("compress", "--code", "code.json", "-o", "out", stdin=DATA)
    assert pc.decompress(Path("out").read_bytes()) == DATA
    assert "122 at position 2" in cli.error(
        "compress", "--code", "code.json", "-o", "bad", stdin=b"abz"
    )
    assert not Path("bad").exists()


def test_damage_leaves_no_output(cli):
    Path("a.pfx").write_bytes(pc.compress(DATA)[:-1])
    assert "a.pfx: the data is cut off" in cli.error("decompress", "a.pfx")
    assert files_in() == ["a.pfx"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt_leaves_no_output(stop, tmp_path):
    with subprocess.Popen(
        [*COMMAND, "compress", "-o", tmp_path / "out"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
    ) as process:
        process.stdin.write(DATA * 1000)  # returns once the command is at work
        process.send_signal(stop)
        time.sleep(0.1)
        assert b"Traceback" not in process.communicate()[1]
    assert (process.returncode, files_in(tmp_path)) == (128 + stop, [])


def test_a_full_disk_leaves_no_output(tmp_path):
    result = subprocess.run(
        [*COMMAND, "compress", "-o", "out"],
        input=DATA * 100,
        cwd=tmp_path,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert (result.stderr, files_in(tmp_path)) == (b"Error: out: File too large\n", [])


def test_a_terminal_gets_a_progress_bar_but_no_compressed_data(tmp_path):
    path = tmp_path / "[red]"
    path.write_bytes(DATA)
    reader, writer = pty.openpty()
    subprocess.run([*COMMAND, "compress", path], stderr=writer, check=True)
    assert b"[red]" in os.read(reader, 4096)
    result = subprocess.run(
        [*COMMAND, "compress", "-c", path], stdout=writer, stderr=subprocess.PIPE
    )
    assert b"not written to a terminal" in result.stderr
