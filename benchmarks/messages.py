"""Short messages: their size and speed beside Tamp, Unishox2, zstd and bitarray."""

import random
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import tamp
import unishox2
import zstandard
from bitarray import bitarray, decodetree
from message_sets import LANGUAGES, paths, source_lines, translations
from tamp.cli.build_dictionary import find_best_trim_threshold
from timing import fastest, show

import prefixcode as pc

_FRAME_BYTES = 5  # of a zstd frame with no magic number, size, checksum or dictionary id
_TAMP_HEADER_BYTES = 1
_TAMP_WINDOW_BITS = 12  # its window is its dictionary


def parted(messages: list[bytes]) -> tuple[list[bytes], list[bytes]]:
    """Four fifths to train on, and the rest."""
    shuffled = random.Random(0).sample(messages, len(messages))
    return shuffled[len(messages) // 5 :], shuffled[: len(messages) // 5]


def each(work: Callable[[bytes], Any], items: list[bytes]) -> Callable[[], object]:
    return lambda: deque(map(work, items), 0)


def tamp_bytes(sample: list[bytes], unseen: list[bytes]) -> int:
    """Its payload, with a dictionary from its own trainer, and the better of its two searches."""
    dictionary, *_ = find_best_trim_threshold(sample, window_bits=_TAMP_WINDOW_BITS)

    def size(message: bytes, is_lazy: bool) -> int:
        window = bytearray(dictionary)  # which it overwrites
        packed = tamp.compress(
            message, window=_TAMP_WINDOW_BITS, dictionary=window, lazy_matching=is_lazy
        )
        return len(packed) - _TAMP_HEADER_BYTES

    return min(sum(size(message, is_lazy) for message in unseen) for is_lazy in (False, True))


def sizes(name: str, coder: pc.MessageCoder, sample: list[Any], unseen: list[bytes]) -> None:
    bare = zstandard.ZstdCompressionParameters.from_level(
        19, format=zstandard.FORMAT_ZSTD1_MAGICLESS, write_content_size=0, write_dict_id=0
    )
    dictionary = zstandard.train_dictionary(4096, sample, level=19)
    zstd = zstandard.ZstdCompressor(dict_data=dictionary, compression_params=bare)
    total = sum(map(len, unseen))
    ours = sum(map(len, coder.encode_many(unseen))) / total
    framed = sum(len(zstd.compress(message)) - _FRAME_BYTES for message in unseen) / total
    shox = sum(len(unishox2.compress(message.decode())[0]) for message in unseen) / total
    tamped = tamp_bytes(sample, unseen) / total
    note = f"of the original: {ours:.3f}; zstd {framed:.3f}, Unishox2 {shox:.3f}, Tamp {tamped:.3f}"
    show(name, ours / min(framed, shox, tamped), most=0.7, note=note)


def speeds(name: str, coder: pc.MessageCoder, sample: list[Any], unseen: list[bytes]) -> None:
    dictionary = zstandard.train_dictionary(4096, sample, level=3)
    packer = zstandard.ZstdCompressor(3, dictionary)
    unpacker = zstandard.ZstdDecompressor(dictionary)
    packets, frames = coder.encode_many(unseen), list(map(packer.compress, unseen))
    for verb, target, works in (
        (
            "encode",
            1,
            (
                each(packer.compress, unseen),
                each(coder.encode, unseen),
                partial(coder.encode_many, unseen),
            ),
        ),
        (
            "decode",
            1.5,
            (
                each(unpacker.decompress, frames),
                each(coder.decode, packets),
                partial(coder.decode_many, packets),
            ),
        ),
    ):
        theirs, ours, many = fastest(*works, rounds=40)
        show(
            f"{name} {verb}", theirs / ours, least=target, note=f"{ours / len(unseen) * 1e9:.0f} ns"
        )
        show(f"{name} {verb}_many", theirs / many, least=round(theirs / ours, 2))


def training() -> None:
    print("Training on 10 MB: time over that for 1 MB")
    lines = source_lines() + [text for language in LANGUAGES for text in translations(language)]
    rng, mean = random.Random(0), sum(map(len, lines)) / len(lines)
    samples = (rng.choices(lines, k=round(size / mean)) for size in (10**6, 10**7))
    small, large = fastest(*(partial(pc.train, sample) for sample in samples), rounds=2)
    show("code and prose", large / small, most=12, note=f"{large:.1f} s")


def short_text() -> None:
    print("Code.encode and Code.decode on 65 characters: time over that of bitarray")
    text = b" ".join(translations("de")).decode()
    code, message = pc.build(pc.count(text)), text[5000:5065]
    words = {symbol: bitarray(word) for symbol, word in code.items()}
    tree, bits = decodetree(words), code.encode(message)
    for verb, works in {
        "encode": (lambda: code.encode(message), lambda: bitarray().encode(words, message)),
        "decode": (lambda: code.decode(bits), lambda: "".join(bits.decode(tree))),
    }.items():
        ours, theirs = fastest(*works, rounds=40, calls=200)
        show(verb, ours / theirs, most=1, note=f"{ours * 1e9:.0f} ns")


def run() -> None:
    sets = {language: translations(language) for language in LANGUAGES} | {"paths": paths()}
    parts = {name: parted(messages) for name, messages in sets.items()}
    coders = {name: pc.train(sample) for name, (sample, _) in parts.items()}
    print("Messages kept out of training: size over that of the best peer, with 4 KB of tables")
    for name, coder in coders.items():
        sizes(name, coder, *parts[name])
    print("The same messages: times as fast as zstd, level 3, with its dictionary")
    for name, coder in coders.items():
        speeds(name, coder, *parts[name])
    short_text()
    training()
