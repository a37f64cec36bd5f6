"""One case for each reader. It may work or raise PrefixCodeError; anything else is a finding."""

import io
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from bitarray import bitarray

import prefixcode as pc
from prefixcode import _core
from prefixcode.container.records import enter, read_records
from prefixcode.container.references import MissingBaseError

OBJECTIVES = [
    "huffman",
    "campbell:-2",
    "campbell:-0.5",
    "nath:2",
    "minimax",
    "dabr:-1,1",
    "dabr:-0.9,-0.5",
]
CODEBOOKS = [
    path.read_bytes() for path in sorted(Path(__file__).parents[1].glob("tests/golden/*.json"))
]
TABLES = [
    b'symbol,weight,length,codeword\n\'=a,3/19,1,0\n"\n",0.5,1,1\n',
    b'Title of it\n\n#;letter;n;%\n1;a;1.200;12,5%\n2;";";3;87,5%\n;Total;1.203;100%\n',
    b"     12 a b\n      3  \n      1 \n",
    b"word   count\nnew york   1,200\nb          3e2\n",
    b"a\tb\tc\n1\t2\t3\n",
    b"0.5\r\n.25\r\n",
    b'{"meta": 1, "data": [{"s": [1, {"bytes": "00"}], "n": 2}, {"s": "b", "n": "1%"}]}',
    b'["a", 1]\n["b", 2.5]\n',
    b'{"s": ["a", "b"], "n": [1, 2]}',
    "я;1\nю;2\n".encode("cp1251"),
    "a 1\nb 2\n".encode("utf-16"),
]
FRAGMENTS = [bytes([byte]) for byte in b'\0\x01\x7f\x80\xff\n\r\t ,;:|"[]{}.%/-e09'] + [
    *(
        b"1e999999999",
        b"null",
        b"true",
        b"[]",
        b"{}",
        b"9" * 30,
        b"[" * 2000,
        b"\xff" * 9,
        b"\0" * 9,
    ),
    *(b"total", b"count", b"\n\n", "²".encode(), "٣".encode()),
]


def damaged(rng: Random, original: bytes) -> bytes:
    data = bytearray(original)
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        # Tables and sizes come first, so the start gets more than its share.
        start = rng.randint(0, min(len(data), rng.choice([16, 128, len(data)])))
        stop = start + rng.choice([0, 0, 1, 1, 3, 10])
        match rng.randrange(6):
            case 0 | 1 if start < len(data):
                data[start] ^= 1 << rng.randrange(8)
            case 2:
                data[start:stop] = rng.randbytes(stop - start)
            case 3:
                data[start:stop] = original[
                    (at := rng.randint(0, len(original))) : at + rng.randrange(20)
                ]
            case 4:
                del data[start : rng.choice([stop, stop, len(data)])]
            case _:
                data[start:stop] = rng.choice(FRAGMENTS)
    return bytes(data)


def skewed(rng: Random, most: int) -> Any:
    size = rng.choice([0, 1, 9, 300, 3000, 3000, 20_000] * 20 + [300_000])
    spread = rng.choice([0.02, 0.2, 0.5, 0.9])
    return (np.random.default_rng(rng.getrandbits(32)).geometric(spread, size) - 1) % most


def containers(rng: Random) -> None:
    """Damage a block and then repair the checksums around it, so that the decoders see it."""
    values = skewed(rng, 256)
    makers: list[Callable[[], Any]] = [
        lambda: values.astype(np.uint8).tobytes(),
        lambda: values.astype(np.uint8).tobytes(),
        lambda: (values * rng.choice([1, -77, 2**40])).astype(rng.choice(["i2", "u4", "i8"])),
        lambda: (values / 7).astype(rng.choice(["f2", "f4", "c16"])),
        lambda: "".join(chr(97 + 300 * value) for value in values[:3000]),
        lambda: [(value, "x") for value in values[:300].tolist()],
    ]
    data = rng.choice(makers)()
    blob = pc.compress(data, rng.choice([None, *OBJECTIVES]), threads=1)
    assert (
        np.array_equal(pc.decompress(blob), data)
        if hasattr(data, "dtype")
        else pc.decompress(blob) == data
    )
    records = [record for record in read_records(io.BytesIO(blob).read) if record.is_block]
    for victim in rng.choices(records, k=8) if records else []:
        ledger, pieces = _core.Ledger(victim.header), [memoryview(victim.header.pack())]
        for number, record in enumerate(records):
            payload, symbols = bytes(record.payload()), record.symbols
            if record is victim:
                payload = damaged(rng, payload)
                symbols = rng.choice([symbols] * 9 + [symbols + 1, 2**22])
            pieces += map(
                memoryview,
                enter(ledger, record.header.seal(number, record.tag, symbols, [payload])),
            )
        with suppress(pc.CorruptDataError, MissingBaseError):  # damage may spell a reference
            result = pc.decompress(b"".join([*pieces, ledger.write_ending()]), threads=1)
            assert len(result) == len(data), "damage went unnoticed"


