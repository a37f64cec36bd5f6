"""The number by which two ends compare their coders. docs/messages.md is the specification."""

import hashlib

from .phrases import Phrase, padding_of


def fingerprint_of(phrases: list[Phrase]) -> int:
    """For phrases in the order of their codewords.

    Of the end symbol only the first 7 bits count, as no packet holds more of it.
    """
    digest = hashlib.sha256(f"{padding_of(phrases).word[:7]}\n".encode())
    for text, codeword in phrases:
        if text:
            digest.update(f"{codeword} {text.hex()}\n".encode())
    return int.from_bytes(digest.digest()[:4], "big")
