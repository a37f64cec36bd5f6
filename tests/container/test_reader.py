"""Reading a compressed file."""

import io
import zipfile

import pytest
from seeded import skewed
from written_files import LARGE

import prefixcode as pc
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
    flipped = blob[:-300] + bytes([blob[-300] ^ 1]) + blob[-299:]
    for damaged, options, intact in (
        (blob[:-300], {}, 3 * BLOCK_SYMBOLS),
        (flipped, {}, 3 * BLOCK_SYMBOLS),
        (blob + b"\n", {}, len(LARGE)),
        (blob, {"max_size": len(LARGE) - 1}, 3 * BLOCK_SYMBOLS),
    ):
        file, pieces = pc.open(io.BytesIO(damaged), threads=threads, **options), []
        for _ in range(2):  # a second read must not look like a clean end
            with pytest.raises(pc.PrefixCodeError):
                pieces.extend(iter(lambda file=file: file.read1(2**20), b""))
        assert b"".join(pieces) == LARGE[:intact]
