"""Data that is stored as its differences from a base."""

import gzip
import io
import mmap
import re
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest
import reference_decoder
import safetensors.numpy
from seeded import forged, records_of

import prefixcode as pc
from prefixcode.container.blocks import BLOCK_SYMBOLS
from prefixcode.container.records import DATA, Kind
from prefixcode.tensors import load_file, safe_open, save_file

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
GOLDEN = Path(__file__).parents[1] / "golden"
DTYPES = ["u1", "i1", "i2", "u4", "i8", ">i4", "f2", "f4", ">f4", "f8", "c8", ml_dtypes.bfloat16]


def weights(size, seed=0, dtype="f4"):
    return np.random.default_rng(seed).standard_normal(size).astype(dtype)


def nudged(array, share=1.0):
    """With the lowest two bits of some of its numbers changed."""
    rng, copy = np.random.default_rng(1), array.copy()
    lowest = copy.reshape(-1).view("u1").reshape(-1, array.itemsize)
    lowest = lowest[:, -1 if array.dtype.byteorder == ">" else 0]
    lowest ^= rng.integers(4, size=len(lowest), dtype="u1") * (rng.random(len(lowest)) < share)
    return copy


def model(prefix="", norm="weight"):
    names = [f"layer.{k}.dense.weight" for k in range(3)] + [f"layer.0.LayerNorm.{norm}"]
    return {prefix + name: weights((40, 50), seed) for seed, name in enumerate(names)}


def tuned(tensors):
    return {name: nudged(array) for name, array in tensors.items()}


def facts(tensors):
    return {name: (a.dtype, a.shape, a.tobytes()) for name, a in tensors.items()}


@pytest.fixture
def files():
    old = weights(30_000)
    Path("old").write_bytes(old.tobytes())
    Path("new").write_bytes(nudged(old).tobytes())
    return Path("new").read_bytes(), old.tobytes()


def golden_pair():
    """From integer arithmetic alone: floats in groups, sparse integers, and a tensor on its own."""
    i = np.arange(17_000, dtype=np.uint64)
    mixed = i * i * np.uint64(2654435761) >> np.uint64(9)
    floats = (mixed % 0x300 + 0x3C00 + (mixed & 0x8000)).astype("u2")
    old = {"w": floats.view(ml_dtypes.bfloat16), "n": mixed[:500].astype("i4")}
    new = {
        "net.w": (floats + (i * i % 7 % 2).astype("u2")).view(ml_dtypes.bfloat16),
        "net.n": old["n"] + (i[:500] % 97 == 0),
        "head": np.arange(9, dtype="u1"),
    }
    return new, safetensors.numpy.save(old)


def test_the_golden_file_and_the_reference_decoder(cpu_path):
    (new, base), blob = golden_pair(), (GOLDEN / "container-3-base.pfx").read_bytes()
    assert len(blob) < len(base) / 10
    assert facts(load_file(io.BytesIO(blob), "np", base=base)) == facts(new)
    assert bytes(reference_decoder.decode(blob, base)[2]) == pc.decompress(blob, base=base)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(("size", "share", "most_bits"), [(20_000, 1, 5), (3001, 0.02, 1)])
def test_arrays_take_about_the_bits_that_changed(cpu_path, dtype, size, share, most_bits):
    noise = np.random.default_rng(0).bytes(size * np.dtype(dtype).itemsize)
    old = np.frombuffer(noise, dtype)  # every exponent, so 256 small groups; and NaNs
    new = nudged(old, share)
    back = pc.decompress(blob := pc.compress(new, base=old), base=old)
    assert (back.dtype, back.tobytes()) == (new.dtype, new.tobytes())
    assert 8 * len(blob) < most_bits * size * (2 if dtype == "c8" else 1) + 2000


@pytest.mark.parametrize("dtype", ["u1", "i2", "f4", "f8"])
def test_the_reference_decoder_reads_arrays(dtype):
    new = nudged(old := (weights(700) * 50).astype("i8").astype(dtype))
    values = reference_decoder.decode(pc.compress(new, base=old), old.tobytes())[2]
    assert values == new.view(f"u{new.itemsize}").tolist()


@pytest.mark.parametrize("base_size", [0, 3, 64, 50_001, 120_000, 200_000])
def test_a_base_of_any_size(base_size):
    whole = weights(50_000)
    data, base = nudged(whole).tobytes()[:120_000], whole.tobytes()[:base_size]
    assert pc.decompress(blob := pc.compress(data, base=base), base=base) == data
    assert len(blob) < max(len(data) - base_size, 0) + 15_000


