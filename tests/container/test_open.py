"""`open` beside `gzip.open`: what was written is on disk, or the user was told."""

import gc
import gzip
import io
import os
import pickle
import stat
import subprocess
import sys
import textwrap
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from samples import skewed

import prefixcode as pc
from prefixcode.container.blocks import BLOCK_SYMBOLS

LARGE = skewed(2**16) * 100  # three blocks and a bit
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(program):
    start = "import atexit, io, os, sys, threading, prefixcode as pc\nLARGE = b'abc' * 2**21\n"
    command = [sys.executable, "-c", start + textwrap.dedent(program)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def stored(path="f"):
    return pc.decompress(Path(path).read_bytes())


@pytest.mark.parametrize("module", [pc, gzip])
@pytest.mark.parametrize("mode", ["wb", "xb", "ab"])
def test_a_writer_that_is_dropped_finishes(module, mode):
    pickle.dump([1], module.open("f", mode))
    with module.open("f") as file:
        assert pickle.load(file) == [1]


@pytest.mark.parametrize("mode", ["wb", "wt", "at"])
@pytest.mark.parametrize("is_path", [True, False])
def test_a_writer_in_a_cycle_finishes(mode, is_path):
    cycle = [pc.open("f" if is_path else Path("f").open("wb"), mode, threads=2)]  # noqa: SIM115
    cycle[0].write(LARGE if "b" in mode else "text")
    cycle.append(cycle)
    del cycle
    gc.collect()
    assert stored() == (LARGE if "b" in mode else b"text")


def test_open_writers_finish_at_exit():
    result = run("""
        def late():
            early.write(b"late")
            sys.never_closed = pc.open("opened late", "wb")
            sys.never_closed.write(LARGE)
        atexit.register(late)
        early = pc.open("early", "wb"); early.write(LARGE)
        text = pc.open("text", "at"); text.write("words")
        wrapped = io.TextIOWrapper(pc.open("wrapped", "wb")); wrapped.write("words")
        borrowed = pc.open(open("borrowed", "wb"), "wb"); borrowed.write(b"words")
        def hold(file):
            threading.Event().wait()
        held = pc.open("held", "wt"); held.write("words")
        threading.Thread(target=hold.__call__, args=[held], daemon=True).start()
        sys.__dict__["wrapped"] = globals().pop("wrapped")
        sys.exit(3)
    """)
    assert (result.returncode, result.stderr) == (3, "")
    large = b"abc" * 2**21
    assert {path.name: stored(path) for path in Path().iterdir()} == {
        "early": large + b"late",
        "opened late": large,
        **dict.fromkeys(["text", "wrapped", "borrowed", "held"], b"words"),
    }


def test_a_finalizer_can_still_write_at_exit():
    run("""
        import zipfile
        archive = zipfile.ZipFile(pc.open("f", "wb"), "w")
        archive.writestr("its index", "comes last")
    """)
    assert zipfile.ZipFile(io.BytesIO(stored())).read("its index") == b"comes last"


@pytest.mark.parametrize(
    "start",
    [
        "atexit.register(work)",
        "pc.compress(LARGE, threads=2); atexit.register(work)",
        "threading.Thread(target=lambda: (threading.main_thread().join(), work())).start()",
    ],
)
def test_threads_are_not_needed_while_python_shuts_down(start):
    result = run(f"""
        def work():
            assert pc.decompress(pc.compress(LARGE, threads=2), threads=2) == LARGE
            sys.file = pc.open("f", "wb", threads=2)
            sys.file.write(LARGE)
        {start}
    """)
    assert (result.stderr, stored()) == ("", b"abc" * 2**21)


@pytest.mark.parametrize("end", ["del file", "pass"], ids=["collected", "at exit"])
def test_a_failure_with_nobody_to_catch_it_is_printed(end):
    result = run(f"file = pc.open('f', 'xb'); open('f', 'w').write('theirs'); {end}")
    assert "File exists" in result.stderr
    assert [path.read_text() for path in Path().iterdir()] == ["theirs"]


def test_a_forked_child_leaves_its_parents_files_alone():
    result = run("""
        files = [pc.open(mode, mode, threads=2) for mode in ("wb", "xb", "ab")]
        with pc.open("wt", "wt") as text:
            for file in files:
                file.write(LARGE)
            text.write("words")
            if os.fork() == 0:
                files[0].close()
                for file, data in (files[1], b"!"), (text, "!"):
                    try:
                        file.write(data)
                    except pc.PrefixCodeError as error:
                        print(error, file=sys.stderr)
                sys.exit()
            os.wait()
            assert not any(name[0] != "." for name in os.listdir())
    """)
    assert result.returncode == 0
    assert result.stderr.count("only by the process that opened it\n") == 2
    assert [stored(mode) for mode in ("wb", "xb", "ab", "wt")] == [b"abc" * 2**21] * 3 + [b"words"]


@pytest.mark.parametrize("mode", ["wb", "wt", "ab"])
def test_an_exception_leaves_the_old_file(mode):
    Path("f").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), pc.open("f", mode, threads=1) as file:
        file.write(("x" if "t" in mode else b"x") * (BLOCK_SYMBOLS + 1))
        raise KeyboardInterrupt
    assert [(file.name, file.read_bytes()) for file in Path().iterdir()] == [("f", b"old")]


