"""The buffer functions of a C header in a C compiler, against the library."""

import random
import re
import subprocess
from pathlib import Path

import pytest
from bitarray import bitarray
from exported_coders import coder_named, outcome
from hpack.huffman_constants import REQUEST_CODES, REQUEST_CODES_LENGTH
from systems import CC, needs, sanitizer_flags

import prefixcode as pc

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Wconversion", "-Wshadow", "-Werror"]
NO_CODEWORD, TRUNCATED, OUT_FULL = -1, -2, -4


def scattered(symbols, tails):
    """Codewords in no order, with gaps at every level."""
    rng = random.Random(1)
    starts = rng.sample(range(2 * symbols), symbols)
    width = (2 * symbols - 1).bit_length()
    ends = ("".join(rng.choices("01", k=rng.choice(tails))) for _ in starts)
    return pc.Code.from_codewords([f"{start:0{width}b}{next(ends)}" for start in starts])


TEXT = pc.count((Path(__file__).parents[2] / "LICENSE").read_bytes())
HPACK = [f"{bits:0{n}b}" for bits, n in zip(REQUEST_CODES, REQUEST_CODES_LENGTH, strict=True)]
# By name: the code, the look-up bits, the bit order, and the bits of the window.
CASES = {
    "text": (pc.build(TEXT), 11, "msb", 64),
    "alphabetic": (pc.build(TEXT, alphabetic=True), 7, "lsb", 64),
    "hpack": (pc.Code.from_codewords(HPACK), 9, "msb", 32),
    "longest": (pc.build(range(65, 0, -1), "campbell:-2"), 1, "msb", 64),
    "longest_lsb": (pc.build(range(65, 0, -1), "campbell:-2"), 8, "lsb", 32),
    "gaps": (scattered(256, [1, 1, 2, 3, 4, 10]), 9, "lsb", 64),
    "long_gaps": (scattered(6, [0, 1, 27, 60]), 6, "msb", 32),
    "nearly_even": (pc.Code.from_lengths([7] * 3 + [8] * 248 + [9] * 2 + [10] * 3), 9, "msb", 64),
    "lone": (pc.build([5]), 5, "lsb", 32),
}


def source_of(name):
    code, bits, order, window = CASES[name]
    header = pc.to_c(code, name, bit_order=order, lookup_bits=bits)
    return f"#define {name.upper()}_WINDOW_BITS {window}u\n{header}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("codes")
    entries = " ".join(f"X({name})" for name in CASES)
    text = f"{''.join(map(source_of, CASES))}#define CODES(X) {entries}\n"
    (path / "codes.h").write_text(text, encoding="ascii")
    return path


@pytest.fixture(scope="module")
def run(folder):
    """All the codes in one program, under the sanitizers if their libraries are installed."""
    driver = Path(__file__).with_name("lookup_driver.c")
    sanitize = sanitizer_flags(folder)
    subprocess.run([CC, "-std=c99", *STRICT, *sanitize, "-I.", driver], cwd=folder, check=True)

    def run(name, jobs):
        numbers = ([list(CASES).index(name), *head, *items] for *head, items in jobs)
        requests = "\n".join(" ".join(map(str, request)) for request in numbers)
        lines = subprocess.check_output([folder / "a.out"], input=requests, text=True).splitlines()
        return [list(map(int, line.split())) for line in lines]

    return run


def packed(name, bits):
    return bitarray(bits, "big" if CASES[name][2] == "msb" else "little").tobytes()


def messages_for(code):
    """Of short codewords, which share entries, and of all alike."""
    rng, symbols = random.Random(2), list(code)
    likely = [2.0 ** -len(codeword) for codeword in code.values()]
    sizes = [*range(40), 300]
    return [symbols, *(rng.choices(symbols, w, k=k) for w in (likely, None) for k in sizes)]


def inputs_for(code):
    """Whole, cut, damaged and random."""
    rng = random.Random(3)
    for bits in map(code.encode, messages_for(code)):
        yield bits
        yield bits[: rng.randrange(len(bits) + 1)]
        yield bitarray(rng.choices([0, 1], k=rng.randrange(200)))
        if damaged := bits.copy():
            damaged.invert(rng.randrange(len(bits)))
            yield damaged
            yield damaged[: rng.randrange(len(bits))]


def status_of(refusal):
    return TRUNCATED if "cut off" in refusal or "ends at" in refusal else NO_CODEWORD


