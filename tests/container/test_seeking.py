"""A seek does little work, and never leads to wrong bytes."""

import io
import random
import struct
from itertools import accumulate

import pytest
from seeded import flushed, forged, records_of
from written_files import LARGE

import prefixcode as pc
from prefixcode.container import pieces
from prefixcode.container.blocks import BLOCK_SYMBOLS
from prefixcode.container.records import INDEX, MARK, Kind

CODE = pc.build([1] * 256)  # which makes streams of version 1
# Larger than a reader's buffer, so that every seek to another one reaches the file.
PARTS = [b"%05d" % k * (io.DEFAULT_BUFFER_SIZE // 4 + k % 7) for k in range(200)]
DATA, STARTS = b"".join(PARTS), [0, *accumulate(map(len, PARTS))]


class Counted(io.BytesIO):
    reads = 0

    def read(self, size):
        self.reads += 1
        return super().read(size)


@pytest.fixture
def decoded(monkeypatch):
    """The offsets of the blocks that are decoded."""
    offsets, decode = [], pieces.decode_record
    monkeypatch.setattr(
        pieces, "decode_record", lambda *job: offsets.append(job[0].offset) or decode(*job)
    )
    return offsets


def of_version_2(parts):
    blocks = [(r.tag, r.symbols, r.payload()[4:]) for r in records_of(flushed(parts)) if r.is_block]
    return forged(Kind.BYTES, blocks, version=2)


def check_seeks(blob, data, places, **options):
    with pc.open(io.BytesIO(blob), **options) as file:
        for place in places:
            assert (file.seek(place), file.read(20)) == (place, data[place : place + 20])


@pytest.mark.parametrize("threads", [1, 4])
def test_a_seek_and_a_short_read_decode_one_block(threads, decoded):
    data = b"old" + LARGE
    buffer = io.BytesIO(b"junk" + pc.compress(b"old", code=CODE) + pc.compress(LARGE))
    buffer.seek(4)
    with pc.open(buffer, threads=threads) as file:
        assert (file.seek(0, io.SEEK_END), decoded) == (len(data), [])
        for count, start in enumerate([2 * BLOCK_SYMBOLS + 3, 9, 3 * BLOCK_SYMBOLS + 5], 1):
            for place in (start + 200_000, start, start + 100_000):
                assert (file.seek(place), file.read(3)) == (place, data[place:][:3])
            assert len(decoded) == count
        assert (file.seek(len(data) + 2**30), file.read()) == (len(data), b"")


def test_threads_read_ahead_only_once_reading_is_sequential():
    buffer = io.BytesIO(blob := flushed(PARTS))
    offsets = [record.offset for record in records_of(blob) if record.is_block]
    with pc.open(buffer, threads=2) as file:
        for first in (0, 100, 50):
            file.seek(STARTS[first])
            assert file.read(len(PARTS[first]) + 1)[-1:] == PARTS[first + 1][:1]
            assert buffer.tell() == offsets[first + 2]
            file.read(len(PARTS[first + 1]))
            assert buffer.tell() > offsets[first + 4]


def test_the_first_seek_reads_little_of_large_streams_among_small_ones():
    large = pc.compress(bytes(BLOCK_SYMBOLS) * 60 + b"end")
    size = 60 * BLOCK_SYMBOLS + 3
    blob = pc.compress(b"a", code=CODE) + large + pc.compress(b"b") + large + pc.compress(b"c")
    for place, expected in ((size - 2, b"endb\0"), (2 * size - 1, b"endc")):
        with pc.open(buffer := Counted(blob)) as file:
            assert (file.seek(place), file.read(5)) == (place, expected)
        assert buffer.reads < 150  # a walk through just one of them takes 240


@pytest.mark.parametrize(
    "make",
    [
        lambda: flushed(PARTS, code=CODE),
        lambda: of_version_2(PARTS),
        lambda: flushed(PARTS)[:-30],
        lambda: b"".join(map(pc.compress, PARTS)),
    ],
    ids=["version 1", "version 2", "cut", "appended"],
)
def test_without_an_index_the_heads_are_walked_once(make):
    with pc.open(buffer := Counted(make()), threads=1) as file:
        file.seek(STARTS[198])
        for k in random.Random(0).sample(range(198), 30):
            buffer.reads = 0
            assert (file.seek(STARTS[k]), file.read(5)) == (STARTS[k], PARTS[k][:5])
            assert buffer.reads < 60


@pytest.mark.parametrize("threads", [1, 3])
def test_any_seeks_and_reads_in_streams_of_every_version(threads):
    text = "яйцо" * 5000
    streams = [
        flushed(PARTS[:80]),
        flushed(PARTS[80:100], code=CODE),
        pc.compress(text),
        of_version_2(PARTS[100:120]),
        pc.compress(b""),
        flushed(PARTS[120:]),
    ]
    plain, rng = (
        io.BytesIO(DATA[: STARTS[100]] + text.encode() + DATA[STARTS[100] :]),
        random.Random(0),
    )
    size = len(plain.getvalue())
    with pc.open(io.BytesIO(b"".join(streams)), threads=threads) as file:
        for _ in range(300):
            place, whence = rng.choice([rng.randint(0, size), rng.choice(STARTS)]), rng.randrange(3)
            offset, most = place - (0, plain.tell(), size)[whence], rng.choice([0, 9, 99_000])
            assert file.seek(offset, whence) == plain.seek(offset, whence)
            assert (file.read(most), file.tell()) == (plain.read(most), plain.tell())


def test_damage_anywhere_in_the_index_or_the_end_mark_only_costs_time():
    blob = flushed(PARTS[:100])
    for i in range(records_of(blob)[-2].offset, len(blob)):
        damaged = blob[:i] + bytes([blob[i] ^ 1 << i % 8]) + blob[i + 1 :]
        check_seeks(damaged, DATA, [STARTS[98], STARTS[40], STARTS[70]])


def test_an_index_that_lies_with_sound_checksums_leads_nowhere():
    *records, (_, _, index), _ = (
        (r.tag, r.symbols, r.payload()) for r in records_of(flushed(PARTS[:100]))
    )
    other = flushed(PARTS[100:])
    marks = list(struct.iter_unpack("<QQQI", index[8:]))
    foreign = [struct.unpack("<QQQI", r.payload()) for r in records_of(other) if r.tag == MARK]
    size = len(forged(Kind.BYTES, [*records, (INDEX, 0, index)], version=3))
    for lies in (
        [(position + 5, *rest) for position, *rest in marks],
        [(mark[0], *wrong[1:]) for mark, wrong in zip(marks, marks[::-1], strict=True)],
        [(position, offset + size, *rest) for position, offset, *rest in foreign],
        [(position, 2**64 - 1, *rest) for position, _, *rest in marks],
        marks[::-1],
    ):
        payload = index[:8] + b"".join(struct.pack("<QQQI", *lie) for lie in lies)
        blob = forged(Kind.BYTES, [*records, (INDEX, 0, payload)], version=3)
        check_seeks(blob + other, DATA, [STARTS[k] for k in (150, 98, 40, 70, 33)])


def test_an_index_cannot_claim_an_earlier_stream():
    first, second = flushed(PARTS[:100]), bytearray(flushed(PARTS[100:]))
    index = records_of(bytes(second))[-2].offset
    struct.pack_into("<Q", second, index + 13, index + len(first))
    check_seeks(first + second, DATA, [STARTS[k] for k in (70, 170, 40)])


def test_a_seek_gets_past_a_damaged_block_and_away_from_a_failure():
    blob = bytearray(flushed(PARTS))
    blob[records_of(bytes(blob))[5].offset + 20] ^= 1
    with pc.open(io.BytesIO(blob[:-30])) as file:
        for attempt in (file.read, lambda: file.seek(0, io.SEEK_END)):
            for fails in (attempt, file.read):
                with pytest.raises(pc.CorruptDataError):
                    fails()
            assert (file.seek(STARTS[150]), file.read(5)) == (STARTS[150], b"00150")


def test_max_size_counts_what_is_decoded_since_the_last_seek_backwards():
    check_seeks(flushed(PARTS), DATA, STARTS[190::-10], max_size=2 * len(PARTS[0]))
    with pytest.raises(pc.PrefixCodeError, match="more than the limit"):
        check_seeks(flushed(PARTS), DATA, STARTS[::10], max_size=2 * len(PARTS[0]))
    with pytest.raises(pc.PrefixCodeError, match="more than the limit"):
        pc.open(io.BytesIO(pc.compress("яя") * 9), max_size=9).seek(30)
