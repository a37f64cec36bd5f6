"""The core needs nothing beyond C++17: extensions stay in one header, beside their fallbacks."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

CPP = Path(__file__).parents[2] / "cpp"
SOURCES = sorted(path.relative_to(CPP).as_posix() for path in CPP.rglob("*.[ch]pp"))
COMPILER = shutil.which("g++") or shutil.which("clang++")
STRICT = ["-std=c++17", "-pedantic-errors"]

# Compilers keep the names that start with two underscores, or with one and a capital, for their own
# use. Python has some too, and __linux__ names a system.
EXTENSION = re.compile(
    r"\b(?!__linux__|_Py)_[_A-Z]\w+"
    r"|\b(?:asm|typeof|alloca|ssize_t|M_[A-Z]+)\b"
    r"|#\s*pragma(?! once)"
    r"|\[\[\s*(?:using\b|\w+::)"
)
INTRINSIC = re.compile(
    r"\b(?:_mm\d*_\w+|__m\d+i?|v\w+_[supf]\d+|\w+\dx\d+\w*_t|\w*intrin|arm_\w+)\b"
)
# Standard, but of another size on Windows or ARM.
UNEVEN_TYPE = re.compile(r"\b(?:long|wchar_t|\d+[uU]?[lL])\b")

needs_compiler = pytest.mark.skipif(not COMPILER, reason="neither g++ nor clang++ is installed")


def code_of(name):
    """Without its comments and strings."""
    return re.sub(r'//.*|"(?:\\.|[^"\\\n])*"', "", (CPP / name).read_text("ascii"))


def run(*command, stdin=None):
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_extensions_are_spelled_only_in_compiler_hpp():
    found = {name: EXTENSION.findall(INTRINSIC.sub("", code_of(name))) for name in SOURCES}
    assert {name: words for name, words in found.items() if words}.keys() == {"compiler.hpp"}


def test_intrinsics_are_spelled_only_in_the_two_files_of_vector_types():
    spelling = {name for name in SOURCES if INTRINSIC.search(code_of(name))}
    assert spelling == {"container/lanes.hpp", "container/simd.hpp"}


def test_no_type_changes_its_size_with_the_platform():
    assert [name for name in SOURCES if UNEVEN_TYPE.search(code_of(name))] == []


def test_no_result_hangs_on_the_last_bit_of_the_c_library():
    inexact = re.compile(r"std::(?:pow|exp|expm1|exp2|log|log2|log10|log1p|cbrt|hypot)\b")
    assert [name for name in SOURCES if inexact.search(code_of(name))] == ["elementary.hpp"]


@needs_compiler
def test_each_fallback_agrees_with_its_extension(tmp_path):
    if "PREFIXCODE_GNU" not in run(COMPILER, *STRICT, "-xc++", "-dM", "-E", CPP / "compiler.hpp"):
        pytest.skip(f"{COMPILER} uses only the fallbacks")
    program = tmp_path / "fallbacks.exe"
    run(COMPILER, *STRICT, "-O1", Path(__file__).with_name("fallbacks.cpp"), "-o", program)
    assert run(program) == "all agree\n"


@needs_compiler
def test_the_algorithms_are_standard_cpp():
    headers = (name for name in SOURCES if not name.startswith("bindings/"))
    source = "".join(f'#include "{name}"\n' for name in headers)
    options = ["-fsyntax-only", "-DPREFIXCODE_STANDARD", f"-I{CPP}", "-xc++", "-"]
    run(COMPILER, *STRICT, *options, stdin=source)


@needs_compiler
def test_a_batch_of_powers_has_the_bits_of_single_ones(tmp_path):
    program, source = tmp_path / "powers.exe", Path(__file__).with_name("powers.cpp")
    run(COMPILER, *STRICT, "-O3", "-ffp-contract=off", source, "-o", program)
    assert run(program) == "all agree\n"


@needs_compiler
@pytest.mark.parametrize("name", ["kernels", "planes"])
def test_plain_and_vector_loops_give_what_they_should(tmp_path, name):
    program, source = tmp_path / f"{name}.exe", Path(__file__).with_name(f"{name}.cpp")
    run(COMPILER, *STRICT, "-O1", source, "-o", program)
    assert run(program) == "all agree\n"
