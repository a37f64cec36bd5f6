"""A coder of messages in a C compiler, against the library."""

import random
import re
import subprocess
from pathlib import Path

import pytest
from exported_coders import NAMES, coder_named, messages_for, outcome, packets_for
from systems import CC, needs, sanitizer_flags

import prefixcode as pc
from prefixcode.messages.compact import tables_of
from prefixcode.messages.phrases import MAX_TOTAL_BYTES, phrases_of

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
FAULTS = {"no valid": -1, "from bit": -2, "the bits": -3}
OUT_FULL, WORK_FULL = -4, -5


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("coders")
    for name in NAMES:
        (path / f"{name}.h").write_text(pc.to_c(coder_named(name), name), encoding="ascii")
    includes = "".join(f'#include "{name}.h"\n' for name in NAMES)
    entries = " ".join(f"X({name})" for name in NAMES)
    (path / "coders.h").write_text(f"{includes}#define CODERS(X) {entries}\n")
    return path


@pytest.fixture(scope="module")
def run(folder):
    """All the coders in one program, under the sanitizers if their libraries are installed."""
    driver = Path(__file__).with_name("coder_driver.c")
    sanitize = sanitizer_flags(folder)
    subprocess.run([CC, "-std=c99", *STRICT, *sanitize, "-I.", driver], cwd=folder, check=True)

    def run(name, jobs):
        requests = b"".join(
            f"{NAMES.index(name)} {job} {len(data)} {capacity} {work} ".encode() + data
            for job, data, capacity, work in jobs
        )
        lines = subprocess.check_output([folder / "a.out"], input=requests).decode().splitlines()
        return [(int(line[:2]), bytes.fromhex(line[2:])) for line in lines]

    return run


@pytest.mark.parametrize("name", NAMES)
@needs(CC)
def test_the_encoder_gives_the_librarys_bytes(name, run):
    coder = coder_named(name)
    cases = [(message, coder.encode(message)) for message in messages_for(coder)]
    jobs = [("e", message, len(packed), len(message)) for message, packed in cases]
    assert run(name, jobs) == [(0, packed) for _, packed in cases]


@pytest.mark.parametrize("name", NAMES)
@needs(CC)
def test_the_decoder_accepts_and_refuses_as_the_library_does(name, run):
    coder, jobs, expected = coder_named(name), [], []
    for packed in packets_for(coder):
        if isinstance(result := outcome(coder.decode, packed), bytes):
            jobs.append(("d", packed, len(result), 0))
            expected.append((0, result))
        else:
            jobs.append(("d", packed, 2**15, 0))
            expected += [(code, b"") for start, code in FAULTS.items() if result.startswith(start)]
    assert run(name, jobs) == expected
    assert {code for code, _ in expected} >= ({0, -2, -3} if name == "trained" else {0, -1, -2, -3})


@pytest.mark.parametrize("name", NAMES)
@needs(CC)
def test_a_buffer_that_is_too_small_is_an_error(name, run):
    coder, rng, jobs = coder_named(name), random.Random(6), []
    for message in messages_for(coder)[4::5]:
        size, packed = len(message), coder.encode(message)
        for short in (1, rng.randint(1, min(size, len(packed)))) if message else ():
            jobs += [
                ("e", message, len(packed) - short, size),
                ("e", message, len(packed), size - short),
                ("d", packed, size - short, 0),
            ]
    assert run(name, jobs) == [(OUT_FULL, b""), (WORK_FULL, b""), (OUT_FULL, b"")] * (
        len(jobs) // 3
    )


@needs(CC)
def test_the_decoders_tables_are_all_its_data_and_have_the_promised_size(folder):
    options = [f"-D{name.upper()}_NO_ENCODER" for name in NAMES]
    command = [CC, *STRICT, *options, "-O0", "-S", "-x", "c", "coders.h", "-o", "coders.s"]
    subprocess.run(command, cwd=folder, check=True)
    if "@object" not in (assembly := (folder / "coders.s").read_text()):
        pytest.skip("the sizes of objects are read from ELF directives")
    sizes = {symbol: int(n) for symbol, n in re.findall(r"\.size\s+(\S+), (\d+)\n", assembly)}
    tables = {name: tables_of(phrases_of(coder_named(name).code)) for name in NAMES}
    assert sizes == {
        f"{name}_{part}": size
        for name in NAMES
        for part in ("runs", "singles", "pairs")
        if (size := len(getattr(tables[name], part)))
    }
    assert 500 < sum(n for symbol, n in sizes.items() if symbol.startswith("trained")) <= 600
    assert "_encode" not in assembly


@needs(CC)
def test_the_bound_is_that_of_the_worst_message(folder):
    coder = coder_named("hpack")
    worst = max(len(coder.encode(bytes([byte]) * 101)) for byte in range(256))
    source = f'#include "hpack.h"\ntypedef char same[HPACK_PACKED_BOUND(101) == {worst} ? 1 : -1];'
    command = [CC, "-fsyntax-only", "-I.", "-x", "c", "-"]
    subprocess.run(command, input=source, text=True, cwd=folder, check=True)


def test_references_of_16_bits_hold_the_parts_of_any_coder():
    assert MAX_TOTAL_BYTES <= 2**16  # which counts each byte and each part


def compile_all(folder, compiler, *options):
    external = [f"-D{name.upper()}_API=" for name in NAMES]
    command = [compiler, *STRICT, *external, *options, "-c", "coders.h", "-o", "coders.o"]
    subprocess.run(command, cwd=folder, check=True)


@pytest.mark.parametrize(
    ("compiler", "options"),
    [
        pytest.param("gcc", "-xc++ -std=c++11 -O2", marks=needs("g++")),
        pytest.param("clang", "-xc -std=c99 -fsyntax-only", marks=needs("clang")),
        pytest.param("clang", "-xc++ -std=c++20 -fsyntax-only", marks=needs("clang")),
    ],
)
def test_other_compilers_give_no_warning(compiler, options, folder):
    compile_all(folder, compiler, *options.split())


@needs("avr-gcc")
def test_on_avr_the_tables_take_no_ram(folder):
    compile_all(folder, "avr-gcc", "-xc", "-std=c99", "-mmcu=atmega1284p", "-Os")
    listing = subprocess.check_output(["avr-size", "-A", "coders.o"], cwd=folder, text=True)
    sizes = {section: int(n) for section, n in re.findall(r"^\.(\w+)\S* +(\d+)", listing, re.M)}
    assert sizes["progmem"] > 1024
    assert not any(map(sizes.get, ("data", "rodata", "bss")))


def test_refusals():
    with pytest.raises(pc.PrefixCodeError, match="identifier"):
        pc.to_c(coder_named("ties"), "a*/")
    with pytest.raises(pc.PrefixCodeError, match="only the bit order 'msb'"):
        pc.to_c(coder_named("ties"), bit_order="lsb")
    with pytest.raises(pc.PrefixCodeError, match="a Code or a MessageCoder, not 'coder"):
        pc.to_c("coder.json")
