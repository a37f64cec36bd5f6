"""MessageCoder: beside hpack, against a search for the shortest parse, and on any bytes."""

import itertools
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import hpack
import pytest
from hpack.huffman import HuffmanEncoder
from hpack.huffman_constants import REQUEST_CODES, REQUEST_CODES_LENGTH
from hpack.huffman_table import decode_huffman
from seeded import RFC_7541_APPENDIX_C

import prefixcode as pc

pytestmark = pytest.mark.usefixtures("cpu_path")

GOLDEN = Path(__file__).parents[1] / "golden"
HPACK = pc.MessageCoder(pc.Code.from_lengths(REQUEST_CODES_LENGTH))
BYTES = dict.fromkeys(range(256), 9)


@pytest.mark.parametrize(("text", "encoded"), RFC_7541_APPENDIX_C.items())
def test_the_examples_of_rfc_7541(text, encoded):
    assert HPACK.encode(text).hex() == encoded
    assert HPACK.decode(bytes.fromhex(encoded), into=str) == text


def outcome(decode, packed):
    try:
        return decode(packed)
    except (pc.CorruptDataError, hpack.HPACKDecodingError):
        return None


def test_the_same_bytes_and_refusals_as_hpack():
    rng, theirs = random.Random(0), HuffmanEncoder(REQUEST_CODES, REQUEST_CODES_LENGTH)
    packets = [bytes(pair) for pair in itertools.product(range(0, 256, 5), range(256))]
    for _ in range(1500):
        message = rng.randbytes(rng.randrange(20))
        packed = HPACK.encode(message)
        assert packed == theirs.encode(message)
        packets += [packed, packed[:-1], packed + b"\xff", packed + b"\xff" * 4, message]
    for packed in packets:
        assert outcome(HPACK.decode, packed) == outcome(decode_huffman, packed), packed


def random_coder(rng):
    """Phrases that overlap a lot, with codewords that are neither complete nor canonical."""
    phrases = [bytes(rng.choices(b"ab", k=rng.choice([2, 3, 4, 9]))) for _ in range(30)]
    phrases += [b"a" * size for size in (*range(2, 12), 40, 255)]
    symbols = [*(bytes([byte]) for byte in range(256)), *dict.fromkeys(phrases)]
    rng.shuffle(symbols)
    weights = {s: rng.randint(1, 10 ** rng.choice([1, 5])) ** (s[0] in b"ab") for s in symbols}
    code = pc.build(weights, alphabetic=True)
    tails = {s: rng.choice(["", "", "0", "1" * (32 - len(word))]) for s, word in code.items()}
    return pc.MessageCoder(pc.Code.from_codewords({s: code[s] + tails[s] for s in code}))


