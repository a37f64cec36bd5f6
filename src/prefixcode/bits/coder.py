"""`Code.encode` and `Code.decode`: raw bits with no framing."""

import codecs
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from bitarray import bitarray

from .. import _core
from ..errors import CorruptDataError, PrefixCodeError, quoted, whole_number
from ..limits import MAX_WORD_DIGITS
from ..support.arrays import Array, Lengths
from ..weights.counting import integers_of, text_of
from .alphabet import Alphabet, unknown_symbol
from .codewords import digit_names
from .digits import text_from_values, values_from_text

_CUT_OFF = 1  # the decoder's fault code for a truncated codeword
_CODECS: dict[int, Any] = {1: codecs.latin_1_decode, 2: codecs.utf_16_le_decode}
_SHORT = 4096  # symbols or bits. Below this, making arrays would cost more than the coding.


def make_decoder(trie: _core.Trie, values: Array, radix: int = 2) -> _core.ByteDecoder:
    """The fastest decoder that outputs these distinct values, as unsigned integers."""
    unsigned = values.view(f"u{values.itemsize}")
    is_bytes = values.itemsize == 1 and radix == 2
    return (_core.byte_decoder if is_bytes else _core.word_decoder)(trie, unsigned)


class BitCoder:
    """The tables of one code. Each is built when it is first needed, and kept."""

    def __init__(
        self,
        symbols: Sequence[Any],
        lengths: Lengths,
        radix: int,
        trie: _core.Trie,
        digits: str | None,
    ) -> None:
        self._alphabet = Alphabet(symbols, lengths)
        self._lengths, self._radix, self._trie, self._digits = lengths, radix, trie, digits
        self._shortest = int(lengths[self._alphabet.used].min(initial=MAX_WORD_DIGITS))
        # What the decoder writes: the symbols themselves if they are numbers, else their positions.
        values = self._alphabet.values
        positions = np.arange(len(lengths), dtype=np.min_scalar_type(len(lengths) - 1))
        self._values = positions if values is None else values
        # The message type (str or bytes) that can take the fast path for short messages, if any.
        is_direct = radix == 2 and digits is None and self._alphabet.is_direct
        self._plain_type = (str if self._alphabet.is_text else bytes) if is_direct else None
        self._codec = _CODECS.get(self._values.itemsize)
        if self._values.itemsize == 2 and (self._values >> 11 == 0xD800 >> 11).any():
            self._codec = None  # lone surrogates are not UTF-16

    @cached_property
    def _encoder(self) -> _core.Encoder:
        return _core.Encoder(self._trie, self._alphabet.positions)

    @cached_property
    def _decoder(self) -> _core.ByteDecoder:
        return make_decoder(self._trie, self._values, self._radix)

    @cached_property
    def _short_decoder(self) -> _core.ByteDecoder:
        return _core.word_decoder(self._trie, self._values.view(f"u{self._values.itemsize}"))

    @cached_property
    def _objects(self) -> Array:
        return np.fromiter(self._alphabet.symbols, object, len(self._lengths))

    def encode(self, data: Any) -> Any:
        """See `Code.encode`."""
        if (
            type(data) is self._plain_type
            and len(data) <= _SHORT
            and (short := self._encoder.encode_short(data))
        ):
            bits = bitarray(0, "big")
            bits.frombytes(short[0])
            del bits[short[1] :]
            return bits
        encoded = self._encode(data)
        if self._digits is None:
            return encoded
        values = np.frombuffer(encoded.unpack(), np.uint8) if self._radix == 2 else encoded
        return text_from_values(values, self._digits)

    def _encode(self, data: Any) -> Any:
        if self._radix != 2:
            positions, message = self._alphabet.find(data)
            for index in np.flatnonzero(positions < 0)[:1]:
                raise unknown_symbol(message[index], int(index))
            digits = np.empty(int(self._lengths[positions].sum()), np.uint8)
            self._trie.spell(positions.astype(np.uint32), digits)
            return digits
        keys, message = self._alphabet.keys(data)
        ((packed, size, done),) = self._encoder.encode(keys, [0, len(keys)])
        if done < len(keys):
            raise unknown_symbol(message[done], done)
        bits = bitarray(endian="big")
        bits.frombytes(packed.data)  # type: ignore[arg-type]
        del bits[size:]
        return bits

    def decode(self, bits: Any, count: int | None, into: type | None) -> Any:
        """See `Code.decode`."""
        is_short = type(bits) is bitarray and count is None and len(bits) <= _SHORT
        if (
            is_short
            and self._plain_type
            and (message := self._decode_short(bits, into)) is not None
        ):
            return message
        if into not in (None, bytes, str, list, np.ndarray):
            raise PrefixCodeError(
                f"into must be bytes, str, list or numpy.ndarray, not {quoted(into)}"
            )
        count = None if count is None else whole_number(count, "count", 0)
        if self._digits is not None or isinstance(bits, str):
            values = self._values_of_text(bits)
            data, end = np.packbits(values) if self._radix == 2 else values, len(values)
        elif self._radix == 2:
            data, end = self._bits_of(bits, count)
        else:
            data, end = self._digits_of(bits)
        # Pages of the array that are never written cost nothing.
        most = end // self._shortest + 1
        out = np.empty(most if count is None else min(most, count), self._values.dtype)
        unsigned = out.view(f"u{out.itemsize}")
        ((position, written, fault),) = self._decoder.decode(data, [(0, end, len(out))], unsigned)
        del unsigned

        unit = "bit" if self._radix == 2 and self._digits is None else "digit"
        # export/templates/code.mjs must give the same messages.
        if fault == _CUT_OFF:
            raise CorruptDataError(
                f"the codeword at {unit} {position} (symbol {written}) is cut off"
            )
        if fault:
            raise CorruptDataError(f"no codeword matches at {unit} {position} (symbol {written})")
        if count is not None and written < count:
            raise CorruptDataError(
                f"the data ends at {unit} {end}, after {written} of {count} symbols"
            )
        out.resize(written, refcheck=False)
        return self._convert(out, into)

    def _decode_short(self, bits: bitarray, into: type | None) -> Any:
        """The fast path. Returns None to leave errors and unusual cases to the general path."""
        bits = bitarray(bits, "big")  # a copy, which no other thread can resize
        if len(bits) > _SHORT:
            return None
        values = self._short_decoder.decode_short(bits.tobytes(), len(bits))
        width = self._values.itemsize
        if values is None or into not in (None, self._plain_type):
            return None
        if self._plain_type is str:
            return self._codec and self._codec(values)[0]
        if into is None:
            return np.frombuffer(bytearray(values), self._values.dtype)
        return values if width == 1 else None

    def _values_of_text(self, text: Any) -> Array:
        if self._digits is not None:
            return values_from_text(text, self._digits)
        text, names = "".join(text.split()), digit_names(self._radix)
        if len(names) == self._radix:
            return values_from_text(text, names)
        halves = values_from_text(text, digit_names(16))
        if len(halves) % 2:
            raise CorruptDataError(f"each digit of radix {self._radix} takes two characters")
        return self._digits_of(halves[0::2] * 16 + halves[1::2])[0]

    def _bits_of(self, bits: Any, count: int | None) -> tuple[Array, int]:
        if isinstance(bits, bitarray):
            big_endian: Any = bitarray(bits, endian="big")  # a copy, which the caller cannot change
            return np.frombuffer(big_endian, np.uint8), len(big_endian)
        data = integers_of(bits)
        if data is None or data.dtype != np.uint8:
            raise PrefixCodeError(
                f"decode() takes a bitarray, bytes or text, not {type(bits).__name__}"
            )
        if count is None:
            raise PrefixCodeError(
                "decoding bytes needs count=, or the padding might become symbols"
            )
        return data, 8 * len(data)

    def _digits_of(self, digits: Any) -> tuple[Array, int]:
        given = np.array(digits or np.zeros(0, int)) if isinstance(digits, list | tuple) else digits
        data = None if isinstance(given, bitarray) else integers_of(given)
        if data is None:
            raise PrefixCodeError(f"a code of radix {self._radix} decodes an array of digits")
        for position in np.flatnonzero((data < 0) | (data >= self._radix))[:1]:
            raise CorruptDataError(
                f"digit {position} is {data[position]}, outside radix {self._radix}"
            )
        return data.astype(np.uint8, copy=False), len(data)

    def _convert(self, out: Array, into: type | None) -> Any:
        """Convert the decoder's output to the type that the caller asked for."""
        alphabet = self._alphabet
        if alphabet.is_text:
            return self._symbols_as(text_of(out), into)
        if alphabet.values is None:
            return self._symbols_as(self._objects[out].tolist(), into)
        if into in (None, np.ndarray):
            return out
        if into is bytes and out.dtype == np.uint8:
            return out.tobytes()
        return self._symbols_as(out.tolist(), into)

    def _symbols_as(self, symbols: Any, into: type | None) -> Any:
        """`symbols` is a string for an alphabet of characters, and otherwise a list."""
        if into is None:
            return symbols
        if into is np.ndarray:
            return np.fromiter(symbols, object, len(symbols))
        try:
            if into is str:
                return symbols if self._alphabet.is_text else "".join(symbols)
            if into is bytes:
                return b"".join(symbols) if self._alphabet.values is None else bytes(symbols)
        except (TypeError, ValueError):
            raise PrefixCodeError(f"these symbols cannot be joined into {into.__name__}") from None
        return symbols if isinstance(symbols, list) else list(symbols)
