"""The C header, in a C compiler."""

import subprocess

import pytest
from seeded import FIBONACCI
from systems import CC, needs

import prefixcode as pc

PROGRAM = """
#include <stdio.h>
#include "code.h"
static int next_bit(void *unused) { int c = getchar(); (void)unused; return c < 0 ? -1 : c - '0'; }
static int put_bit(void *is_full, int bit) { return is_full ? -1 : putchar('0' + bit); }
int main(void) {
    long i;
    while ((i = my_decode(next_bit, 0)) >= 0) {
        if (my_put_word(i, put_bit, 0) != my_lengths[i]) return 1;
        if (my_put_word(i, put_bit, &i) != -2) return 1;
        printf(" %ld %d %llu\\n", i, my_lengths[i], (unsigned long long)my_codewords[i]);
    }
    for (i = -1; i <= MY_SYMBOLS; i++)
        if (i < 0 || i == MY_SYMBOLS || my_lengths[i] == 0)
            if (my_put_word(i, put_bit, 0) != -1) return 1;
    return 0;
}
"""
HOSTILE = dict(
    zip(["*/", "\\", "/*", "??/", '"', "\n#error", "é", b"\0", (1, "*/")], FIBONACCI, strict=False)
)


@pytest.mark.parametrize(
    ("code", "bit_order", "language"),
    [
        (pc.build(HOSTILE), "msb", "c99"),
        (pc.build(HOSTILE), "lsb", "c++17"),
        (pc.Code.from_codewords({"a": "00", "b": "010", "c": "10", "d": "111"}), "lsb", "c99"),
        (pc.build(range(65, 0, -1), "campbell:-2"), "msb", "c99"),
        (pc.build([5]), "msb", "c99"),
        (pc.from_deflate([0]), "lsb", "c99"),
    ],
)
@needs(CC)
def test_a_c_program_decodes_and_encodes_with_the_header(code, bit_order, language, tmp_path):
    (tmp_path / "code.h").write_text(pc.to_c(code, "my", bit_order=bit_order), encoding="ascii")
    (tmp_path / "main.c").write_text(PROGRAM)
    flags = [
        "-x",
        language[:-2],
        f"-std={language}",
        "-Wall",
        "-Wextra",
        "-Wpedantic",
        "-Wconversion",
    ]
    subprocess.run([CC, *flags, "-Werror", "main.c"], cwd=tmp_path, check=True)
    bits = "".join(code.values())
    output = subprocess.check_output([tmp_path / "a.out"], input=bits, text=True)
    step = 1 if bit_order == "msb" else -1
    expected = [
        f"{word} {i} {len(word)} {int(word[::step], 2)}" for i, word in enumerate(code.values())
    ]
    assert output.splitlines() == expected


@needs("avr-gcc")
def test_avr_gcc_gives_no_warning():
    codes = [pc.build(HOSTILE), pc.build(range(1, 65), "campbell:-2"), pc.build(range(1, 300))]
    codes.append(pc.Code.from_codewords(["00", "010", "10", "111"]))
    source = "".join(pc.to_c(code, f"code{i}") for i, code in enumerate(codes))
    flags = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Werror"]
    command = ["avr-gcc", "-mmcu=atmega328p", *flags, "-fsyntax-only", "-xc", "-"]
    subprocess.run(command, input=source, text=True, check=True)


def test_c_header_refusals():
    for arguments, message in (
        ((pc.build([1, 1]), "a b"), "identifier"),
        ((pc.build([1, 1], radix=3),), "binary"),
        ((pc.Code.from_lengths([65]),), "64 bits"),
    ):
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.to_c(*arguments)
