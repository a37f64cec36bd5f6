"""What was written is on disk, or the user was told, however the writer ends."""

import gc
import gzip
import io
import os
import pickle
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from systems import posix_only
from written_files import LARGE, run, stored

import prefixcode as pc
from prefixcode.container.blocks import BLOCK_SYMBOLS

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


# In some releases from Python 3.12 on, a dropped GzipFile waits for the cycle collector.
@pytest.mark.parametrize("module", [pc, gzip] if sys.version_info < (3, 12) else [pc])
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


@posix_only("fork")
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
    assert result.stderr.count("only by the process that opened it") == 2
    assert [stored(mode) for mode in ("wb", "xb", "ab", "wt")] == [b"abc" * 2**21] * 3 + [b"words"]


@pytest.mark.parametrize("mode", ["wb", "wt", "ab"])
def test_an_exception_leaves_the_old_file(mode):
    Path("f").write_bytes(old := pc.compress(b"old"))
    with pytest.raises(KeyboardInterrupt), pc.open("f", mode, threads=1) as file:
        file.write(("x" if "t" in mode else b"x") * (BLOCK_SYMBOLS + 1))
        raise KeyboardInterrupt
    assert [(file.name, file.read_bytes()) for file in Path().iterdir()] == [("f", old)]


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("end", [GeneratorExit(), SystemExit(), SystemExit(0), SystemExit(143)])
def test_a_clean_end_of_a_with_block_keeps_the_file(mode, end):
    with pytest.raises(type(end)), pc.open("f", mode):
        raise end
    assert Path("f").exists() == (end.args != (143,))


def test_an_interrupted_writer_says_that_nothing_is_saved(monkeypatch, caplog):
    file = pc.open("f", "wb", threads=1)
    monkeypatch.setattr("prefixcode._core.encode_block", lambda *_: sys.exit(130))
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


@pytest.mark.parametrize("size", [5, 2 * BLOCK_SYMBOLS])
def test_a_flush_reaches_the_other_end_of_a_pipe(size):
    source, sink = map(os.fdopen, os.pipe(), ("rb", "wb"))
    with source, ThreadPoolExecutor(1) as pool, sink, pc.open(sink, "wt", threads=2) as writer:
        received = pool.submit(pc.open(source, threads=2).read, size)
        print("x" * size, end="", file=writer, flush=True)
        assert received.result(timeout=30) == b"x" * size
