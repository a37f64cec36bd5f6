"""The report of `strings`: how much flash the generated code takes."""

from typing import Any

from ..export.c_strings import Strings
from ..messages.string_pack import Pack
from .output import Output

DECODER_BYTES = 850  # approximate code size on an AVR; on a Cortex-M0 it is 500
_POINTER_BYTES = 2  # the minimum for each string in an uncompressed table
_COLUMNS = ("missing", "plain", "tables", "strings", "index", "total", "alone")


def strings_report(packed: Strings) -> dict[str, Any]:
    """The report as it is written in JSON. All sizes are in bytes."""
    languages = [
        {
            "name": language.name,
            "missing": language.missing,
            "plain": sum(len(text) + 1 for text in language.texts),
            **_sizes(language.shared),
            "alone": len(language.alone.data),
        }
        for language in packed.languages
    ]
    # A linker keeps one copy of equal strings.
    texts = [text for language in packed.languages for text in language.texts]
    plain = sum(len(text) + 1 for text in set(texts)) + _POINTER_BYTES * len(texts)
    return {
        "strings": len(packed.strings),
        "languages": languages,
        "originals": _sizes(packed.extra) if packed.extra else None,
        "total": packed.size,
        "plain_table": plain,
        "pays": packed.size + DECODER_BYTES < plain,
    }


def _sizes(packed: Pack) -> dict[str, int]:
    parts = {
        "tables": len(packed.tables),
        "strings": len(packed.blocks),
        "index": len(packed.offsets),
    }
    return parts | {"total": len(packed.data)}


def strings_text(report: dict[str, Any], output: Output) -> str:
    """The report as text: a row for each language, and whether compression saves space."""
    rows = list(report["languages"])
    if report["originals"]:
        rows.append({"name": "(originals)", **report["originals"]})
    keys = _COLUMNS if len(rows) > 1 else _COLUMNS[:-1]
    columns = [[f"{row[key]:,}" if key in row else "" for row in rows] for key in keys]
    table = output.table(["language", *keys], [[row["name"] for row in rows], *columns])
    count, total, plain = report["strings"], report["total"], report["plain_table"]
    subject = "1 string takes" if count == 1 else f"{count:,} strings take"
    if (saved := plain - total - DECODER_BYTES) > 0:
        verdict = f"That saves about {saved:,} bytes of flash, or {saved / plain:.0%}."
    else:
        verdict = "Compression saves less than the decoder's size here; plain strings are smaller."
    return (
        f"{''.join(table)}\n{subject} {total:,} bytes, and the decoder about {DECODER_BYTES}. "
        f"A plain table takes {plain:,}.\n{verdict}\n"
    )
