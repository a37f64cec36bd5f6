"""prefixcode compress and prefixcode decompress."""

import os
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest
from seeded import skewed
from systems import COMMAND, limited, needs, on_a_terminal, posix_only

import prefixcode as pc

DATA = b"abracadabra" * 1000


def files_in(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def test_files_are_kept_and_never_replaced_unasked(cli):
    Path("a").write_bytes(DATA)
    Path("a").chmod(0o600)
    Path("b").write_bytes(b"")
    assert "missing: No such file" in cli.error("compress", "a", "missing", "b")
    assert files_in() == ["a", "a.pfx", "b", "b.pfx"]
    assert Path("a.pfx").stat().st_mode == Path("a").stat().st_mode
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


@posix_only("such signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_interrupt_leaves_no_output(name, tmp_path):
    stop = signal.Signals[name]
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


@posix_only("resource limits")
def test_a_full_disk_leaves_no_output(tmp_path):
    result = subprocess.run(
        [*COMMAND, "compress", "-o", "out"],
        input=DATA * 100,
        cwd=tmp_path,
        capture_output=True,
        preexec_fn=limited(FSIZE=100_000),
    )
    assert (result.stderr, files_in(tmp_path)) == (b"Error: out: File too large\n", [])


@posix_only("pseudo-terminals")
def test_a_terminal_gets_a_progress_bar_but_no_compressed_data(tmp_path):
    path = tmp_path / "[red]"
    path.write_bytes(DATA)
    assert b"[red]" in on_a_terminal([*COMMAND, "compress", path], "stderr")
    _, writer = os.openpty()
    result = subprocess.run(
        [*COMMAND, "compress", "-c", path], stdout=writer, stderr=subprocess.PIPE
    )
    assert b"not written to a terminal" in result.stderr


@pytest.fixture(params=["prefixcode", pytest.param("gzip", marks=needs("gzip"))])
def tool(request, cli):
    """Our command or gzip, as a function from arguments to exit status, and its suffix."""
    if request.param == "gzip":
        return lambda *words: subprocess.run(["gzip", "-k", *words], timeout=30).returncode, ".gz"
    return lambda *words: cli.result("compress", *words).exit_code, ".pfx"


@posix_only("owners and modes")
def test_like_gzip_owner_mode_and_time_carry_over_but_no_set_id_bit(tool):
    run, suffix = tool
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    Path("a").write_bytes(DATA)
    os.chown("a", *owner)
    Path("a").chmod(0o750)
    os.utime("a", (10**9, 10**9))
    assert run("a") == 0
    Path("a" + suffix).chmod(0o6750)
    if run("-df", "a" + suffix) == 0:  # gzip refuses such a file
        assert Path("a").read_bytes() == DATA
    status = Path("a").stat(), Path("a" + suffix).stat()
    assert {(s.st_uid, s.st_gid, s.st_mtime) for s in status} == {(*owner, 10**9)}
    assert stat.S_IMODE(status[0].st_mode) == 0o750


@pytest.mark.parametrize("obstacle", ["victim", "nowhere", "a", "/dev/null", None])
@posix_only("named pipes among files")
def test_like_gzip_a_link_or_a_pipe_in_the_way_is_replaced_only_by_force(tool, obstacle):
    run, suffix = tool
    Path("a").write_bytes(DATA)
    Path("victim").write_text("mine")
    out = Path("a" + suffix)
    out.symlink_to(obstacle) if obstacle else os.mkfifo(out)
    assert run("a") != 0
    assert run("-f", "a") == 0
    assert stat.S_ISREG(out.lstat().st_mode)
    assert (Path("victim").read_text(), files_in()) == ("mine", ["a", out.name, "victim"])


def test_like_gzip_testing_trailing_bytes_and_a_second_compression(tool):
    run, suffix = tool
    Path("a").write_bytes(DATA)
    assert (run("a"), run("a" + suffix), run("-t", "a" + suffix)) == (0, 0, 0)
    assert files_in() == ["a", "a" + suffix]
    assert run("-f", "a" + suffix) == 0
    assert Path("a" + suffix * 2).exists()
    blob = Path("a" + suffix).read_bytes()
    Path("b" + suffix).write_bytes(blob[:-1])
    Path("c" + suffix).write_bytes(blob + b"\n\n")
    assert [run(flag, name + suffix) for flag in ("-t", "-d") for name in "bc"] == [1, 2, 1, 2]
    assert (Path("b").exists(), Path("c").read_bytes()) == (False, DATA)


def test_verbose_and_testing_any_kind_of_data(cli):
    Path("a").write_bytes(DATA)
    saved = f"{1 - len(pc.compress(DATA)) / len(DATA):.1%} saved"
    assert cli.result("compress", "-v", "a").stderr == f"a: {saved}, created a.pfx\n"
    assert cli.result("decompress", "-vc", "a.pfx").stderr == f"a.pfx: {saved}\n"
    assert cli.result("decompress", "-tv", stdin=pc.compress([1, "a"])).stderr == "-: OK\n"


@pytest.mark.skipif(sys.platform != "linux", reason="-I is GNU tar's")
def test_tar_can_use_the_command(cli):
    Path("a").write_bytes(DATA)
    tar = ["tar", "-I", f"{sys.executable} -m prefixcode compress"]
    subprocess.run([*tar, "-cf", "a.tar.pfx", "a"], check=True)
    assert subprocess.check_output([*tar, "-xOf", "a.tar.pfx"]) == DATA


def test_the_options_reach_the_coder(cli):
    data = skewed(5000)
    blob = cli.result("compress", "--objective", "campbell:3", stdin=data).stdout_bytes
    assert blob == pc.compress(data, "campbell:3") != pc.compress(data)
    assert cli.result("decompress", "--max-size", 5000, stdin=blob).stdout_bytes == data
    assert "more than the limit" in cli.error("decompress", "--max-size", 4999, stdin=blob)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_blocks_before_the_damage_reach_standard_output(cli, threads):
    data = skewed(2**16) * 70
    for blob, size in ((pc.compress(data)[:-300], 2**22), (pc.compress(data) + b"\n", len(data))):
        Path("a.pfx").write_bytes(blob)
        result = cli.result("decompress", "-c", "-T", threads, "a.pfx")
        assert result.exit_code != 0
        assert result.stdout_bytes == data[:size]


@pytest.mark.parametrize(
    "arguments", ["decompress -c a.pfx", "compress -cf a.pfx", "build a.pfx --count bytes"]
)
@posix_only("resource limits")
def test_a_short_write_to_unbuffered_output_is_an_error(arguments, tmp_path):
    (tmp_path / "a.pfx").write_bytes(pc.compress(skewed(9000)))
    with (tmp_path / "out").open("wb") as out:
        result = subprocess.run(
            [*COMMAND, *arguments.split()],
            cwd=tmp_path,
            stdout=out,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
            preexec_fn=limited(FSIZE=3000),
        )
    assert (result.returncode, result.stderr) == (1, b"Error: File too large\n")


@pytest.mark.skipif(sys.platform != "linux", reason="the name comes from /proc")
def test_the_shells_append_gets_past_a_killed_one(tmp_path):
    path = tmp_path / "log"
    path.write_bytes(pc.compress(b"first") + pc.compress(DATA)[:99])
    with path.open("ab") as log:
        subprocess.run([*COMMAND, "compress"], input=b", last", stdout=log, check=True)
    assert pc.decompress(path.read_bytes()) == b"first, last"


@posix_only("inherited pipes that do not block")
def test_a_pause_in_input_that_does_not_block_is_not_its_end():
    source, sink = os.pipe()
    os.set_blocking(source, False)
    with subprocess.Popen([*COMMAND, "compress"], stdin=source, stdout=subprocess.PIPE) as process:
        with os.fdopen(sink, "wb") as file:
            for _ in range(3):
                file.write(DATA * 50)
                time.sleep(0.05)
        assert pc.decompress(process.stdout.read()) == DATA * 150
    os.close(source)


def test_output_into_the_input_is_refused(tmp_path):
    (path := tmp_path / "a").write_bytes(DATA)
    with path.open("ab") as out:
        result = subprocess.run([*COMMAND, "compress", "-c", path], stdout=out)
    assert (result.returncode, path.read_bytes()) == (1, DATA)


def test_a_new_file_has_the_usual_mode_or_its_sources_attributes(cli):
    Path("a").write_bytes(DATA)
    cli("compress", "-o", "piped", stdin=DATA)
    assert Path("piped").stat().st_mode == Path("a").stat().st_mode
    try:
        os.setxattr("a", "user.tag", b"kept")
    except (AttributeError, OSError):
        pytest.skip("the file system has no extended attributes")
    cli("compress", "a")
    assert os.getxattr("a.pfx", "user.tag") == b"kept"


def test_on_a_drive_that_numbers_no_file_only_the_input_counts_as_the_input(
    cli, tmp_path, monkeypatch
):
    def unnumbered(stat):
        def wrapped(*arguments, **options):
            status = stat(*arguments, **options)
            times = {name: getattr(status, name) for name in ("st_atime_ns", "st_mtime_ns")}
            return os.stat_result((status[0], 0, *status[2:]), times)

        return wrapped

    path, output = tmp_path / "a", tmp_path / "out"
    path.write_bytes(DATA)
    output.write_bytes(b"old")
    with monkeypatch.context() as patch:
        for name in ("stat", "lstat", "fstat"):
            patch.setattr(os, name, unnumbered(getattr(os, name)))
        assert "would replace the input" in cli.error("compress", "-f", path, "-o", path)
        cli("compress", "-f", path, "-o", output)
    assert pc.decompress(output.read_bytes()) == path.read_bytes() == DATA


@pytest.mark.parametrize("own", [".pc", "_z", ".x.pc"])
def test_like_gzip_another_suffix_is_added_skipped_and_tried_first(tool, own):
    run, usual = tool
    Path("a").write_bytes(DATA)
    assert (run("-S", own, "a"), run("--suffix", own, "a" + own), run("a")) == (0, 0, 0)
    assert files_in() == sorted(["a", "a" + own, "a" + usual])
    for suffix in (own, usual):
        Path("a").unlink()
        assert run("-d", "-S", own, "a" + suffix) == 0
        assert Path("a").read_bytes() == DATA
    Path("a" + own).rename(own)
    assert run("-d", "-S", own, own) != 0
    assert 0 not in (run("-S", "", "a"), run("-S", "x/y", "a"))
    assert files_in() == sorted(["a", own, "a" + usual])


def test_with_another_suffix_a_key_file_is_compressed_like_any_other(cli):
    Path("key.pfx").write_bytes(DATA)
    cli("compress", "-S", ".pc", "key.pfx")
    Path("key.pfx").unlink()
    assert "give its --suffix" in cli.error("decompress", "key.pfx.pc")
    cli("decompress", "--suffix", ".pc", "key.pfx.pc")
    assert Path("key.pfx").read_bytes() == DATA
