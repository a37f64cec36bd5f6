"""Reading a compressed file."""

import io
import zipfile

import pytest
from seeded import skewed
from written_files import LARGE

import prefixcode as pc
from prefixcode.container import reader
from prefixcode.container.blocks import BLOCK_SYMBOLS

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_seeking():
    with pc.open(io.BytesIO(pc.compress(data := skewed(50_000)))) as file:
        assert (file.seek(-5, io.SEEK_END), file.read()) == (49_995, data[-5:])
        assert (file.seek(7), file.read(3), file.tell()) == (7, data[7:10], 10)
    with pc.open("f", "wb") as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr("it sees that a writer cannot seek", data)
    assert zipfile.ZipFile(pc.open("f")).testzip() is None


@pytest.mark.parametrize("threads", [1, 2, 8])
def test_every_block_before_a_fault_is_passed_on(threads):
    blob = pc.compress(LARGE)
    flipped = blob[:-100] + bytes([blob[-100] ^ 1]) + blob[-99:]
    for damaged, options, intact in (
        (blob[:-100], {}, 3 * BLOCK_SYMBOLS),
        (flipped, {}, 3 * BLOCK_SYMBOLS),
        (blob + b"\n", {}, len(LARGE)),
        (blob, {"max_size": len(LARGE) - 1}, 3 * BLOCK_SYMBOLS),
    ):
        file, pieces = pc.open(io.BytesIO(damaged), threads=threads, **options), []
        for _ in range(2):  # a second read must not look like a clean end
            with pytest.raises(pc.PrefixCodeError):
                pieces.extend(iter(lambda file=file: file.read1(2**20), b""))
        assert b"".join(pieces) == LARGE[:intact]


def test_a_seek_decodes_no_block_before_its_target(monkeypatch):
    decoded, decode = [], reader.decode_record
    monkeypatch.setattr(reader, "decode_record", lambda *job: decoded.append(1) or decode(*job))
    first = pc.compress(b"old", code=pc.build(pc.count(b"old")))
    data, buffer = b"old" + LARGE, io.BytesIO(b"junk" + first + pc.compress(LARGE))
    buffer.seek(4)
    with pc.open(buffer, threads=1) as file:
        assert (file.seek(0, io.SEEK_END), decoded) == (len(data), [])
        for count, place in enumerate([2 * BLOCK_SYMBOLS + 3, 9, 3 * BLOCK_SYMBOLS + 5], 1):
            assert (file.seek(place), file.read(3), len(decoded)) == (
                place,
                data[place:][:3],
                count,
            )
        assert (file.seek(len(data) + 2**30), file.read()) == (len(data), b"")
    with pc.open(io.BytesIO(pc.compress(b"ab") + pc.compress("яя") + pc.compress(b"cd"))) as file:
        assert (file.seek(-1, io.SEEK_END), file.read()) == (7, b"d")


@pytest.mark.parametrize("threads", [1, 3])
def test_seeks_forward_never_start_again(threads):
    parts, reads = [bytes([k]) * 50_000 for k in range(200)], []
    buffer = io.BytesIO(b"".join(map(pc.compress, parts)))
    buffer.read = lambda size: reads.append(size) or io.BytesIO.read(buffer, size)
    with pc.open(buffer, threads=threads) as file:
        for k in range(0, 200, 47):
            assert (file.seek(50_000 * k + k % 2), file.read(1)) == (50_000 * k + k % 2, bytes([k]))
    assert 200 < len(reads) < 8 * 200
