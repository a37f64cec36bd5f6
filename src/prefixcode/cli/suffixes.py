"""The output format that a file name's suffix implies."""

from collections.abc import Sequence
from pathlib import Path

import click

# .txt is left out, since any text format may use it.
_SUFFIXES = {
    "json": ".json",
    "csv": ".csv",
    "c": ".h .c .hpp .cpp .hh .cc .hxx .cxx",
    "javascript": ".js .mjs",
    "dot": ".dot .gv",
    "html": ".html .htm",
    "svg": ".svg",
    "png": ".png",
    "pdf": ".pdf",
    # No command writes the rest. They are listed so that asking for one is an error.
    "tsv": ".tsv",
    "JSON Lines": ".jsonl .ndjson",
    "YAML": ".yaml .yml",
    "TOML": ".toml",
    "XML": ".xml",
    "LaTeX": ".tex",
    "CommonJS": ".cjs",
    "another programming language": ".py .ts .rs .go .java .cs",
    "jpeg": ".jpg .jpeg",
    "another image format": ".gif .webp .bmp .tif .tiff .eps .ps .svgz",
    "a workbook": ".xlsx .xlsm .xlsb .xls .ods",
    "a Word document": ".docx .doc",
    "a catalogue of translations": ".po .pot .mo .properties .strings",
    "another binary format": ".npy .npz .parquet .pickle .pkl .safetensors",
    "compressed data": ".pfx .gz .bz2 .xz .zst .zip",
}
FORMAT_OF_SUFFIX = {suffix: name for name, known in _SUFFIXES.items() for suffix in known.split()}
SOURCE_SUFFIXES = [key for key, name in FORMAT_OF_SUFFIX.items() if name in ("c", "javascript")]


def format_of(path: str | None, formats: Sequence[str], *, has_format_option: bool = True) -> str:
    """The one of `formats` that the suffix of `path` implies. An unknown suffix gets the first."""
    suffix = Path(path or "").suffix.lower()
    name = FORMAT_OF_SUFFIX.get(suffix, formats[0])
    if name not in formats:
        usable = [_SUFFIXES.get(own, ".txt").split()[0] for own in formats]
        override = ", or use --format to keep this name" if has_format_option else ""
        raise click.UsageError(
            f"this command cannot write {suffix} files; "
            f"end the name in {' or '.join(usable)}{override}"
        )
    return name
