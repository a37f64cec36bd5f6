"""The command line as a whole process: start-up, a long table, a large file."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from timing import fastest, peak_megabytes, show

MAIN = "from prefixcode.cli import main; main()"


def process(program: str, *arguments: object) -> Callable[[], object]:
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def start_up() -> None:
    print("prefixcode build on a small table: time over that of importing NumPy")
    table = Path(__file__).parents[1] / "examples/letters.csv"
    ours, theirs = fastest(process(MAIN, "build", table), process("import numpy"), rounds=15)
    show("26 rows", ours / theirs, most=2.5, note=f"{ours * 1e3:.0f} ms")


def long_table(folder: Path) -> None:
    print("prefixcode build on 1,000,000 rows: time over that of csv.reader into a dict")
    counts = np.random.default_rng(0).permutation(10**8 // np.arange(1, 10**6 + 1))
    path = folder / "table.csv"
    path.write_text("word,count\n" + "".join(f"word{i},{n}\n" for i, n in enumerate(counts)))

    def load() -> dict[str, int]:
        with path.open(newline="") as file:
            rows = csv.reader(file)
            next(rows)
            return {word: int(count) for word, count in rows}

    formats = ("table", "json", "csv")
    theirs, *ours = fastest(
        load, *(process(MAIN, "build", path, "--format", f) for f in formats), rounds=5
    )
    for name, time in zip(formats, ours, strict=True):
        show(f"--format {name}", time / theirs, most=3, note=f"{time:.2f} s; csv {theirs:.2f} s")


def large_file(folder: Path) -> None:
    print("A file of 2 GB: peak MB of the command")
    piece = np.random.default_rng(0).geometric(0.1, 2**24).astype(np.uint8).tobytes()
    path = folder / "large"
    with path.open("wb") as file:
        file.writelines([piece] * 128)
    show("compress", peak_megabytes(MAIN, "compress", str(path)), most=200)
    show("decompress", peak_megabytes(MAIN, "decompress", "-f", f"{path}.pfx"), most=200)
    show(
        "build --count bytes",
        peak_megabytes(MAIN, "build", str(path), "--count", "bytes"),
        most=200,
    )


def run() -> None:
    start_up()
    with tempfile.TemporaryDirectory() as folder:
        long_table(Path(folder))
        large_file(Path(folder))
