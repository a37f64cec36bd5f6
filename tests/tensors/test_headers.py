"""A header is accepted if, and only if, the real safetensors accepts it."""

import io

import pytest
import safetensors

import prefixcode as pc
from prefixcode.container.safetensors_header import DTYPE_BITS
from prefixcode.tensors import load_file, safe_open


def entry(dtype="U8", shape="[1]", offsets="[0,1]", more=""):
    return f'{{{more}"dtype":"{dtype}","shape":{shape},"data_offsets":{offsets}}}'


def file_of(header, size=1):
    text = header.encode("utf-8", "surrogateescape")
    return len(text).to_bytes(8, "little") + text + bytes(size)


ONE = entry()
ENTRIES = [
    *[entry(shape=s) for s in ("[]", "[2]", "[1.0]", "[true]", "[-1,-1]", "1", "null", '["1"]')],
    *[entry(offsets=o) for o in ("[1,0]", "[1,2]", "[0,2]", "[0]", "[0,1,1]", "[-1,0]", "{}")],
    *[entry(more=m) for m in ('"x":[1],', '"x":NaN,', '"x":1e999,', '"dtype":"U8",')],
    *[entry("F4", shape) for shape in ("[1]", "[2]", "[2,1]", "[3]")],
    *[entry("u8"), entry("F32"), '["U8",[1],[0,1]]', '{"dtype":"U8"}', "5", "null", "[" * 5000],
]
OTHERS = [
    *[f'"__metadata__":{m}' for m in ("null", "{}", "[]", '{"a":1}', '{"a":"1","a":"2"}', '"a"')],
    '"__metadata__":{},"__metadata__":{}',
    *[f'"a":{ONE}', '"a":5', f'"b":{ONE}'],
    *[f'"b":{entry(shape="[0]", offsets=o)}' for o in ("[0,0]", "[1,1]", "[2,2]")],
    *[f'"b":{entry(shape=[*s], offsets="[1,1]")}' for s in ((2**32, 2**32, 0), (0, 2**64))],
]
FILES = [
    *[file_of(f'{{"a":{text}}}') for text in ENTRIES],
    *[file_of(f'{{{text},"a":{ONE}}}') for text in OTHERS],
    *[file_of(f'{{"{name}":{ONE}}}') for name in ("", r"\ud800", "\udcff", "\n", r"\ud83d\ude00")],
    *[file_of(f'{a}{{"a":{ONE}}}{b}') for a in ("", " ", "\ufeff") for b in ("\n ", "\0", "{}")],
    *[file_of(f'{{"a":{ONE}}}', size) for size in (0, 2)],
    *[file_of(text, 0) for text in ("", "{}", "[]", "null", "{")],
    *[file_of(f'{{"a":{entry(d, [8], [0, bits])}}}', bits) for d, bits in DTYPE_BITS.items()],
    *[b"", b"\2\0\0", file_of("{}", 0)[:-1], b"\xff" * 20],
]


@pytest.mark.parametrize("data", FILES, ids=range(len(FILES)))
def test_the_verdict_is_that_of_safetensors(data):
    packed = io.BytesIO(pc.compress(data))
    try:
        names = sorted(name for name, _ in safetensors.deserialize(data))
    except safetensors.SafetensorError:
        with pytest.raises(pc.CorruptDataError, match="not a valid safetensors file"):
            safe_open(packed, "np")
    else:
        assert safe_open(packed, "np").keys() == names


@pytest.mark.parametrize(
    ("text", "size", "message"),
    [
        (entry("F6_E2M3", [4], [0, 3]), 3, "no PyTorch or NumPy type"),
        (entry("U8", [0, 2**63], [0, 0]), 0, "shape"),
    ],
)
def test_a_sound_tensor_that_numpy_cannot_hold(text, size, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        load_file(io.BytesIO(pc.compress(file_of(f'{{"a":{text}}}', size))), "np")
