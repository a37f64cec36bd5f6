"""Short messages: their size and speed beside Tamp, Unishox2, zstd and bitarray."""

import random
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import charts
import tamp
import unishox2
import zstandard
from bitarray import bitarray, decodetree
from message_sets import LANGUAGES, paths, source_lines, translations
from race import OURS, Result
from tamp.cli.build_dictionary import find_best_trim_threshold
from timing import fastest, show

import prefixcode as pc

_ZSTD_BLOCK_HEADER_BYTES = 3
_TAMP_HEADER_BYTES = 1
_TAMP_WINDOW_BITS = 12  # its window is its dictionary


def split(messages: list[bytes]) -> tuple[list[bytes], list[bytes]]:
    """Four fifths to train on, and the rest."""
    shuffled = random.Random(0).sample(messages, len(messages))
    return shuffled[len(messages) // 5 :], shuffled[: len(messages) // 5]


def each(work: Callable[[bytes], Any], items: list[Any]) -> Callable[[], object]:
    return lambda: deque(map(work, items), 0)


class Peer(NamedTuple):
    """A coder of one message. `payload` is the size of its packet, less any header."""

    encode: Callable[[bytes], Any]
    decode: Callable[[Any], Any]
    payload: Callable[[Any], int] = len


def tamp_peer(sample: list[bytes], unseen: list[bytes]) -> Peer:
    """With a dictionary from its own trainer, and the better of its two searches."""
    dictionary, *_ = find_best_trim_threshold(sample, window_bits=_TAMP_WINDOW_BITS)

    # Tamp overwrites its dictionary, so each call needs a copy.
    def encode(message: bytes, is_lazy: bool) -> Any:
        window = bytearray(dictionary)
        return tamp.compress(
            message, window=_TAMP_WINDOW_BITS, dictionary=window, lazy_matching=is_lazy
        )

    is_lazy = min((False, True), key=lambda lazy: sum(len(encode(m, lazy)) for m in unseen))
    return Peer(
        partial(encode, is_lazy=is_lazy),
        lambda packet: tamp.decompress(packet, dictionary=bytearray(dictionary)),
        lambda packet: len(packet) - _TAMP_HEADER_BYTES,
    )


def zstd_peer(sample: list[Any], level: int) -> Peer:
    dictionary = zstandard.train_dictionary(4096, sample, level=level)
    return Peer(
        zstandard.ZstdCompressor(level, dictionary).compress,
        zstandard.ZstdDecompressor(dictionary).decompress,
        lambda frame: len(frame) - zstandard.frame_header_size(frame) - _ZSTD_BLOCK_HEADER_BYTES,
    )


def race(coder: pc.MessageCoder, sample: list[bytes], unseen: list[bytes]) -> dict[str, Result]:
    """One call from Python for each message."""
    peers = {
        OURS: Peer(coder.encode, coder.decode),
        "zstd -3": zstd_peer(sample, 3),
        "zstd -19": zstd_peer(sample, 19),
        "Unishox2": Peer(
            lambda message: unishox2.compress(message.decode()),
            lambda packet: unishox2.decompress(*packet),
            lambda packet: len(packet[0]),
        ),
        "Tamp": tamp_peer(sample, unseen),
    }
    packets = {name: list(map(peer.encode, unseen)) for name, peer in peers.items()}
    encoders = [each(peer.encode, unseen) for peer in peers.values()]
    decoders = [each(peer.decode, packets[name]) for name, peer in peers.items()]
    # A pass takes under a millisecond, so each is repeated until its tables are in the cache.
    encoding, decoding = (fastest(*works, calls=20) for works in (encoders, decoders))
    return {
        name: Result.of(sum(map(len, unseen)), sum(map(peer.payload, packets[name])), *seconds)
        for (name, peer), *seconds in zip(peers.items(), encoding, decoding, strict=True)
    }


def sizes(name: str, results: dict[str, Result]) -> None:
    ours, *theirs = (result.ratio for result in results.values())
    note = ", ".join(f"{coder} {result.ratio:.2f}" for coder, result in results.items())
    show(name, max(theirs) / ours, most=0.7, note=f"compression ratios: {note}")


def speeds(name: str, coder: pc.MessageCoder, sample: list[Any], unseen: list[bytes]) -> None:
    def compare(verb: str, target: float, *works: Callable[[], object]) -> None:
        theirs, ours, many = fastest(*works, rounds=40)
        note = f"{ours / len(unseen) * 1e9:.0f} ns"
        show(f"{name} {verb}", theirs / ours, least=target, note=note)
        show(f"{name} {verb}_many", theirs / many, least=round(theirs / ours, 2))

    zstd = zstd_peer(sample, 3)
    packets, frames = coder.encode_many(unseen), list(map(zstd.encode, unseen))
    encode_many, decode_many = (
        partial(coder.encode_many, unseen),
        partial(coder.decode_many, packets),
    )
    compare("encode", 1, each(zstd.encode, unseen), each(coder.encode, unseen), encode_many)
    compare("decode", 1.5, each(zstd.decode, frames), each(coder.decode, packets), decode_many)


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
    parts = {name: split(messages) for name, messages in sets.items()}
    coders = {name: pc.train(sample) for name, (sample, _) in parts.items()}
    print("Held-out messages: size over that of the best peer, with 4 KB of tables")
    races = {name: race(coder, *parts[name]) for name, coder in coders.items()}
    for name, results in races.items():
        sizes(name, results)
    languages = {language: races[language] for language in LANGUAGES}
    charts.ratio_against_throughput("messages", "Short messages", languages)
    print("The same messages: times as fast as zstd, level 3, with its dictionary")
    for name, coder in coders.items():
        speeds(name, coder, *parts[name])
    short_text()
    training()
