"""Marks and helpers for the tests that need a certain system or program."""

import ctypes
import os
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

IS_WINDOWS = sys.platform == "win32"
CC = os.environ.get("CC", "cc")
COMMAND = [sys.executable, "-m", "prefixcode"]

windows_only = pytest.mark.skipif(not IS_WINDOWS, reason="this is about Windows")


def posix_only(what):
    return pytest.mark.skipif(IS_WINDOWS, reason=f"Windows has no {what}")


def not_wine(fault):
    is_wine = IS_WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")
    return pytest.mark.skipif(is_wine, reason=f"Wine {fault}")


def needs(program):
    """On Windows the flags and the names of outputs differ, so only Node is looked for."""
    is_there = shutil.which(program) and (program == "node" or not IS_WINDOWS)
    return pytest.mark.skipif(not is_there, reason=f"{program} is not at hand")


def sanitizer_flags(folder):
    """The flags for ASan and UBSan, or none, with a warning, if CC lacks their libraries."""
    flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    if subprocess.run([CC, *flags, "-xc", "-"], input=b"int main(){}", cwd=folder).returncode:
        warnings.warn(f"{CC} has no sanitizers", stacklevel=2)
        return []
    return flags


def limited(**limits):
    """A `preexec_fn` that sets resource limits, such as FSIZE."""
    import resource

    def set_limits():
        for name, most in limits.items():
            resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (most, most))

    return set_limits


def on_a_terminal(command, stream="stdout", **options):
    """What a command shows. It is read meanwhile, since a terminal may hold only 1 KB."""
    screen, terminal = os.openpty()
    with os.fdopen(screen, "rb", 0) as reader, os.fdopen(terminal, "wb", 0) as writer:

        def read():
            shown = b""
            while not shown.endswith(b"\0"):
                shown += reader.read(4096)
            return shown[:-1]

        with ThreadPoolExecutor(1) as pool:
            shown = pool.submit(read)
            try:
                subprocess.run(command, check=True, **{stream: writer}, **options)
            finally:
                writer.write(b"\0")
        return shown.result()
