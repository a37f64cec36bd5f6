"""A code over bytes and phrases, validated and in the form that coders and exporters use."""

from typing import Any, NamedTuple

from ..code import Code, words_of
from ..errors import PrefixCodeError, quoted
from ..weights.counting import is_integer_type

MAX_WORD_BITS = 32
MAX_PHRASE_BYTES = 255
MAX_TOTAL_BYTES = 65_000  # distinct suffixes of phrases, so that C can index them in 16 bits
END = 256  # HPACK's end-of-string symbol, whose codeword is used only as padding


class Phrase(NamedTuple):
    """A codeword and what it stands for. The codeword of `END` stands for no bytes."""

    text: bytes
    codeword: str

    @property
    def aligned(self) -> int:
        """The codeword in the highest of 32 bits."""
        return int(self.codeword, 2) << MAX_WORD_BITS - len(self.codeword)


def phrases_of(code: Code) -> list[Phrase]:
    """The phrases that have a codeword, in the order of their codewords."""
    if not isinstance(code, Code) or code.radix != 2:
        raise PrefixCodeError(f"a MessageCoder needs a binary Code, not {quoted(code)}")
    if (longest := int(code.lengths.max())) > MAX_WORD_BITS:
        raise PrefixCodeError(
            f"a MessageCoder takes codewords of up to {MAX_WORD_BITS} bits, but one has {longest}; "
            "build the code with a length limit"
        )
    codewords, owners = words_of(code).in_numerals().spell(), dict[bytes, tuple[Any, str]]()
    for symbol, codeword in zip(code.symbols, codewords, strict=True):
        if (
            codeword
            and owners.setdefault(text := _bytes_of(symbol), (symbol, codeword))[1] != codeword
        ):
            raise PrefixCodeError(
                f"the symbols {quoted(owners[text][0])} and {quoted(symbol)} are the same bytes"
            )
    for byte in (byte for byte in range(256) if bytes([byte]) not in owners):
        raise PrefixCodeError(
            f"the byte {byte} has no codeword, and a MessageCoder needs one for each; count the "
            "sample with alphabet=range(256), or --alphabet bytes"
        )
    if len(owners) > MAX_TOTAL_BYTES or count_endings(list(owners)) > MAX_TOTAL_BYTES:
        raise PrefixCodeError(f"the phrases have more than {MAX_TOTAL_BYTES:,} distinct suffixes")
    if b"" in owners and len(owners[b""][1]) < 8:
        raise PrefixCodeError(f"the codeword of {END} pads messages, so it needs at least 8 bits")
    return sorted(
        (Phrase(text, codeword) for text, (_, codeword) in owners.items()), key=lambda p: p.codeword
    )


def count_endings(texts: list[bytes]) -> int:
    """The number of distinct suffixes, which is the size of the phrase-matching automaton."""
    return len({text[start:] for text in texts for start in range(len(text))})


def padding_of(phrases: list[Phrase]) -> Phrase:
    """The codeword whose prefix pads a message: that of `END`, or else the last longest one."""
    return max(phrases, key=lambda phrase: (not phrase.text, len(phrase.codeword), phrase.codeword))


def _bytes_of(symbol: Any) -> bytes:
    if is_integer_type(type(symbol)) and 0 <= symbol <= END:
        return bytes([symbol] if symbol < END else [])
    text = symbol.encode("utf-8", "surrogatepass") if isinstance(symbol, str) else symbol
    if not (isinstance(text, bytes) and 0 < len(text) <= MAX_PHRASE_BYTES):
        raise PrefixCodeError(
            f"the symbol {quoted(symbol)} is not a valid phrase: give 1 to {MAX_PHRASE_BYTES} "
            f"bytes, text, or a number from 0 to {END}"
        )
    return bytes(text)