@pytest.mark.parametrize("name", CASES)
@needs(CC)
def test_the_encoder_gives_the_librarys_bits_or_says_why_not(name, run):
    code, jobs, expected = CASES[name][0], [], []
    for message in messages_for(code):
        data = packed(name, bits := code.encode(message))
        jobs.append(("e", len(message), len(data), message))
        expected.append([0, len(bits), *data])
        for capacity in {0, len(data) // 2, len(data) - 1} if data else ():
            jobs.append(("e", len(message), capacity, message))
            expected.append([OUT_FULL, 0])
    for symbol in set(range(256 if max(code) < 256 else 300)) - set(code):
        jobs.append(("e", 2, 16, [max(code), symbol]))
        expected.append([NO_CODEWORD, 0])
    assert run(name, jobs) == expected


@pytest.mark.parametrize("name", CASES)
@needs(CC)
def test_decoding_so_many_bits_agrees_with_the_library(name, run):
    code, rng, jobs, expected = CASES[name][0], random.Random(4), [], []
    for bits in inputs_for(code):
        symbols, status = outcome(code.decode, bits, into=list), 0
        if isinstance(refusal := symbols, str):
            count = int(re.search(r"symbol (\d+)", refusal)[1])
            symbols, status = code.decode(bits, count=count, into=list), status_of(refusal)
        data = packed(name, bits + bitarray(rng.choices([0, 1], k=-len(bits) % 8)))
        for capacity in (len(symbols) + bool(status), len(symbols) + 300):
            jobs.append(("b", len(bits), capacity, data))
            expected.append([status, len(symbols), *symbols])
        for capacity in {rng.randrange(len(symbols)), len(symbols) - 1} if symbols else ():
            jobs.append(("b", len(bits), capacity, data))
            expected.append([OUT_FULL, capacity, *symbols[:capacity]])
    assert run(name, jobs) == expected


@pytest.mark.parametrize("name", CASES)
@needs(CC)
def test_decoding_so_many_symbols_agrees_with_the_library(name, run):
    code, rng, jobs, expected = CASES[name][0], random.Random(5), [], []
    cases = [(code.encode(message), len(message)) for message in messages_for(code)]
    for bits, count in [*cases, *((bits, rng.randrange(60)) for bits in inputs_for(code))]:
        data = packed(name, bits)
        jobs.append(("s", len(data), count, data))
        result = outcome(code.decode, bits.tobytes(), count=count, into=list)
        is_refused = isinstance(result, str)
        expected.append(
            [status_of(result), 0] if is_refused else [0, len(code.encode(result)), *result]
        )
    assert run(name, jobs) == expected


@pytest.mark.parametrize("name", ["text", "hpack", "gaps", "lone"])
@needs(CC)
def test_the_stated_sizes_are_true(name):
    header, upper = source_of(name), name.upper()
    tables = re.findall(rf"_t ({name}_(?:lengths|lookup_\w+|deeper_\w+))\[", header)
    code = CASES[name][0]
    worst = len(code.encode([max(code, key=lambda symbol: len(code[symbol]))] * 101).tobytes())
    claims = [
        f"{upper}_TABLE_BYTES == {' + '.join(f'sizeof {table}' for table in tables)}",
        f"{upper}_PACKED_BOUND(101) == {worst}",
        f"sizeof({name}_symbol) == {1 if max(code) < 256 else 2}",
    ]
    source = f"{header}typedef char holds[{' && '.join(claims)} ? 1 : -1];"
    command = [CC, *STRICT, f"-D{upper}_NO_ENCODER", "-fsyntax-only", "-xc", "-"]
    subprocess.run(command, input=source, text=True, check=True)


@pytest.mark.parametrize(
    ("compiler", "options"),
    [
        pytest.param("g++", "-xc++ -std=c++11", marks=needs("g++")),
        pytest.param("clang", "-xc -std=c99", marks=needs("clang")),
        pytest.param("avr-gcc", "-xc -std=c99 -mmcu=atmega1284p", marks=needs("avr-gcc")),
    ],
)
def test_other_compilers_give_no_warning(compiler, options, folder):
    command = [compiler, *STRICT, *options.split(), "-fsyntax-only", "-"]
    subprocess.run(command, input=b'#include "codes.h"\n', cwd=folder, check=True)


def test_the_table_only_adds_to_the_header():
    code = pc.build({"a": 3, "b": 2, "c": 1})
    assert pc.to_c(code, lookup_bits=4).startswith(pc.to_c(code).removesuffix("#endif\n"))


@pytest.mark.parametrize(
    ("code", "lookup_bits", "message"),
    [
        (pc.build([1, 1]), 0, "lookup_bits must be a whole number from 1 to 16"),
        (pc.build([1, 1]), 17, "from 1 to 16"),
        (pc.build([1, 1]), True, "from 1 to 16"),
        (pc.build([1, 1], radix=3), 8, "binary"),
        (coder_named("ties"), 8, "lookup_bits is for a code"),
        (scattered(200, [50]), 9, "over 65,536 entries .* length limit"),
    ],
)
def test_refusals(code, lookup_bits, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.to_c(code, lookup_bits=lookup_bits)
