"""The records of version 3, and what the specification says of files of several streams."""

import io
from pathlib import Path

import numpy as np
import pytest
import reference_decoder
from seeded import flushed, forged, records_of, skewed

import prefixcode as pc
from prefixcode import _core
from prefixcode.container.blocks import BLOCK_SYMBOLS
from prefixcode.container.records import (
    DATA,
    DESCRIPTION,
    END,
    INDEX,
    MARK,
    MAX_BLOCK_SYMBOLS,
    MAX_PAYLOAD_BYTES,
    Header,
    Kind,
    enter,
)
from prefixcode.container.scanner import LANDMARK

GOLDEN = Path(__file__).parents[1] / "golden"
LINES = [b"line %d\n" % number for number in range(70)]
GOLDEN_DATA = {
    "index": (b"".join(LINES), "B" * 32 + "m" + "B" * 32 + "m" + "B" * 6 + "iE"),
    "skippable": (b"one, two", "aBzBxE"),
    "mixed": (b"one, two, " + b"".join(LINES[:33]), "BEBE" + "B" * 32 + "mBiE"),
}


def tags_of(blob):
    return "".join(chr(record.tag) for record in records_of(blob))


def block(data, tag=DATA):
    return tag, len(data), records_of(pc.compress(data))[0].payload()


def stream(*records, kind=Kind.BYTES):
    return forged(kind, records, version=3)


@pytest.mark.parametrize("name", GOLDEN_DATA)
def test_golden_files_and_the_reference_decoder(name):
    (data, tags), blob = GOLDEN_DATA[name], (GOLDEN / f"container-3-{name}.pfx").read_bytes()
    assert (tags_of(blob), pc.decompress(blob)) == (tags, data)
    assert b"".join(bytes(values) for *_, values in reference_decoder.streams(blob)) == data
    with pc.open(io.BytesIO(blob)) as file:
        for place in reversed(range(len(data))):
            assert (file.seek(place), file.read(9)) == (place, data[place:][:9])


def test_only_large_streams_of_bytes_have_marks_and_an_index():
    assert tags_of(pc.compress(bytes(BLOCK_SYMBOLS))) == "BE"
    assert tags_of(pc.compress(bytes(2 * BLOCK_SYMBOLS + 1))) == "BmBmBiE"
    assert tags_of(pc.compress("a" * (BLOCK_SYMBOLS + 1))) == "BBE"
    assert tags_of(pc.compress(bytes(BLOCK_SYMBOLS + 1), code=pc.build([1, 1]))) == "BBE"
    assert reference_decoder.decode(flushed(LINES))[2] == list(b"".join(LINES))


def test_every_flipped_bit_of_a_mark_an_index_or_an_end_mark_is_caught():
    blob = flushed(LINES[:33])
    for i in range(records_of(blob)[32].offset, len(blob)):
        damaged = blob[:i] + bytes([blob[i] ^ 1 << i % 8]) + blob[i + 1 :]
        for read in (pc.decompress, lambda damaged: pc.open(io.BytesIO(damaged)).read()):
            with pytest.raises(pc.CorruptDataError):
                read(damaged)


@pytest.mark.parametrize(("tag", "name"), [(MARK, "mark"), (INDEX, "index")])
def test_a_mark_or_an_index_that_lies_is_refused(tag, name):
    records = [(r.tag, r.symbols, r.payload()) for r in records_of(flushed(LINES[:33]))[:-1]]
    assert pc.decompress(stream(*records)) == b"".join(LINES[:33])
    place, truth = next((k, record[2]) for k, record in enumerate(records) if record[0] == tag)
    lies = [truth[:i] + bytes([truth[i] ^ 1]) + truth[i + 1 :] for i in range(len(truth))]
    for lie in [*lies, b"", truth[:-1], truth + b"\0"]:
        records[place] = tag, 0, lie
        with pytest.raises(pc.CorruptDataError, match=f"the {name} at byte .* does not match"):
            pc.decompress(stream(*records))


def test_an_end_mark_points_back_exactly():
    header = Header(Kind.BYTES, 1)
    record = enter(_core.Ledger(header), header.seal(0, END, 7, [bytes(4)]))
    assert header.pack() + b"".join(record) == pc.compress(b"")
    for way_back in (0, 8):
        with pytest.raises(pc.CorruptDataError, match="end mark at byte 7 does not match"):
            pc.decompress(header.pack() + b"".join(header.seal(0, END, way_back, [bytes(4)])))


