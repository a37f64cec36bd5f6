"""Timing beside a peer, and printing the result against its target."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path


def fastest(*works: Callable[[], object], rounds: int = 7, calls: int = 1) -> list[float]:
    """The best time per call of each work. They take turns, so that noise hits them alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for i, work in enumerate(works):
            start = time.perf_counter()
            for _ in range(calls):
                work()
            best[i] = min(best[i], (time.perf_counter() - start) / calls)
    return best


def show(
    name: str,
    value: float,
    *,
    least: float | None = None,
    most: float | None = None,
    note: str = "",
) -> None:
    """One line: a figure, its target if it has one, and whether that was met."""
    target = f">= {least:g}" if least is not None else f"<= {most:g}" if most is not None else ""
    missed = (least is not None and value < least) or (most is not None and value > most)
    verdict = "MISSED" if missed else "ok" if target else ""
    print(
        f"  {name:28}{value:8.{3 if value < 1.1 else 2}f}  {target:8}{verdict:7}{note}", flush=True
    )


# A child's ru_maxrss starts at its parent's size, so the child reports its own high-water mark.
_REPORT_PEAK = """
import atexit, re, sys
def report():
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr)
atexit.register(report)
"""


def peak_megabytes(program: str, *arguments: str) -> float:
    """The peak resident memory of a Python program, in a process of its own. Linux only."""
    command = [sys.executable, "-c", _REPORT_PEAK + program, *arguments]
    result = subprocess.run(command, check=True, capture_output=True, text=True)
    return int(result.stderr.split()[-1]) * 1024 / 1e6


def machine() -> str:
    """The CPU and the Python."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    fields = {key.strip(): value.strip() for key, _, value in (s.partition(":") for s in lines)}
    cpu = fields.get("model name", platform.machine())
    if "cpu family" in fields:  # a virtual machine may give no more than the brand
        cpu += f" (family {fields['cpu family']}, model {fields['model']})"
    return f"{cpu}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