def seeks(rng: Random) -> None:
    """Damage streams of many blocks, most often near an index. A read is right, or it raises."""
    blob, data = b"", b""
    for _ in range(rng.randint(1, 3)):
        with pc.open(buffer := io.BytesIO(), "wb", threads=1) as writer:
            for _ in range(rng.choice([0, 3, 40, 100])):
                writer.write(piece := rng.randbytes(rng.randint(1, 300)))
                writer.flush()
                data += piece
        blob += buffer.getvalue()
    # One stretch is overwritten in place. A cut or a copy could leave a sound file of other data.
    start = rng.choice([rng.randrange(len(blob)), max(len(blob) - rng.randrange(1, 160), 0)])
    noise = rng.choice([rng.randbytes(rng.randint(0, 9)), rng.choice(FRAGMENTS)[:9]])
    blob = blob[:start] + noise + blob[start + len(noise) :]
    with suppress(pc.CorruptDataError):
        assert pc.decompress(blob) == data
    with pc.open(io.BytesIO(blob), threads=rng.choice([1, 2])) as reader:
        for place in rng.choices(range(len(data) + 1), k=10):
            with suppress(pc.CorruptDataError):
                assert (reader.seek(place), reader.read(400)) == (place, data[place : place + 400])


def raw_bits(rng: Random) -> None:
    """Any bits through any code: what decodes must encode to the same bits."""
    size = rng.choice([1, 2, 5, 60, 256, 257, 700])
    lengths = pc.code_lengths(
        [rng.lognormvariate(0, 3) for _ in range(size)], rng.choice(OBJECTIVES)
    )
    lengths += [rng.choice([0] * 9 + [1, 40]) for _ in range(size)] if rng.random() < 0.5 else 0
    code = pc.Code.from_lengths(dict(enumerate(lengths.tolist(), rng.choice([0, 0, -3, 2**40]))))
    message = np.array(code.symbols)[np.argsort(lengths)][skewed(rng, size)]
    bits = code.encode(
        message.astype(np.uint8) if size <= 256 and code.symbols[0] == 0 else message
    )
    assert np.array_equal(code.decode(bits), message)
    for data in (damaged(rng, bits.tobytes()), rng.randbytes(rng.randrange(200))):
        noise = bitarray(buffer=data)
        with suppress(pc.CorruptDataError):
            assert code.encode(code.decode(noise)) == noise
        with suppress(pc.CorruptDataError):
            again = code.encode(code.decode(data, count=rng.randrange(2 * len(message) + 1)))
            assert again == noise[: len(again)]


def constructions(rng: Random) -> None:
    size = rng.choice([2, 3, 7, 40, 40, 150, 1500])
    weights: list[float] = [
        rng.randint(0, rng.choice([2, 9])) << rng.choice([0, 0, rng.randrange(60)])
        for _ in range(size)
    ]
    weights = rng.choice(
        [weights, sorted(weights), sorted(weights)[::-1], [w * 1e280 for w in weights]]
    )
    options: dict[str, Any] = rng.choice(
        [{}, {"radix": rng.randint(2, 256)}, {"alphabetic": size < 200}]
    )
    limit = rng.choice([None, rng.randint(1, 12)]) if size < 200 else None
    with suppress(pc.PrefixCodeError):
        code = pc.build(weights, rng.choice(OBJECTIVES), max_length=limit, **options)
        assert code.decode(code.encode(list(code))).tolist() == [
            i for i, w in enumerate(weights) if w
        ]


def tables(rng: Random) -> None:
    for _ in range(10):
        with suppress(pc.PrefixCodeError):
            weights = pc.read_weights(io.BytesIO(damaged(rng, rng.choice(TABLES))))
            assert weights and min(weights.values()) >= 0


def codebooks(rng: Random) -> None:
    for _ in range(10):
        with suppress(pc.PrefixCodeError):
            code = pc.load(io.BytesIO(damaged(rng, rng.choice(CODEBOOKS))))
            if isinstance(code, pc.MessageCoder):
                assert code.decode(code.encode(bytes(range(256)))) == bytes(range(256))
            else:
                assert list(code.decode(code.encode(list(code)))) == list(code)


def messages(rng: Random) -> None:
    """Any phrases and lengths, also with gaps: a packet that decodes is no shorter than ours."""
    sizes = [rng.choice([2, 3, 9, 17, 255]) for _ in range(rng.choice([0, 3, 60]))]
    phrases = sorted({bytes(rng.choices(b"ab\0\xff", k=size)) for size in sizes})
    weights = {symbol: rng.lognormvariate(0, 5) for symbol in [*range(256), *phrases]}
    lengths = pc.code_lengths(list(weights.values()), max_length=30) + rng.choice([0, 0, 2])
    coder = pc.MessageCoder(pc.Code.from_lengths(dict(zip(weights, lengths.tolist(), strict=True))))
    parts = [*phrases, b"a", b"b", rng.randbytes(9)]
    texts = [b"".join(rng.choices(parts, k=rng.choice([0, 1, 5, 400]))) for _ in range(20)]
    packets = coder.encode_many(texts)
    assert packets == list(map(coder.encode, texts)) and coder.decode_many(packets) == texts
    for packet in packets:
        for noise in (damaged(rng, packet), rng.randbytes(rng.randrange(20))):
            with suppress(pc.CorruptDataError):
                assert len(coder.encode(coder.decode(noise))) <= len(noise)


TARGETS = [
    containers,
    containers,
    seeks,
    raw_bits,
    raw_bits,
    constructions,
    tables,
    codebooks,
    messages,
]
