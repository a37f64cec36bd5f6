"""Humblet's problem: the code whose queue overflows a buffer least often."""

import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np

from ..construct.choose import code_lengths
from ..errors import PrefixCodeError, quoted
from ..objective import Objective, real_number
from ..support.arrays import Lengths
from ..support.logarithms import LN2, exponential_mean, first_true
from ..weights.checked import WeightsLike, as_weights
from .distribution import Distribution
from .result import shown_briefly


class QueuedCode(TypedDict):
    """A code, and the measures of its queue."""

    decay_rate: float
    buffer_bits: float | Any  # None without `overflow`. Callers who gave it need not check.
    mean_length: float
    max_length: int
    load: float
    lengths: list[int]


class BufferSizing(QueuedCode):
    """What `size_buffer` returns."""

    beta: float
    huffman: QueuedCode


class _Drain(NamedTuple):
    """The bits X that the channel sends between two arrivals."""

    least: float
    mean: float
    # The effective capacity −(1/s) ln E[e^(−sX)]. As s grows, it falls from `mean` to `least`.
    effective: Callable[[float], float]


def size_buffer(
    weights: WeightsLike,
    arrivals: Literal["poisson", "periodic"] | Iterable[float],
    *,
    channel_rate: float,
    arrival_rate: float | None = None,
    overflow: float | None = None,
) -> BufferSizing:
    """Find the code that minimises the probability of buffer overflow (Humblet's problem).

    Symbols arrive, are encoded, and queue for a channel of fixed rate. An arriving symbol finds
    more than B bits waiting with probability at most e^(−sB), where s is the "decay_rate". The rate
    is infinite if no queue ever forms. The Huffman code is included for comparison.

    This is a bound, not a simulation. For large B, the true probability decays at the same rate.
    The search starts from the Huffman code, and rebuilds Campbell's code for β = s / ln 2 until s
    stops rising.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        arrivals: "poisson", "periodic", or measured gaps between symbols, taken as independent.
        channel_rate: Bits sent per unit of time.
        arrival_rate: Symbols per unit of time. Omit it with measured gaps, which imply a rate.
        overflow: The acceptable overflow probability. "buffer_bits" is then the buffer size B at
            which the bound equals it, and otherwise None.

    Returns:
        A dict of the best code's "lengths", "decay_rate", "buffer_bits", "mean_length",
        "max_length" and "load", the share of the channel that it uses. "beta" is Campbell's β for
        that code, and "huffman" has the same measures for Huffman's.

    Raises:
        PrefixCodeError: The channel is too slow even for Huffman's code.

    >>> weights = [50, 20, 10, 8, 5, 4, 2, 1]
    >>> best = size_buffer(weights, "poisson", arrival_rate=0.2, channel_rate=1)
    >>> best["lengths"], round(best["decay_rate"], 6), round(best["huffman"]["decay_rate"], 6)
    ([2, 2, 3, 3, 3, 4, 5, 5], 0.479424, 0.408997)
    """
    checked, channel_rate = as_weights(weights), _positive(channel_rate, "the channel rate")
    source, drain = Distribution(checked), _drain(arrivals, arrival_rate, channel_rate)
    if overflow is not None and not 0 < (overflow := real_number(overflow, "overflow")) < 1:
        raise PrefixCodeError(
            f"the overflow probability must lie between 0 and 1, not {overflow:g}"
        )

    def describe(lengths: Lengths) -> QueuedCode:
        used = lengths[source.used]
        rate = _decay_rate(source, used, drain)
        return {
            "decay_rate": rate,
            "buffer_bits": None if overflow is None or not rate else -math.log(overflow) / rate,
            "mean_length": source.mean(used),
            "max_length": int(used.max()),
            "load": source.mean(used) / drain.mean,
            "lengths": lengths.tolist(),
        }

    best = huffman = describe(code_lengths(checked))
    if huffman["decay_rate"] == 0:
        raise PrefixCodeError(
            f"the channel is overloaded: even Huffman's code averages {huffman['mean_length']:.6g} "
            f"bits, which needs a channel rate above {huffman['load'] * channel_rate:.6g}, "
            f"and the rate is {channel_rate:g}"
        )
    if drain.least >= max(1, (len(source.values) - 1).bit_length()):
        # Some codes never queue. Of those, take the shortest on average.
        best = describe(code_lengths(checked, max_length=int(drain.least)))
    while (rate := best["decay_rate"]) < math.inf:
        # Campbell's code for the current rate never lowers it. If it does not raise it, no code
        # can.
        best = describe(code_lengths(checked, Objective.campbell(rate / LN2)))
        if best["decay_rate"] <= rate:
            break
    result: BufferSizing = {"beta": best["decay_rate"] / LN2, **best, "huffman": huffman}
    return shown_briefly(result)


def _decay_rate(source: Distribution, lengths: Lengths, drain: _Drain) -> float:
    """The positive root of E[e^(−sX)] Σ p e^(s·l) = 1, or 0 if there is none."""
    if lengths.max() <= drain.least:
        return math.inf
    if source.mean(lengths) >= drain.mean * (1 - 1e-12):
        return 0.0
    # Group the symbols by length.
    distinct = np.unique(lengths)
    log_p = np.array([np.logaddexp.reduce(source.log_p[lengths == length]) for length in distinct])

    def is_past(rate: float) -> bool:
        return exponential_mean(distinct, log_p, rate) > drain.effective(rate)

    high = 1.0
    while not is_past(high):
        high *= 2
    return first_true(is_past, 0, high)


def _drain(arrivals: Any, arrival_rate: float | None, channel_rate: float) -> _Drain:
    if isinstance(arrivals, str):
        if arrivals not in ("poisson", "periodic"):
            raise PrefixCodeError(
                f"arrivals are 'poisson', 'periodic' or gaps, not {quoted(arrivals)}"
            )
        ratio = channel_rate / _positive(arrival_rate, "the arrival rate")
        bits = _positive(f"{ratio:.15g}", "the ratio of the rates")  # so that 0.3 / 0.1 is 3
        if arrivals == "periodic":
            return _Drain(bits, bits, lambda _: bits)
        return _Drain(0, bits, lambda rate: math.log1p(rate * bits) / rate)
    if arrival_rate is not None:
        raise PrefixCodeError("measured gaps set the arrival rate, so leave it out")
    try:
        gaps = np.fromiter(arrivals, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise PrefixCodeError(f"the gaps must be a list of numbers: {error}") from None
    if not (gaps.any() and gaps.min() >= 0 and channel_rate * float(gaps.max()) < 1e300):
        raise PrefixCodeError("the gaps must be finite, not negative, and not all 0")
    drained = channel_rate * gaps
    values, counts = np.unique(drained, return_counts=True)
    log_p = np.log(counts / len(drained))
    least = float(f"{values[0]:.15g}")
    return _Drain(least, float(drained.mean()), lambda rate: exponential_mean(values, log_p, -rate))


def _positive(value: Any, name: str) -> float:
    if not 0 < (number := real_number(value, name)) < math.inf:
        raise PrefixCodeError(f"{name} must be positive and finite, not {number:g}")
    return number
