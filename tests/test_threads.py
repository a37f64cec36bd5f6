"""Threads may share what is immutable, and Python may exit while they are at work."""

import gc
import subprocess
import sys
import sysconfig
import threading
from collections import UserDict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from written_files import run

import prefixcode as pc
from prefixcode.support.files import collector_paused

CPP = Path(__file__).parents[1] / "cpp"
THREADS = 4


def test_python_exits_while_daemon_threads_are_at_work():
    command = [sys.executable, Path(__file__).with_name("busy_daemons.py")]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stderr) == (0, "")


def test_only_gil_hpp_releases_or_takes_the_gil():
    calls = ("gil_scoped_", "PyGILState_", "PyEval_", "_ALLOW_THREADS")
    sources = {path.name: path.read_text("ascii") for path in CPP.rglob("*.[ch]pp")}
    assert [name for name, text in sources.items() if any(c in text for c in calls)] == ["gil.hpp"]


def test_a_finalizer_does_not_wait_for_a_lock_that_a_daemon_thread_took_with_it():
    result = run("""
        import gc
        from concurrent.futures import thread
        class Late:
            def __del__(self):
                thread._global_shutdown_lock.acquire()  # as one that was stopped in `submit`
                print(pc.decompress(pc.compress(LARGE, threads=2), threads=2) == LARGE)
        pc.compress(LARGE, threads=2)
        gc.set_threshold(10**9)  # so that only the exit collects the cycle
        late = Late(); late.cycle = late; del late
    """)
    assert (result.returncode, result.stdout, result.stderr) == (0, "True\n", "")


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this build has a GIL")
def test_the_gil_stays_off(monkeypatch):
    monkeypatch.delenv("PYTHON_GIL", raising=False)
    result = run("""
        import prefixcode.cli, python_calamine, xlrd, yaml
        pc.decompress(pc.compress(["to", "be"], code=pc.build({"to": 1, "be": 1})))
        print(sys._is_gil_enabled())
    """)
    assert (result.stdout, result.stderr) == ("False\n", "")


def at_once(work):
    """The results of `work` in several threads that start together."""
    barrier = threading.Barrier(THREADS)

    def start(_):
        barrier.wait()
        return work()

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(start, range(THREADS)))


@pytest.mark.parametrize(
    "data",
    [b"abracadabra" * 30_000, "größer", ["to", "be", "or", "not", "to", "be"] * 500],
    ids=["bytes", "text", "tokens"],
)
def test_threads_share_a_code_whose_tables_are_not_built_yet(data):
    def use(code):
        bits = code.encode(data)
        return bits, code.decode(bits, into=type(data)), dict(code), pc.compress(data, code=code)

    weights = pc.count(data)
    expected = use(pc.build(weights))
    for _ in range(3):
        shared = pc.build(weights)
        assert at_once(lambda shared=shared: use(shared)) == [expected] * THREADS


def test_threads_share_a_message_coder_and_its_texts():
    coder = pc.MessageCoder(pc.build(pc.count(b"hello", alphabet=range(256))))
    texts = [f"héllo {k}" for k in range(2000)]  # Python makes their UTF-8 on first use
    results = at_once(lambda: coder.decode_many(coder.encode_many(texts), into=str))
    assert results == [texts] * THREADS


def test_threads_share_a_message_coder_that_has_not_encoded_yet():
    code = pc.train(texts := [f"sensor {k} reports {k * k} mV" for k in range(300)]).code
    expected = pc.MessageCoder(code).encode_many(texts)
    for shared in map(pc.MessageCoder, [code] * 5):
        results = at_once(lambda c=shared: (c.encode_many(texts), c.encode(texts[0])))
        assert results == [(expected, expected[0])] * THREADS


def test_threads_share_an_objective_that_calls_back_into_python():
    data = np.random.default_rng(0).geometric(0.2, 50_000).astype(np.uint8).tobytes()
    results = at_once(lambda: pc.compress(data, "minimax:1"))
    assert results == [pc.compress(data, "minimax:1")] * THREADS


def test_weights_that_grow_while_they_are_read_are_refused():
    class StillCounting(UserDict):
        def values(self):
            self["c"] = 5
            return super().values()

    with pytest.raises(pc.PrefixCodeError, match="the weights changed while they were being read"):
        pc.build(StillCounting(a=1, b=2))


def test_pauses_that_overlap_leave_the_collector_on(monkeypatch):
    def another_pause_ends_just_after_the_look():
        gc.enable()
        return False

    with monkeypatch.context() as patch:
        patch.setattr(gc, "isenabled", another_pause_ends_just_after_the_look)
        with collector_paused():
            pass
    is_enabled = gc.isenabled()
    gc.enable()
    assert is_enabled
