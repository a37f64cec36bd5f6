"""Coding one short message. docs/codebook.md is the specification."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, TypeAlias, overload

from .. import _core
from ..code import Code
from ..errors import CorruptDataError, PrefixCodeError, quoted
from ..support.text import html_table, shortened, visible
from .fingerprint import fingerprint_of
from .phrases import padding_of, phrases_of

Packed: TypeAlias = bytes | bytearray | memoryview
Message: TypeAlias = Packed | str

_PHRASES_SHOWN = 10
# By the core's fault code. export/templates/coder.mjs must give the same messages.
_FAULTS = {
    1: "no valid codeword starts at bit {}",
    2: "from bit {} on there is no complete codeword, and padding has at most 7 bits",
    3: "the bits from {} on are neither a codeword nor the padding",
}


class MessageCoder:
    """Compresses short messages one at a time, with a prefix code over bytes and phrases.

    An encoded message is a whole number of bytes, with no header. Get a coder from `train` or
    `load`, or make one from your own code. A coder is immutable, so threads may share it.

    Messages have no checksum: damaged bytes may decode without error to a different message.

    Args:
        code: A binary `Code` with a codeword for every byte. Its symbols are numbers up to 255,
            bytes, or text as UTF-8. The number 256 is HPACK's end-of-string symbol: its codeword is
            used only as padding, and is never decoded.

    >>> coder = MessageCoder(Code.from_lengths({b"hello": 1} | dict.fromkeys(range(256), 9)))
    >>> coder.encode("hello!").hex()
    '487f'
    >>> coder.decode(bytes.fromhex("487f"), into=str)
    'hello!'
    """

    __slots__ = ("__weakref__", "_code", "_decode", "_encode", "_fingerprint", "_tables")

    def __init__(self, code: Code) -> None:
        phrases = phrases_of(code)
        self._code = code
        self._fingerprint = fingerprint_of(phrases)
        self._tables = _core.PhraseCoder(
            [phrase.text for phrase in phrases],
            [phrase.aligned for phrase in phrases],
            [len(phrase.codeword) for phrase in phrases],
            padding_of(phrases).aligned,
        )
        self._encode, self._decode = self._tables.encode, self._tables.decode

    @property
    def code(self) -> Code:
        """The underlying `Code`."""
        return self._code

    @property
    def fingerprint(self) -> int:
        """A 32-bit hash that lets a sender and a receiver check that they have the same coder.

        It depends only on the codewords, their phrases and the padding. The exported C and
        JavaScript have the same value.
        """
        return self._fingerprint

    def encode(self, message: Message) -> bytes:
        """Encode a message in the fewest possible bits, and pad it to whole bytes.

        Args:
            message: Bytes, or text, which is taken as UTF-8.
        """
        packed = self._encode(message)
        return self.encode(as_message(message)) if packed is None else packed

    @overload
    def decode(self, packed: Packed, into: type[bytes] = bytes) -> bytes: ...
    @overload
    def decode(self, packed: Packed, into: type[str]) -> str: ...
    def decode(self, packed: Packed, into: type = bytes) -> bytes | str:
        """Decode one message that `MessageCoder.encode` produced.

        Each bit yields at most one phrase, so the size of the result is bounded by that of
        `packed`.

        Args:
            packed: The bytes of one encoded message.
            into: `bytes`, or `str` for text.

        Raises:
            CorruptDataError: The bytes are not a valid encoded message.
        """
        message = self._decode(packed)
        if type(message) is bytes:
            return message if into is bytes else _converted(message, into)
        if isinstance(message, tuple):
            raise CorruptDataError(_FAULTS[message[0]].format(message[1]))
        return self.decode(_as_bytes(packed, "decode() takes bytes"), into)

    def encode_many(self, messages: Iterable[Message]) -> list[bytes]:
        """Encode several messages into a list. Faster than a loop, and releases the GIL.

        Args:
            messages: An iterable of bytes or text.
        """
        items = as_items(messages)
        packed = self._tables.encode_many(items)
        return self.encode_many(as_messages(items)) if isinstance(packed, int) else packed

    @overload
    def decode_many(self, packed: Iterable[Packed], into: type[bytes] = bytes) -> list[bytes]: ...
    @overload
    def decode_many(self, packed: Iterable[Packed], into: type[str]) -> list[str]: ...
    def decode_many(self, packed: Iterable[Packed], into: type = bytes) -> list[Any]:
        """Decode several messages into a list. Faster than a loop, and releases the GIL.

        Args:
            packed: An iterable of encoded messages. An error gives the index of the invalid one.
            into: `bytes`, or `str` for text.
        """
        items, results = as_items(packed), list[Any]()
        messages = self._tables.decode_many(items)
        if isinstance(messages, list) and into is bytes:
            return messages
        try:
            if isinstance(messages, list):
                results.extend(_converted(message, into) for message in messages)
            else:
                results.extend(self.decode(item, into) for item in items)
        except PrefixCodeError as error:
            raise type(error)(f"message {len(results)}: {error}") from None
        return results

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MessageCoder) and phrases_of(self._code) == phrases_of(other.code)

    def __hash__(self) -> int:
        return hash(tuple(phrases_of(self._code)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._code,)

    def __repr__(self) -> str:
        phrases = sum(len(phrase.text) > 1 for phrase in phrases_of(self._code))
        return f"<MessageCoder of 256 bytes and {phrases:,} phrases>"

    def _repr_html_(self) -> str:
        """The phrases that save the most bits each time that they occur."""
        phrases = [phrase for phrase in phrases_of(self._code) if phrase.text]
        phrases.sort(key=lambda phrase: len(phrase.codeword) - 8 * len(phrase.text))
        rows = [
            (shortened(_legible(text), 40), str(8 * len(text)), str(len(codeword)), codeword)
            for text, codeword in phrases[:_PHRASES_SHOWN]
        ]
        rows.append((f"… {len(phrases) - _PHRASES_SHOWN:,} more", "", "", ""))
        return html_table(("phrase", "plain bits", "coded bits", "codeword"), rows)


def _legible(phrase: bytes) -> str:
    """A phrase as text if it is valid UTF-8, and otherwise as bytes."""
    try:
        return visible(phrase.decode())
    except UnicodeDecodeError:
        return visible(phrase)


def as_items(messages: Any) -> tuple[Any, ...]:
    """Several messages as a tuple. A single message is rejected, although it is iterable."""
    if isinstance(messages, Message | Mapping) or not isinstance(messages, Iterable):
        raise PrefixCodeError(f"expected a list of messages, not {type(messages).__name__}")
    if isinstance(messages, Set) and type(messages) in (set, frozenset):
        raise PrefixCodeError("a set of messages has no order; give a list")
    if len(getattr(messages, "shape", ())) > 1:
        raise PrefixCodeError(
            f"a {type(messages).__name__} is not a list of messages; give a column"
        )
    return tuple(messages)


def as_messages(messages: Any) -> list[bytes]:
    """Several messages as bytes."""
    items, checked = as_items(messages), list[bytes]()
    try:
        checked.extend(map(as_message, items))
    except PrefixCodeError as error:
        raise PrefixCodeError(f"message {len(checked)}: {error}") from None
    return checked


def as_message(message: Any) -> bytes:
    """One message as bytes."""
    if not isinstance(message, str):
        return _as_bytes(message, "a message is bytes or text")
    try:
        return message.encode()
    except UnicodeError:
        raise PrefixCodeError(
            f"{quoted(message)} has a lone surrogate, which UTF-8 cannot encode"
        ) from None


def _as_bytes(data: Any, rule: str) -> bytes:
    if not isinstance(data, Packed):
        raise PrefixCodeError(f"{rule}, not {type(data).__name__}")
    return bytes(data)


def _converted(message: bytes, into: type) -> str:
    if into is not str:
        raise PrefixCodeError(f"into must be bytes or str, not {quoted(into)}")
    try:
        return message.decode()
    except UnicodeDecodeError as error:
        raise CorruptDataError(f"byte {error.start} of the message is not valid UTF-8") from None
