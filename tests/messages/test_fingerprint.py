"""A fingerprint follows what decides the packets, and nothing else."""

import hashlib
from pathlib import Path

import prefixcode as pc

BYTES = {byte: f"0{byte:08b}" for byte in range(256)}


def fingerprint(codewords):
    return pc.MessageCoder(pc.Code.from_codewords(codewords)).fingerprint


def test_it_is_what_the_specification_says():
    lines = ["1100110", *(f"0{byte:08b} {byte:02x}" for byte in range(256)), "10 6869"]
    digest = hashlib.sha256("".join(f"{line}\n" for line in lines).encode()).hexdigest()
    assert fingerprint({b"hi": "10", 256: "11001100"} | BYTES) == int(digest[:8], 16)


def test_that_of_a_stored_coder_never_changes():
    assert pc.load(Path(__file__).parents[1] / "golden/coder-1.json").fingerprint == 0x9B692DA7


def test_the_spelling_and_order_of_the_symbols_do_not_count():
    as_bytes = {bytes([byte]): codeword for byte, codeword in reversed(BYTES.items())}
    assert fingerprint(BYTES | {"hi": "10"}) == fingerprint({b"hi": "10"} | as_bytes)


def test_of_the_end_symbol_only_the_padding_counts():
    assert fingerprint(BYTES | {256: "11111110"}) == fingerprint(BYTES | {256: "1111111101"})


def test_codewords_phrases_and_padding_count():
    changes = [
        {},
        {0: BYTES[1], 1: BYTES[0]},
        {"hi": "10"},
        {"hi": "100"},
        {"ho": "10"},
        {256: "11111110"},
        {256: "11111100"},
    ]
    assert len({fingerprint(BYTES | change) for change in changes}) == len(changes)
