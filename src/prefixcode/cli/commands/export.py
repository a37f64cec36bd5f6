"""prefixcode export"""

from pathlib import Path

import click

from ...export.c_header import c_header
from ...export.codebook import load
from ...export.javascript import to_javascript
from ...export.lookup_tables import MAX_LOOKUP_BITS
from ...messages.coder import MessageCoder
from ..c_files import write_c
from ..inputs import opened, refuse_input
from ..output import Output, note, output_options
from ..suffixes import SOURCE_SUFFIXES


@click.command()
@click.argument("file")
@output_options("c", "javascript")
@click.option("--name", help="For C output: the prefix of all identifiers. [default: prefixcode]")
@click.option(
    "--bit-order",
    type=click.Choice(["msb", "lsb"]),
    help="For a codebook in C: whether a codeword's first bit is the most or the least "
    "significant bit of its table entry. With --lookup-bits, also the order of the bits in each "
    "byte. [default: msb]",
)
@click.option(
    "--lookup-bits",
    type=click.IntRange(1, MAX_LOOKUP_BITS),
    metavar="N",
    help="For a codebook in C: add a look-up table that decodes N bits at a time, for higher "
    "throughput, and functions that encode and decode whole buffers.",
)
def export(
    file: str, output: Output, name: str | None, bit_order: str | None, lookup_bits: int | None
) -> None:
    """Export a codebook or a coder as C or JavaScript.

    FILE is the JSON that `build` or `train` wrote. The output has an encoder and a decoder. The
    suffix of the output file selects a self-contained C header (.h), a C source file with its
    header beside it (.c), or an ES module (.js, .mjs).

    \b
      prefixcode export coder.json --name radio -o radio.h
      prefixcode export coder.json --name radio -o radio.c
      prefixcode export coder.json -o radio.mjs
      prefixcode export code.json --lookup-bits 11 -o code.h
    """
    suffix = Path(output.path or "").suffix.lower()
    if suffix not in ("", *SOURCE_SUFFIXES) and not click.get_current_context().params["format"]:
        raise click.UsageError(f"the suffix {suffix} is not that of C or JavaScript; use --format")
    if output.format != "c" and (name, bit_order) != (None, None):
        raise click.UsageError("--name and --bit-order are for C, not for JavaScript")
    if output.format != "c" and lookup_bits:
        raise click.UsageError("--lookup-bits is for C, not for JavaScript")
    if output.path is not None:
        refuse_input(output.path, (file,), "the source code would replace its input file")
    with opened(file) as source:
        code = load(source)
    if lookup_bits and isinstance(code, MessageCoder):
        raise click.UsageError("--lookup-bits is for a codebook, not for a message coder")
    if output.format == "c":
        prefix = "prefixcode" if name is None else name
        header = c_header(code, prefix, bit_order or "msb", note, lookup_bits)
        write_c(output, header, prefix, (file,))
    else:
        output.write([to_javascript(code)])
