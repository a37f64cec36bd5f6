"""The ES modules in Node, against the library."""

import json
import random
import subprocess

import numpy as np
import pytest
from bitarray import bitarray
from exported_coders import NAMES, coder_named, messages_for, outcome, packets_for
from systems import needs

import prefixcode as pc

PRELUDE = """
import * as m from "./module.mjs";
import { readFileSync } from "node:fs";
const input = JSON.parse(readFileSync(0, "utf8"));
const bytes = (digits) => Buffer.from(digits, "hex");
const hex = (array) => Buffer.from(array).toString("hex");
function outcome(job) {
  try {
    return job();
  } catch (error) {
    return error instanceof m.CorruptDataError ? error.message : error.name;
  }
}
"""


@pytest.fixture
def node(tmp_path):
    def evaluate(code, expression, data=None):
        (tmp_path / "module.mjs").write_text(pc.to_javascript(code), encoding="ascii")
        (tmp_path / "main.mjs").write_text(f"{PRELUDE}console.log(JSON.stringify({expression}));")
        stdin = json.dumps(data).encode()
        return json.loads(subprocess.check_output(["node", tmp_path / "main.mjs"], input=stdin))

    return evaluate


@needs("node")
@pytest.mark.parametrize("name", NAMES)
def test_a_coder_gives_the_librarys_bytes_and_refusals(name, node):
    coder = coder_named(name)
    messages, packets = messages_for(coder), packets_for(coder)
    encoded, decoded = node(
        coder,
        """[input[0].map((message) => hex(m.encode(bytes(message)))),
            input[1].map((packed) => outcome(() => hex(m.decode(bytes(packed)))))]""",
        [[message.hex() for message in messages], [packed.hex() for packed in packets]],
    )
    assert encoded == [coder.encode(message).hex() for message in messages]
    assert decoded == [outcome(lambda p: coder.decode(p).hex(), packed) for packed in packets]


@needs("node")
def test_the_fingerprint_is_the_librarys(node):
    assert node(coder_named("trained"), "m.fingerprint") == coder_named("trained").fingerprint


@needs("node")
def test_text_is_strict_utf_8(node):
    coder, texts = coder_named("trained"), ["", "\ufeffKüche", "屋根 😀\0"]
    results, refusals = node(
        coder,
        """[input.map((text) => [hex(m.encode(text)), m.decodeText(m.encode(text))]),
            [() => m.encode("a\\ud83d"), () => m.encode([1]), () => m.encode(new Uint16Array(1)),
             () => m.decode("00"), () => m.decodeText(m.encode(bytes("eda080")))].map(outcome)]""",
        texts,
    )
    assert results == [[coder.encode(text).hex(), text] for text in texts]
    assert refusals == ["RangeError", *["TypeError"] * 3, "the message is not valid UTF-8"]


@needs("node")
@pytest.mark.parametrize(
    "code",
    [
        pc.build(range(70, 0, -1), "campbell:-2"),
        pc.Code.from_codewords({3: "00", 1: "010", 9: "10", 7: "111"}),
    ],
)
def test_a_code_gives_the_librarys_bits_and_refusals(code, node):
    rng = random.Random(7)
    messages = [rng.choices(list(code), k=size) for size in range(30)]
    noise = [bitarray(rng.choices([0, 1], k=rng.randrange(20))) for _ in range(200)]
    encoded, decoded, counted = node(
        code,
        """[input[0].map(m.encode).map((bits) => [hex(bits.bytes), bits.bitLength, m.decode(bits)]),
            input[1].map(([h, bitLength]) => outcome(() => m.decode({bytes: bytes(h), bitLength}))),
            input[1].map(([h]) => outcome(() => m.decode({bytes: bytes(h), count: 4})))]""",
        [messages, [(bits.tobytes().hex(), len(bits)) for bits in noise]],
    )
    assert encoded == [[(b := code.encode(m)).tobytes().hex(), len(b), m] for m in messages]
    assert decoded == [outcome(code.decode, bits, into=list) for bits in noise]
    assert counted == [outcome(code.decode, bits.tobytes(), count=4, into=list) for bits in noise]


