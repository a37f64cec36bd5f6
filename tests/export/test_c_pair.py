"""A target such as radio.c: a source to compile once, and a header that declares it."""

import subprocess
from pathlib import Path

import pytest
from exported_coders import coder_named
from systems import CC, needs

import prefixcode as pc

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
CODER = coder_named("trained")
CODE = pc.build({"a": 5, "*/\nRADIO_STATIC int x = {": 2, "\n#define RADIO_OK 1": 1, "d": 1})
# By name: what is exported, with which options, and a function body that returns 1 if it works.
CASES = {
    "coder": (
        CODER,
        [],
        f"""uint8_t packet[RADIO_PACKED_BOUND(2)], text[2], again[2];
        uint16_t work[2];
        size_t size, length;
        return radio_encode("hi", 2, packet, sizeof packet, &size, work, 2) == RADIO_OK &&
               radio_decode(packet, size, text, 2, &length) == RADIO_OK && text[1] == 'i' &&
               radio_decode_flash(packet, size, again, 1, &length) == RADIO_OUT_FULL &&
               RADIO_FINGERPRINT == {CODER.fingerprint}ul;""",
    ),
    "code": (
        CODE,
        [],
        """return radio_decode(zero, 0) == 0 && radio_put_word(3, take, 0) == RADIO_MAX_LENGTH &&
               sizeof radio_lengths == RADIO_SYMBOLS && radio_codewords[3] == 7 &&
               radio_text[radio_text_offset[3]] == 'd';""",
    ),
    "lookup": (
        CODE,
        ["--lookup-bits", 2],
        """radio_symbol symbols[2] = {3, 1}, out[2];
        uint8_t packed[RADIO_PACKED_BOUND(2)];
        uint64_t bits;
        size_t count;
        return radio_encode_symbols(symbols, 2, packed, sizeof packed, &bits) == RADIO_OK &&
               radio_decode_bits(packed, bits, out, 2, &count) == RADIO_OK && out[0] == 3 &&
               radio_decode_symbols(packed, 0, out, 1, &bits) == RADIO_TRUNCATED;""",
    ),
}
CALLBACKS = """
static int zero(void *context) { return context != 0; }
static int take(void *context, int bit) { return zero(context) + bit; }
"""


@pytest.fixture(params=CASES)
def user(request, cli):
    """Exports radio.c, and gives a function that writes a file that uses it."""
    code, options, body = CASES[request.param]
    pc.save(code, "saved.json")
    cli("export", "saved.json", "--name", "radio", *options, "-o", "radio.c")

    def write(name, *included):
        includes = "".join(f'#include "{each}"\n' for each in included)
        callbacks = CALLBACKS if "zero" in body else ""
        works = f"static int works(void) {{ {body} }}\n"
        if Path(name).stem == "main":
            caller = "int other(void);\nint main(void) { return !(works() && other()); }\n"
        else:
            caller = "int other(void) { return works(); }\n"
        Path(name).write_text(includes + callbacks + works + caller)
        return name

    return write


def run(*command):
    subprocess.run([*command, *STRICT, "-o", "main"], check=True)
    subprocess.run(["./main"], check=True)


@needs(CC)
def test_two_files_share_one_copy(user):
    run(CC, "-std=c99", user("main.c", "radio.h"), user("other.c", "radio.h", "radio.h"), "radio.c")
    assert "= {\n" not in Path("radio.h").read_text()


@needs(CC)
@needs("c++")
@pytest.mark.parametrize("language", ["c", "c++"])
def test_cpp_links_to_a_source_of_either_language(language, user):
    subprocess.run([CC, *STRICT, "-x", language, "-c", "radio.c"], check=True)
    run("c++", user("main.cpp", "radio.h"), user("other.cpp", "radio.h"), "radio.o")


@needs(CC)
def test_the_source_can_still_be_included_like_a_header(user):
    files = user("main.c", "radio.c"), user("other.c", "radio.c", "radio.c")
    run(CC, "-std=c99", *files, "radio.c")  # as a build that compiles every .c file does
    Path("radio.h").unlink()
    run(CC, "-std=c99", *files)


@needs(CC)
def test_one_file_may_include_both(user):
    run(CC, "-std=c99", user("main.c", "radio.h", "radio.c"), user("other.c", "radio.h"))
    run(CC, "-std=c99", user("main.c", "radio.c", "radio.h"), user("other.c", "radio.c"))


@pytest.mark.parametrize(
    "command", [("export", "saved.json"), ("build", "--weights", "a=1,b=2")], ids=lambda c: c[0]
)
@pytest.mark.parametrize(("there", "other"), [("x.h", "x.c"), ("x.c", "x.h")])
def test_neither_file_is_replaced_unasked(command, there, other, cli):
    pc.save(CODE, "saved.json")
    Path(there).write_text("mine")
    assert f"{there} already exists" in cli.error(*command, "-o", "x.c")
    assert {path.name for path in Path().iterdir()} == {"saved.json", there}
    assert Path(there).read_text() == "mine"
    cli(*command, "-o", "x.c", "--force")
    assert "prefixcode_decode" in Path(there).read_text() and Path(other).exists()


@pytest.mark.parametrize("command", [("export",), ("build", "--count", "bytes")])
def test_the_header_never_replaces_the_input(command, cli):
    pc.save(CODE, "saved.json")
    Path("saved.json").rename("x.h")
    assert "x.h: the source code would replace" in cli.error(*command, "x.h", "-f", "-o", "x.c")
    assert not Path("x.c").exists()
