"""train."""

import random
from pathlib import Path

import numpy as np
import pytest
from seeded import readings

import prefixcode as pc
from prefixcode.messages import vocabulary
from prefixcode.messages.compact import tables_of
from prefixcode.messages.phrases import phrases_of
from prefixcode.messages.training import train_sources

SAMPLE, UNSEEN = readings(400), readings(200, seed=1)


def packed_size(coder, messages):
    return sum(map(len, coder.encode_many(messages)))


def test_the_tables_keep_to_their_bound_and_more_of_them_gives_less():
    sizes = []
    for bound in (352, 360, 400, 500):
        coder = pc.train(SAMPLE, table_bytes=bound)
        tables = tables_of(phrases_of(coder.code))
        assert bound - 99 < tables.size <= bound
        assert len(tables.texts) == len(coder.code) - 256  # no part lacks a codeword
        assert (len(coder.code) == 256) == (bound == 352)
        assert coder.decode_many(coder.encode_many(UNSEEN), into=str) == UNSEEN
        sizes.append(packed_size(coder, UNSEEN))
    assert sizes == sorted(set(sizes), reverse=True)
    assert sizes[-1] < sizes[0] / 2.5


def test_the_same_sample_in_any_order_gives_the_golden_coder():
    shuffled = random.Random(0).sample(SAMPLE, len(SAMPLE))
    coder = pc.train((text.encode() for text in shuffled), table_bytes=600)
    assert coder == pc.load(Path(__file__).parents[1] / "golden/coder-1.json")


@pytest.mark.parametrize("objective", ["huffman", "minimax", "campbell:2", "campbell:-2"])
@pytest.mark.parametrize("limit", [8, 9, None])
def test_the_code_is_the_objectives_own_under_the_limit(objective, limit, monkeypatch):
    built = []
    monkeypatch.setattr(
        "prefixcode.messages.training.build",
        lambda weights, *rest, **options: (
            built.append(weights) or pc.build(weights, *rest, **options)
        ),
    )
    coder = pc.train(SAMPLE[:60], objective, table_bytes=500, max_length=limit)
    assert pc.analyze(built[-1], coder.code, objective, max_length=limit or 32).gap == 0
    assert tables_of(phrases_of(coder.code)).size <= 500
    assert coder.decode(coder.encode(bytes(range(256)))) == bytes(range(256))


def test_a_small_source_is_heard_only_if_sources_count_alike():
    small = [f"Привет, {name}! Как дела?".encode() for name in range(12)]
    sources = [[text.encode() for text in SAMPLE], small]
    pooled, equal, worst = (
        packed_size(train_sources(sources, how, "huffman", 420, None), small)
        for how in ("sum", "equal", "worst")
    )
    assert max(equal, worst) < 0.7 * pooled


@pytest.mark.parametrize(
    "sample", [["a"], [b"a" * 5000], ["same"] * 99, [random.Random(0).randbytes(3000)], ["", "ab"]]
)
def test_odd_samples(sample):
    coder = pc.train(sample, table_bytes=2**16)
    assert packed_size(coder, sample) <= sum(map(len, sample))
    assert coder.decode(coder.encode("other")) == b"other"


def test_the_logarithm_of_plain_arithmetic():
    values = np.random.default_rng(0).lognormal(0, 9, 999)
    assert vocabulary._lg(values) == pytest.approx(np.log2(values), abs=1e-13)


@pytest.mark.parametrize(
    ("sample", "options", "message"),
    [
        ([], {}, "no messages"),
        (["", ""], {}, "all of them are empty"),
        ("one message", {}, "list of messages, not str"),
        (["a", None], {}, "message 1"),
        (["a"], {"table_bytes": 351}, "from 352 to 65536"),
        (["a"], {"max_length": 7}, "from 8 to 32"),
        (["a"], {"objective": "best"}, "not an objective"),
    ],
)
def test_refusals(sample, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.train(sample, **options)