def test_a_record_with_a_small_letter_is_checked_and_skipped(cli):
    note = ord("n"), 2**32 - 1, b"anything"
    blob = stream(note, block(b"data"), note)
    for options in ([], ["--salvage"]):
        assert cli.result("decompress", *options, stdin=blob).stdout == "data"
    assert pc.decompress(blob, max_size=4) == pc.open(io.BytesIO(blob), max_size=4).read()
    Path("f").write_bytes(blob)
    with pc.open("f", "ab") as file:
        file.write(b"!")
    assert pc.decompress(Path("f").read_bytes()) == b"data!"
    parts = block(b'{"tokens"', DESCRIPTION), note, block(b':["a"]}', DESCRIPTION), block(b"\0")
    assert pc.decompress(stream(note, *parts, kind=Kind.TOKENS)) == ["a"]
    with pytest.raises(pc.CorruptDataError, match="fails its checksum"):
        pc.decompress(blob.replace(b"anything", b"anythinG"))
    with pytest.raises(pc.CorruptDataError, match="invalid tag"):
        pc.decompress(forged(Kind.BYTES, [note], version=2))


@pytest.mark.parametrize("tag", b"R\0{`\xe9")
def test_any_other_record_asks_for_an_upgrade(tag, cli):
    Path("f").write_bytes(blob := stream((tag, 0, b"a base"), block(b"data")))
    for attempt in (
        lambda: pc.decompress(blob),
        lambda: pc.open(io.BytesIO(blob)).read(),
        lambda: pc.open(io.BytesIO(blob)).seek(2),
        lambda: pc.open("f", "ab"),
    ):
        with pytest.raises(pc.PrefixCodeError, match=r"byte 7 has the tag .*upgrade prefixcode"):
            attempt()
    assert cli.error("decompress", "--test", "f").strip().endswith("upgrade prefixcode")
    assert Path("f").read_bytes() == blob


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_varint_may_be_longer_than_it_need_be(version):
    code = pc.build([1] * 256) if version == 1 else None
    payload = records_of(pc.compress(b"abc", code=code))[0].payload()
    check, rest = payload[:4] * (version != 2), payload[5:]
    assert payload[4] == 3
    blob = forged(Kind.BYTES, [(DATA, 3, check + b"\x83\x80\x80\0" + rest)], version=version)
    assert pc.decompress(blob) == bytes(reference_decoder.decode(blob)[2]) == b"abc"
    blob = forged(Kind.BYTES, [(DATA, 3, check + b"\x83\x80\x80\x80\0" + rest)], version=version)
    with pytest.raises(pc.CorruptDataError):
        pc.decompress(blob)


def test_unknown_keys_of_a_description_are_ignored():
    for kind, text in (
        (Kind.ARRAY, b'{"unit":"m","dtype":"|u1","shape":[1]}'),
        (Kind.TOKENS, b'{"tokens":[0],"unit":{"of":"m"}}'),
    ):
        assert list(pc.decompress(stream(block(text, DESCRIPTION), block(b"\0"), kind=kind))) == [0]


def test_streams_of_different_kinds_are_a_sound_file(cli):
    blob = pc.compress(b"a") + pc.compress("я")
    assert pc.open(io.BytesIO(blob)).read() == "aя".encode()
    blob += pc.compress(np.arange(3))
    assert cli.result("decompress", "--test", stdin=blob).exit_code == 0
    with pytest.raises(pc.PrefixCodeError, match="different kinds") as caught:
        pc.decompress(blob)
    assert not isinstance(caught.value, pc.CorruptDataError)


def test_one_call_and_the_general_path_agree_on_blocks_of_uneven_cost():
    noise = np.random.default_rng(0).bytes(BLOCK_SYMBOLS)
    data = (skewed(2**16) * 32 + bytes(BLOCK_SYMBOLS) + noise) * 3 + b"end"
    blob = pc.compress(bytearray(data), threads=2)
    for threads in (1, 2, 7, 10**30):
        assert pc.compress(data, threads=threads) == blob
        assert pc.decompress(memoryview(blob), threads=threads) == data
    with pytest.raises(pc.CorruptDataError, match="fails its checksum"):
        pc.decompress(blob.replace(noise[:9], bytes(9)), threads=3)


def test_the_bytes_of_an_npy_file_are_the_same_from_a_stream():
    np.save(file := io.BytesIO(), np.arange(600_000, dtype="i4").reshape(600, -1))
    assert pc.compress(file.getvalue()) == flushed([file.getvalue()])


@pytest.mark.parametrize("tag", [DATA, DESCRIPTION, MARK, INDEX])
def test_salvage_finds_heads_up_to_the_limits_of_the_core(tag):
    header, count = Header(Kind.ARRAY, 1), MAX_BLOCK_SYMBOLS if tag in (DATA, DESCRIPTION) else 0
    largest, _ = _core.pack_head(header, 0, tag, count, MAX_PAYLOAD_BYTES)
    too_large, _ = _core.pack_head(header, 0, tag, count, MAX_PAYLOAD_BYTES + 1)
    assert LANDMARK.match(largest)
    assert _core.head_is_in_range(header, largest)
    assert not _core.head_is_in_range(header, too_large)