@needs("node")
def test_symbols_stay_data_and_keep_their_types(node):
    texts = ['"]; throw 1; //', "`${x}`", "$entries", "</script>", "\u2028\n\\", "__proto__", "1"]
    texts += ["\ud800", "😀", "name_x"]
    others = [np.int8(1), 2**53 + 1, 0.5, float("-inf"), None, False, b"1", (1, ("1", b""))]
    code = pc.build(dict.fromkeys([*texts, *others], 1))
    assert "</" not in pc.to_javascript(code)
    bits, decoded, refusals = node(
        code,
        """[hex(m.encode([...input, 1, 2n ** 53n + 1n, 0.5, -Infinity, null, false, bytes("31"),
                          [1, ["1", bytes("")]]]).bytes),
            m.decode(m.encode(input)),
            [() => m.encode("?"), () => m.encode(5), () => m.decode({bytes: bytes("00")}),
             () => m.decode({bytes: bytes("00"), bitLength: 9})].map(outcome)]""",
        texts,
    )
    assert (bits, decoded) == (bitarray("".join(code.values())).tobytes().hex(), texts)
    assert refusals == ["RangeError", "TypeError", "TypeError", "RangeError"]


def spoken(result):
    """The result, or the error message with uniform quotation marks."""
    is_refusal = isinstance(result, str)
    return result.replace('"', "'") if is_refusal else result


@needs("node")
@pytest.mark.parametrize(
    "code",
    [
        pc.build(range(1, 30), digits="asdf", digit_costs=[1, 1, 2, 3]),
        pc.build(range(1, 9), digits="😀é𝔸"),
        pc.build(range(1, 9), digits="🌑🌕"),
        pc.Code.from_codewords(["10", "01", "110"], digits="10"),
        pc.build(range(1, 5), radix=3),
        pc.build(range(1, 60), radix=37),
        pc.build(range(1, 300), radix=256),
        pc.build([7], radix=10),
    ],
)
def test_digits_are_the_librarys_and_so_are_the_refusals(code, node):
    rng, digits = random.Random(8), [*(code.digits or range(code.radix))]
    plain = "".join if code.digits else lambda values: list(map(int, values))
    messages = [rng.choices(list(code), k=size) for size in range(30)]
    noise = [plain(rng.choices(digits, k=rng.randrange(8))) for _ in range(200)]
    noise += [digits[0] + "?"] if code.digits else [[0, code.radix], [-1]]
    codewords, encoded, decoded, counted = node(
        code,
        """(({ codewords, encode, decode }) => [
            codewords,
            input[0].map(encode).map((e) => [e.buffer ? [...e] : e, decode(e)]),
            input[1].map((digits) => outcome(() => decode(digits))),
            input[1].map((digits) => outcome(() => decode(digits, { count: 3 }))),
           ])(m.spelled ?? m)""",
        [messages, noise],
    )
    assert codewords == list(map(list, code.items()))
    assert encoded == [[plain(code.encode(message)), message] for message in messages]
    for results, count in ((decoded, None), (counted, 3)):
        expected = [outcome(code.decode, digits, count=count, into=list) for digits in noise]
        assert list(map(spoken, results)) == list(map(spoken, expected))


def test_two_digits_only_add_to_the_module_of_their_bits():
    plain = pc.to_javascript(pc.build([3, 2, 1]))
    assert "spelled" not in plain
    assert pc.to_javascript(pc.build([3, 2, 1], digits=".-")).startswith(plain)


@needs("node")
def test_digits_and_their_symbols_stay_data(node):
    texts = ["__proto__", "constructor", "</script>", "<!--", "\u2028", "$digits", "`${x}`"]
    digits = '</"\\`${'
    code = pc.build(dict.fromkeys([*texts, *map(str, range(60))], 1), digits=digits)
    assert "</" not in pc.to_javascript(code)
    assert node(
        code,
        """[m.digits, m.encode(input), m.decode(m.encode(input)),
            [() => m.encode(["toString"]), () => m.decode([0]), () => m.decode("", { count: -1 })]
              .map(outcome)]""",
        texts,
    ) == [[*digits], code.encode(texts), texts, ["RangeError", "TypeError", "RangeError"]]


def test_refusals():
    for code, message in (
        ({"a": "0"}, "a Code or a MessageCoder"),
        (pc.build({frozenset(): 1}), "a frozenset"),
        (pc.build({"😀": 1, "\ud83d\ude00": 1}), "the same value"),
    ):
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.to_javascript(code)