def test_bad_arguments_leave_no_file():
    with pytest.raises(LookupError):
        pc.open("f", "wt", encoding="no such")
    for arguments in ((None,), (7, "wb"), (io.StringIO("text"),)):
        with pytest.raises(pc.PrefixCodeError, match=r"a path or a file|binary mode"):
            pc.open(*arguments).read()
    with pytest.raises(IsADirectoryError):
        pc.open("f/", "wb")
    assert not list(Path().iterdir())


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


def test_the_users_own_lock_is_not_in_the_way():
    run("""
        import fcntl
        fcntl.flock(held := open("f", "ab"), fcntl.LOCK_EX); fcntl.lockf(held, fcntl.LOCK_EX)
        pc.open("f", "ab").write(b"mine")
    """)
    assert stored() == b"mine"


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("end", [GeneratorExit(), SystemExit(), SystemExit(0), SystemExit(143)])
def test_a_clean_end_of_a_with_block_keeps_the_file(mode, end):
    with pytest.raises(type(end)), pc.open("f", mode):
        raise end
    assert Path("f").exists() == (end.args != (143,))


def test_an_interrupted_writer_says_that_nothing_is_saved(monkeypatch, caplog):
    file = pc.open("f", "wb", threads=1)
    monkeypatch.setattr("prefixcode.container.models.encode_block", lambda *_: sys.exit(130))
    with pytest.raises(SystemExit):
        file.write(LARGE)
    assert "nothing is saved to 'f'" in caplog.text


def test_a_stuck_daemon_thread_does_not_hold_up_the_exit():
    result = run("""
        source, sink = os.pipe()
        file = pc.open(open(sink, "wb", 0), "wb", threads=1)
        threading.Thread(target=file.write, args=[LARGE], daemon=True).start()
        os.read(source, 99); os.read(source, 99)
    """)
    assert (result.returncode, "still writing" in result.stderr) == (0, True)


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


@pytest.mark.parametrize("module", [pc, gzip])
def test_only_one_exclusive_open_succeeds(module):
    with module.open("f", "xb"), pytest.raises(FileExistsError):
        module.open("f", "xb")
    Path("link").symlink_to("nowhere")
    for name in ("f", "link"):
        with pytest.raises(FileExistsError):
            module.open(name, "xb")


def test_of_two_replacements_the_later_wins_whole():
    with pc.open("f", "wb") as later, pc.open("f", "wb") as earlier:
        later.write(b"later")
        earlier.write(LARGE)
    assert [stored(path) for path in Path().iterdir()] == [b"later"]


@pytest.mark.parametrize("mode", ["wb", "xb", "ab"])
def test_the_data_is_synced_and_then_its_name(mode, monkeypatch):
    synced = []

    def fsync(descriptor):
        status = os.fstat(descriptor)
        is_whole = "folder" if stat.S_ISDIR(status.st_mode) else status.st_size == 36
        synced.append((is_whole, Path("f").exists()))

    monkeypatch.setattr(os, "fsync", fsync)
    pc.open("f", mode).close()
    assert synced == [(True, mode == "ab"), ("folder", True)]


@pytest.mark.parametrize(
    "replace", [lambda: pc.open("f", "wb").close(), lambda: pc.save(pc.build([1]), b"f")]
)
def test_a_replaced_file_keeps_its_owner_and_mode_but_no_set_id_bit(replace):
    Path("f").touch()
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown("f", *owner)
    Path("f").chmod(0o6750)
    replace()
    status = Path("f").stat()
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (*owner, 0o750)
    assert status.st_size > 0


