"""The flash and the time that `prefixcode strings` takes, beside CircuitPython's compressor."""

import json
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import charts
from race import OURS
from timing import show

from prefixcode.samples.formats import Options
from prefixcode.samples.read import read_messages

# The bytes that CircuitPython's own tool needs for tables, strings and lengths (August 2026, level
# 9, no qstrs), and our target. The tool is not on PyPI.
_PEER = {
    "en-272.json": (4549, 0.95),
    "de-272.json": (5678, 0.95),
    "ru-272.json": (6191, 0.95),
    "ja-272.json": (5142, 0.95),
    "de_DE.po": (20464, 0.80),
}


def run(catalogues: Path | None) -> None:
    if not catalogues:
        print("A firmware's strings: skipped, since CATALOGUES is not set")
        return
    run_on_avr = runpy.run_path(str(Path(__file__).parents[1] / "tests/strings_on_avr.py"))
    sizes: dict[str, dict[str, float]] = {}
    for name, (theirs, most) in _PEER.items():
        strings = list(dict.fromkeys(read_messages(catalogues / name, Options())))
        print(f"{len(strings):,} distinct strings of {name}")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "texts.json").write_text(json.dumps([s.decode() for s in strings]))
            command = [sys.executable, "-m", "prefixcode", "strings", "texts.json", "-o", "texts.c"]
            printed = subprocess.check_output([*command, "--format", "json"], cwd=folder)
            ours = json.loads(printed)["report"]["total"]
            show("bytes over CircuitPython's", ours / theirs, most=most, note=f"{ours:,} bytes")
            plain = sum(len(string) + 1 for string in strings)
            label = f"{name[:2]}, {len(strings):,} strings"
            sizes[label] = {OURS: ours, "CircuitPython": theirs, "uncompressed": plain}
            if not (shutil.which("avr-gcc") and shutil.which("simavr")):
                print("  (the rest needs avr-gcc and simavr)")
                continue
            avr = run_on_avr["run_on_avr"](Path(folder), strings)
        assert avr.data_bytes == ours
        show("ATmega328P: bytes of code", avr.code_bytes, most=1200)
        show(
            "slowest string, ms", avr.slowest_ms, most=50, note=f"{avr.stack_bytes} bytes of stack"
        )
    charts.bars("firmware", "A firmware's strings", "bytes of flash", sizes)