def by_the_specification(words, message):
    @cache
    def spelled(start):
        offers = [
            (len(bits := word + spelled(start + len(phrase))), -len(phrase), bits)
            for phrase, word in words.items()
            if message.startswith(phrase, start)
        ]
        return min(offers, default=(0, 0, ""))[2]

    for start in reversed(range(len(message) + 1)):
        bits = spelled(start)
    bits += max(words.values(), key=lambda word: (len(word), word))[: -len(bits) % 8]
    return int(bits or "0", 2).to_bytes(len(bits) // 8)


@pytest.mark.parametrize("seed", range(5))
def test_the_shortest_parse_and_its_padding(seed):
    rng = random.Random(seed)
    coder = random_coder(rng)
    messages = [bytes(rng.choices(b"aaab\0", k=size)) for size in (*range(30), 1500)] + [b"a" * 600]
    packets = [by_the_specification(dict(coder.code.items()), message) for message in messages]
    assert list(map(coder.encode, messages)) == coder.encode_many(iter(messages)) == packets
    assert list(map(coder.decode, packets)) == coder.decode_many(packets) == messages


@pytest.mark.parametrize("seed", range(5))
def test_any_bytes_give_what_the_code_spells_or_an_error(seed):
    rng = random.Random(seed)
    coder = random_coder(rng)
    phrases = {word: phrase for phrase, word in coder.code.items()}
    padding = max(phrases, key=lambda word: (len(word), word))
    for _ in range(1000):
        packed = coder.encode(bytes(rng.choices(b"ab", k=rng.randrange(40))))
        packed = packed[: rng.randint(0, len(packed))] + rng.randbytes(rng.randrange(3))
        message = word = b""
        for bit in "".join(f"{byte:08b}" for byte in packed):
            word = (word or "") + bit
            if word in phrases:
                message, word = message + phrases[word], ""
        is_padded = len(word) < 8 and padding.startswith(word or "")
        assert outcome(coder.decode, packed) == (message if is_padded else None)


def test_many_messages_of_any_accepted_type_in_threads():
    messages = [f"é{n}" for n in range(9000)] + [bytearray(b"a"), memoryview(b"b"), ""]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(HPACK.encode_many, [messages, messages[:9000]] * 2))
    assert results[:2] == results[2:] == [list(map(HPACK.encode, messages)), results[0][:9000]]
    assert HPACK.decode_many(results[1], into=str) == messages[:9000]
    assert HPACK.decode_many(map(bytearray, results[0]))[-3:] == [b"a", b"b", b""]
    with pytest.raises(pc.CorruptDataError, match=r"message 9000: .*bit 0"):
        HPACK.decode_many([*results[1], b"\xff"])


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: HPACK.encode(5), "not int"),
        (lambda: HPACK.encode(None), "not NoneType"),
        (lambda: HPACK.encode("\ud800"), "surrogate"),
        (lambda: HPACK.decode("ff"), "not str"),
        (lambda: HPACK.decode(b"", into=list), "into must be"),
        (lambda: HPACK.decode(HPACK.encode(b"\xff"), into=str), "not valid UTF-8"),
        (lambda: HPACK.encode_many("one"), "list of messages, not str"),
        (lambda: HPACK.encode_many(["a", 1]), "message 1: .*not int"),
        (lambda: pc.MessageCoder({0: "0"}), "binary Code"),
        (lambda: pc.MessageCoder(pc.build([1] * 256, radix=3)), "binary Code"),
        (lambda: pc.MessageCoder(pc.build([1] * 255)), "byte 255 has no codeword"),
        (lambda: pc.MessageCoder(pc.Code.from_lengths(BYTES | {"a": 9})), "same bytes"),
        (lambda: pc.MessageCoder(pc.Code.from_lengths(BYTES | {257: 9})), "not a valid phrase"),
        (lambda: pc.MessageCoder(pc.Code.from_lengths(BYTES | {b"": 9})), "not a valid phrase"),
        (lambda: pc.MessageCoder(pc.Code.from_lengths(BYTES | {256: 7})), "at least 8 bits"),
        (lambda: pc.MessageCoder(pc.Code.from_lengths(BYTES | {b"ab": 33})), "32 bits"),
    ],
)
def test_refusals(use, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        use()


def test_the_golden_coder_is_loaded_saved_and_pickled(tmp_path):
    coder = pc.load(GOLDEN / "coder-1.json")
    pc.save(coder, tmp_path / "coder.json")
    golden = pickle.loads((GOLDEN / "coder-1.pickle").read_bytes())
    for copy in (pc.load(tmp_path / "coder.json"), pickle.loads(pickle.dumps(coder)), golden):
        assert (copy, hash(copy), copy.code) == (coder, hash(coder), coder.code)
        for text, packed in json.loads((GOLDEN / "coder-1-messages.txt").read_text()).items():
            assert (copy.encode(text).hex(), copy.decode(bytes.fromhex(packed), str)) == (
                packed,
                text,
            )
    assert coder != HPACK
    newer = (tmp_path / "coder.json").read_text().replace('"version": 1', '"version": 2')
    (tmp_path / "coder.json").write_text(newer)
    with pytest.raises(pc.PrefixCodeError, match="upgrade prefixcode"):
        pc.load(tmp_path / "coder.json")


@pytest.mark.parametrize("letters", [b"ab", bytes(range(256))], ids=["two", "all"])
def test_the_shortest_parse_with_more_endings_than_the_table_of_transitions_holds(letters):
    rng = random.Random(0)
    text = bytes(range(256)) + bytes(rng.choices(letters, k=3000))
    starts = rng.choices(range(len(text)), k=1500)
    phrases = [
        text[:256:2] + b"!",
        text[1:256:2],
        *(text[i : i + rng.randint(2, 40)] for i in starts),
    ]
    weights = {bytes([byte]): 1 for byte in range(256)} | {p: rng.randint(1, 99) for p in phrases}
    coder = pc.MessageCoder(pc.build(weights))
    for _ in range(4):
        message = b"".join(phrase[rng.randrange(3) :] for phrase in rng.choices(phrases, k=8))
        message += text[(start := rng.choice(starts)) : start + 100]
        assert coder.encode(message) == by_the_specification(dict(coder.code.items()), message)