@as_root
def test_a_group_that_cannot_be_kept_gives_ours_no_rights(monkeypatch):
    Path("f").touch()
    Path("f").chmod(0o664)
    os.chown("f", 0, 5678)
    monkeypatch.setattr(os, "fchown", lambda *_: os.close(-1))
    pc.open("f", "wb").close()
    assert stat.S_IMODE(Path("f").stat().st_mode) == 0o644


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-16-be"])
def test_text_is_as_with_gzip_and_appending_adds_no_second_mark(encoding):
    places = []
    for module in (gzip, pc):
        with module.open("f", "wt", encoding=encoding) as file:
            file.write("één\n")
            middle = file.tell()
            file.write("two\n")
        with module.open("f", "rt", encoding=encoding) as file:
            places.append((middle, file.readline(), file.tell(), file.read(), file.name))
    assert places[0] == places[1]
    pc.open("g", "wb").close()
    for line in ("één\n", "two\n"):
        with pc.open("g", "at", encoding=encoding) as file:
            file.write(line)
    with io.TextIOWrapper(pc.open("h", "wb"), encoding) as file:
        file.write("één\ntwo\n")
    assert stored("f") == stored("g") == stored("h") == "één\ntwo\n".encode(encoding)


@pytest.mark.parametrize("path", ["f", b"\xff", Path("f")])
def test_name_and_mode(path):
    for mode, shown in (("x", "wb"), ("ab", "wb"), ("r", "rb"), ("wt", "wt"), ("rt", "rt")):
        with pc.open(path, mode) as file:
            assert (file.name, file.mode) == (os.fspath(path), shown)
    with gzip.open(path, "wb") as file:
        assert file.name == os.fspath(path)


def test_seeking():
    with pc.open(io.BytesIO(pc.compress(data := skewed(50_000)))) as file:
        assert (file.seek(-5, io.SEEK_END), file.read()) == (49_995, data[-5:])
        assert (file.seek(7), file.read(3), file.tell()) == (7, data[7:10], 10)
    with pc.open("f", "wb") as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr("it sees that a writer cannot seek", data)
    assert zipfile.ZipFile(pc.open("f")).testzip() is None


@pytest.mark.parametrize("size", [5, 2 * BLOCK_SYMBOLS])
def test_a_flush_reaches_the_other_end_of_a_pipe(size):
    source, sink = map(os.fdopen, os.pipe(), ("rb", "wb"))
    with source, ThreadPoolExecutor(1) as pool, sink, pc.open(sink, "wt", threads=2) as writer:
        received = pool.submit(pc.open(source, threads=2).read, size)
        print("x" * size, end="", file=writer, flush=True)
        assert received.result(timeout=30) == b"x" * size


class Reluctant(io.RawIOBase):
    """Takes and gives a few bytes at a time."""

    def __init__(self, data=b""):
        self.data = io.BytesIO(data)

    def write(self, data):
        return self.data.write(data[:7])

    def read(self, size):
        return self.data.read(min(size, 7))


def test_short_writes_and_reads():
    with pc.open(file := Reluctant(), "wb") as writer:
        writer.write(data := skewed(5000))
    assert file.data.getvalue() == pc.compress(data)
    assert pc.open(Reluctant(pc.compress(data))).read() == data


def test_a_pipe_that_does_not_block():
    source, sink = map(os.fdopen, os.pipe(), ("rb", "wb"), (0, 0))
    os.set_blocking(sink.fileno(), False)
    with source, ThreadPoolExecutor(1) as pool:
        received = pool.submit(source.readall)
        with sink, pc.open(sink, "wb") as writer:
            writer.write(LARGE)
        assert pc.decompress(received.result()) == LARGE
    source, sink = map(os.fdopen, os.pipe(), ("rb", "wb"), (0, 0))
    os.set_blocking(source.fileno(), False)
    with source, sink, pytest.raises(BlockingIOError):
        sink.write(pc.compress(b"and more to come"))
        pc.open(source).read()


@pytest.mark.parametrize("threads", [1, 2, 8])
def test_every_block_before_a_fault_is_passed_on(threads):
    blob = pc.compress(LARGE)
    flipped = blob[:-100] + bytes([blob[-100] ^ 1]) + blob[-99:]
    for damaged, options, intact in (
        (blob[:-100], {}, 3 * BLOCK_SYMBOLS),
        (flipped, {}, 3 * BLOCK_SYMBOLS),
        (blob + b"\n", {}, len(LARGE)),
        (blob, {"max_size": len(LARGE) - 1}, 3 * BLOCK_SYMBOLS),
    ):
        file, pieces = pc.open(io.BytesIO(damaged), threads=threads, **options), []
        for _ in range(2):  # a second read must not look like a clean end
            with pytest.raises(pc.PrefixCodeError):
                pieces.extend(iter(lambda file=file: file.read1(2**20), b""))
        assert b"".join(pieces) == LARGE[:intact]
