"""Writing compressed files in another process, and reading them back."""

import subprocess
import sys
import textwrap
from pathlib import Path

from seeded import skewed

import prefixcode as pc

LARGE = skewed(2**16) * 100  # three blocks and a bit


def run(program):
    start = "import atexit, io, os, sys, threading, prefixcode as pc\nLARGE = b'abc' * 2**21\n"
    command = [sys.executable, "-c", start + textwrap.dedent(program)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def stored(path="f"):
    return pc.decompress(Path(path).read_bytes())