def test_numbers_that_straddle_blocks_on_any_number_of_threads():
    old = weights(BLOCK_SYMBOLS // 2 + 9)
    data, base = b"x" + nudged(old).tobytes(), b"x" + old.tobytes()
    blob = pc.compress(data, base=base, threads=1)
    assert blob == pc.compress(data, base=base, threads=3)
    assert len(blob) < len(data) / 8
    assert pc.decompress(blob, base=base, threads=3) == data


def test_an_npy_file_whose_header_has_another_size():
    old, new = io.BytesIO(), io.BytesIO()
    np.save(old, weights(5000).reshape((1,) * 30 + (-1,)))
    np.save(new, nudged(weights(5000)))
    assert len(old.getvalue()) != len(new.getvalue())
    assert len(blob := pc.compress(new.getvalue(), base=old)) < 3000
    assert pc.decompress(blob, base=old) == new.getvalue()


def test_every_form_of_one_base_is_the_same_base(files):
    (data, base), array = files, np.frombuffer(files[1], "f4")
    Path("old.pfx").write_bytes(pc.compress(base))
    Path("array.pfx").write_bytes(pc.compress(array))
    Path("old.gz").write_bytes(gzip.compress(base))
    blob = pc.compress(data, base="old")
    with pc.open("old.pfx") as reader, gzip.open("old.gz") as gzipped:
        forms = [base, bytearray(base), array, Path("old"), "old.pfx", "array.pfx", reader, gzipped]
        for form in [*forms, io.BytesIO(base), pc.compress(base), pc.compress(array)]:
            assert pc.decompress(blob, base=form) == data
            assert len(pc.compress(data, base=form)) <= len(blob) + len("array.pfx")


def test_what_gains_nothing_is_stored_alone_with_a_note(caplog):
    smooth = np.cumsum(np.ones((99, 99), "i4"), 0) * 1000
    for data, base in (weights(9999), weights(9999, 1)), (smooth, nudged(smooth)), (b"ab", b"ab"):
        caplog.clear()
        assert pc.compress(data, base=base) == pc.compress(data)
        assert caplog.messages == ["the base does not help, so the data is compressed without it"]


def test_a_missing_or_wrong_base_is_refused_by_name(files):
    data, base = files
    blob = pc.compress(data, base="old")
    with pytest.raises(pc.PrefixCodeError, match="differences from the base 'old'; pass it"):
        pc.decompress(blob)
    for wrong in data, base[:-1], b"", base[:9000] + b"?" + base[9001:]:
        Path("other").write_bytes(wrong)
        with (
            pc.open(io.BytesIO(blob), base="other") as file,
            pytest.raises(pc.PrefixCodeError, match=r"'other' has other cont.*'old'") as raised,
        ):
            file.read(1)
        assert not isinstance(raised.value, pc.CorruptDataError)
    Path("old").write_bytes(data)
    with pytest.raises(pc.PrefixCodeError, match=r"'old' has other contents.*against$"):
        pc.decompress(blob, base="old")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("text", {"base": b"text"}, "not for a string"),
        (["a"], {"base": b"text"}, "not for a list of tokens"),
        (b"a", {"base": ["a"]}, "not list"),
        (b"a", {"base": 5}, "not int"),
        (b"a", {"base": np.zeros(1, "M8[s]")}, "datetime64"),
        (b"a", {"base": {"w": np.ones(1)}}, "not dict"),
        (b"a", {"base": io.StringIO("a")}, "binary file that can seek"),
        (b"a", {"base": b"a", "objective": "minimax"}, "cannot be combined with an objective"),
        (b"a", {"base": pc.compress(b"abc")[:-3]}, "the base cannot be used"),
        (b"a", {"base": pc.compress(weights(999), base=weights(999))}, "decompress it first"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.compress(data, **options)


def test_no_changed_byte_of_a_block_gives_wrong_data():
    base = weights(300).tobytes()
    data = nudged(weights(300)).tobytes()
    payload = bytes(records_of(pc.compress(data, base=base))[0].payload())
    changed = [payload[:i] for i in range(len(payload))]
    changed += [payload[:i] + bytes([payload[i] ^ 5]) + payload[i + 1 :] for i in range(60)]
    outcomes = set()
    for other in changed:
        blob = forged(Kind.BYTES, [(DATA, len(data), other)], version=3)
        try:
            outcomes.add(pc.decompress(blob, base=base))
        except pc.PrefixCodeError as error:
            outcomes.add(type(error).__name__)
    assert outcomes - {data} == {"BaseError", "CorruptDataError"}


def test_seeking_and_appending(files):
    data, _ = files
    Path("log.pfx").write_bytes(pc.compress(data, base="old") * 2)
    with pc.open("log.pfx", base="old") as file:
        file.seek(len(data) + 1000)
        assert file.read(50) == data[1000:1050]
    with pytest.raises(pc.PrefixCodeError, match="cannot be used when appending"):
        pc.open("log.pfx", "ab", base="new")


def test_salvage_goes_past_blocks_that_need_another_base(cli, files):
    data, base = files
    lost, intact = pc.compress(base, base=data), pc.compress(data, base=base)
    Path("both.pfx").write_bytes(lost * 3 + intact + lost)
    warnings = cli.error("decompress", "--salvage", "both.pfx", "--base", "old")
    gaps = re.findall(r"at byte (\d+) of the output: the base is damaged", warnings)
    assert gaps == ["0", str(len(data))]
    assert Path("both").read_bytes() == data


@pytest.mark.parametrize("narrow", ["f2", ml_dtypes.bfloat16])
def test_float32_that_holds_16_bits_costs_what_they_do(cpu_path, narrow):
    old, new = (
        weights(20_000).astype(narrow),
        (weights(20_000) + weights(20_000, 1) / 99).astype(narrow),
    )
    wide_old, wide_new = old.astype("f4"), new.astype("f4")
    blob = pc.compress(wide_new, base=wide_old)
    assert len(blob) < 1.1 * len(pc.compress(new, base=old)) < len(pc.compress(wide_new))
    assert pc.decompress(blob, base=wide_old).tobytes() == wide_new.tobytes()


def test_the_reference_decoder_clears_the_low_bits_of_the_base():
    new = (old := weights(900)).astype(ml_dtypes.bfloat16).astype("f4")
    assert len(blob := pc.compress(new, base=old)) < 400
    assert reference_decoder.decode(blob, old.tobytes())[2] == new.view("u4").tolist()
    assert pc.decompress(blob, base=old).tobytes() == new.tobytes()


def test_a_header_alone_ties_no_model_to_its_base():
    unrelated = {name: weights((40, 50), 9 + k) for k, name in enumerate(model())}
    save_file(unrelated, "new", base=safetensors.numpy.save(model()))
    assert facts(load_file("new", "np")) == facts(unrelated)


def test_tiny_tensors_share_their_spans():
    data = safetensors.numpy.save({f"t{k}": weights(4, k) for k in range(2000)})
    assert len(blob := pc.compress(data, base=data)) < 500
    assert pc.decompress(blob, base=data) == data


def test_a_mapped_file_is_a_base(files):
    with (
        Path("old").open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as base,
    ):
        assert pc.decompress(pc.compress(files[0], base="old"), base=base) == files[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (model(), model()),
        (model(), model("module.")),
        (model("bert."), model()),
        (model("bert.", "gamma"), model("_orig_mod.")),
        (model() | {"a": weights(7, dtype="f8")}, model() | {"z": weights(5, dtype="u1")}),
    ],
)
@pytest.mark.parametrize("save_base", [safetensors.numpy.save_file, save_file])
def test_tensors_are_matched_wherever_they_lie(old, new, save_base):
    save_base(old, "old")
    save_file(new := tuned(new), "new", base="old")
    assert Path("new").stat().st_size < 4 * 2000 * 3 / 8 + 1000
    assert facts(load_file("new", "np", base="old")) == facts(new)
    with safe_open("new", "np", base="old") as file:
        assert facts({name: file.get_tensor(name) for name in new}) == facts(new)


def test_a_header_that_comes_in_several_blocks():
    base, data = safetensors.numpy.save(model("x.")), safetensors.numpy.save(tuned(model()))
    with pc.open(buffer := io.BytesIO(), "wb", base=base) as file:
        for piece in data[:3], data[3:100], data[100:9001], data[9001:]:
            file.write(piece)
            file.flush()
    assert len(buffer.getvalue()) < 4500
    assert pc.decompress(buffer.getvalue(), base=base) == data


def test_a_checkpoint_never_replaces_its_own_base():
    save_file(model(), "last.pfx")
    with pytest.raises(pc.PrefixCodeError, match="would replace its own base"):
        save_file(tuned(model()), "last.pfx", base="./last.pfx")
    with Path("last.pfx").open("r+b") as file, pytest.raises(pc.PrefixCodeError, match="own base"):
        save_file(tuned(model()), file, base="last.pfx")
    assert facts(load_file("last.pfx", "np")) == facts(model())


def test_the_commands(cli, files):
    data, _ = files
    cli("compress", "old")
    cli("compress", "new", "--base", "old.pfx")
    assert Path("new.pfx").stat().st_size < len(data) / 8
    cli("decompress", "--test", "new.pfx", "--base", "old")
    for number, flags in enumerate([[], ["--salvage"]]):
        assert "from the base 'old.pfx'" in cli.error("decompress", "new.pfx", "-o", "x", *flags)
        cli("decompress", "new.pfx", "-o", f"back{number}", "--base", "old", *flags)
        assert Path(f"back{number}").read_bytes() == data
    error = cli.error("decompress", "new.pfx", "-o", "x", "--base", "new")
    assert "'new' has other contents" in error
    assert "--salvage" not in error
    assert "its own base" in cli.error("decompress", "-f", "new.pfx", "-o", "old", "--base", "old")
    assert "its own base" in cli.error("compress", "-f", "old", "--base", "old")
    assert "its own base" in cli.error("compress", "-f", "new", "-o", "old", "--base", "old")
    assert "absent" in cli.error("compress", "new", "-o", "x", "--base", "absent")
    assert not Path("x").exists()
