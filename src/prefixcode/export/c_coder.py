"""A message coder as a C header. The functions are in templates/coder.h."""

from ..messages.coder import MessageCoder
from ..messages.compact import Tables, tables_of
from ..messages.phrases import padding_of, phrases_of
from .source_text import filled, rows_of

_COMMENTS = {
    "runs": "All codewords from 00...0 up, in runs: 32 * kind + length - 1, then a little-endian\n"
    "   count. Kind 0 stands for the next singles, 1 for the next pairs, 2 for unused codewords.",
    "singles": "The bytes in the order of their codewords.",
    "pairs": "The pairs that have a codeword, in that order, and then those that are only parts.",
    "ranks": "Indexed by byte: its position among the singles.",
    "sorted": "The references of the pairs that have a codeword, in the order of their texts.",
}


def c_coder(coder: MessageCoder, name: str) -> str:
    """The header. `name` must be a C identifier.

    Every pair is a suffix of a phrase, and a coder has few enough suffixes for 16-bit references.
    """
    phrases = phrases_of(coder.code)
    tables, count = tables_of(phrases), sum(len(phrase.text) > 1 for phrase in phrases)
    by_text = sorted(range(count), key=tables.texts.__getitem__)
    return filled(
        "coder.h",
        name,
        flash=filled("flash.h", name).rstrip(),
        reference=filled("reference.h", name).rstrip(),
        byte_bits=max(len(phrase.codeword) for phrase in phrases if len(phrase.text) == 1),
        table_bytes=tables.size,
        fingerprint=f"{coder.fingerprint:#010x}",
        phrases=count,
        width=tables.width,
        depth=max(_depth(tables), 2),  # GCC wrongly finds an array of one uninitialised
        ring=1 << (max(len(phrase.text) for phrase in phrases) - 1).bit_length(),
        padding=hex(padding_of(phrases).aligned >> 24),
        decoder_tables=_arrays(name, runs=tables.runs, singles=tables.singles, pairs=tables.pairs),
        encoder_tables=_arrays(
            name,
            ranks=bytes(map(tables.singles.index, range(256))),
            sorted=_packed([256 + i for i in by_text], tables.width),
        ),
    )


def _arrays(name: str, **tables: bytes) -> str:
    """C byte arrays, so that phrases never become C source. C has no empty arrays: omit them."""
    return "\n".join(
        f"/* {_COMMENTS[suffix]} */\n"
        f"static const uint8_t {name}_{suffix}[{len(table)}] {name.upper()}_FLASH = {{\n"
        f"{rows_of([f'{byte},' for byte in table])}\n}};\n"
        for suffix, table in tables.items()
        if table
    )


def _packed(references: list[int], width: int) -> bytes:
    """Pack references as the pairs are packed, with a spare byte so that 3-byte reads are safe."""
    bits = "".join(f"{reference:0{width}b}" for reference in references)
    size = -(-len(bits) // 8) + 1
    return int(bits.ljust(8 * size, "0"), 2).to_bytes(size) if references else b""


def _depth(tables: Tables) -> int:
    """The stack depth needed to expand any pair. A pair stays while its first half is expanded."""
    bits, width = "".join(f"{byte:08b}" for byte in tables.pairs), tables.width
    depths = [0] * (256 + len(tables.texts))
    for i in sorted(range(len(tables.texts)), key=lambda i: len(tables.texts[i])):
        first, second = divmod(int(bits[2 * i * width : 2 * (i + 1) * width], 2), 2**width)
        depths[256 + i] = max(1 + depths[first], depths[second])
    return max(depths)
