"""The hash with which a sender and a receiver compare coders. docs/codebook.md specifies it."""

import hashlib

from .phrases import Phrase, padding_of


def fingerprint_of(phrases: list[Phrase]) -> int:
    """The fingerprint. The phrases must be in codeword order.

    Only the first 7 bits of the padding codeword count, as no message holds more of it.
    """
    digest = hashlib.sha256(f"{padding_of(phrases).codeword[:7]}\n".encode())
    for text, codeword in phrases:
        if text:
            digest.update(f"{codeword} {text.hex()}\n".encode())
    return int.from_bytes(digest.digest()[:4], "big")
