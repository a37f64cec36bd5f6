"""The strings of a folder's texts.c, on a simulated ATmega328P."""

import re
import subprocess
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

HERTZ = 16_000_000
_COMPILE = ["avr-gcc", "-mmcu=atmega328p", "-Os", "-std=c99", "-Wall", "-Wextra", "-Werror"]


class Run(NamedTuple):
    code_bytes: int
    data_bytes: int
    ram_bytes: int
    slowest_ms: float
    stack_bytes: int


def run_on_avr(folder: Path, expected: Iterable[bytes]) -> Run:
    """Fails unless the program gives these strings, language by language."""

    def call(*command: str) -> str:
        done = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
        return done.stdout + done.stderr

    call(*_COMPILE, "-c", "texts.c")
    call(*_COMPILE, "-I.", str(Path(__file__).with_suffix(".c")), "texts.o", "-o", "texts.elf")
    printed = call("simavr", "-m", "atmega328p", "-f", str(HERTZ), "texts.elf")
    crc, cycles, stack = map(int, re.findall(r"(\d+) (\d+) (\d+) ", printed)[-1])
    assert crc == zlib.crc32(b"".join(text + b"\0" for text in expected))
    rows = re.findall(r"^\.(\w+)\S* +(\d+)", call("avr-size", "-A", "texts.o"), re.MULTILINE)

    def size(*sections: str) -> int:
        return sum(int(count) for name, count in rows if name in sections)

    ram = size("data", "rodata", "bss")
    return Run(size("text"), size("progmem"), ram, 1000 * cycles / HERTZ, stack)
