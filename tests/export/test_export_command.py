"""prefixcode export"""

from pathlib import Path

import pytest
from exported_coders import coder_named

import prefixcode as pc


@pytest.mark.parametrize("code", [pc.build({"a": 3, "b": 2, "c": 1}), coder_named("ties")])
def test_the_format_follows_the_suffix_or_the_option(code, cli):
    pc.save(code, "saved.json")
    header, module = pc.to_c(code), pc.to_javascript(code)
    for name, expected in {"a.h": header, "a.hpp": header, "a.js": module, "a.mjs": module}.items():
        cli("export", "saved.json", "-o", name)
        assert Path(name).read_text() == expected
    cli("export", "saved.json", "--format", "javascript", "-o", "a.ts")
    assert Path("a.ts").read_text() == module
    saved = Path("saved.json").read_bytes()
    assert cli("export", "-", "--name", "radio", stdin=saved) == pc.to_c(code, "radio")


def test_the_bit_order_of_a_codebook(cli):
    pc.save(code := pc.build([3, 2, 1]), "code.json")
    assert cli("export", "code.json", "--bit-order", "lsb") == pc.to_c(code, bit_order="lsb")


def test_a_look_up_table(cli):
    pc.save(code := pc.build([3, 2, 1]), "code.json")
    assert cli("export", "code.json", "--lookup-bits", 9) == pc.to_c(code, lookup_bits=9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("code.json -o out.py", "use --format"),
        ("code.json -o out.js --name radio", "are for C"),
        ("code.json -o out.h --name 9", "identifier"),
        ("ternary.json -o out.h", "binary"),
        ("code.json -o out.js --lookup-bits 9", "--lookup-bits is for C"),
        ("coder.json -o out.h --lookup-bits 9", "--lookup-bits is for a codebook"),
        ("code.json -o out.h --lookup-bits 0", "--lookup-bits"),
        ("code.json -o out.h --lookup-bits 17", "--lookup-bits"),
        ("other.json -o out.h", "other.json: not a codebook"),
        ("missing.json -o out.h", "missing.json"),
    ],
)
def test_a_refusal_leaves_no_file(arguments, message, cli):
    pc.save(pc.build([1, 1]), "code.json")
    pc.save(pc.build([1, 1], radix=3), "ternary.json")
    pc.save(coder_named("ties"), "coder.json")
    Path("other.json").write_text("{}")
    assert message in cli.error("export", *arguments.split())
    assert not list(Path().glob("*out*"))
