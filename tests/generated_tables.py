"""Seeded tables as people and programs write them, each with the weights that it holds.

pandas, NumPy and R write their own. Run this file for a tally: it takes a number of tables and a
seed, and lists those that are misread.
"""

import io
import itertools
import json
import logging
import pprint
import random
import shutil
import subprocess
import sys
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

import prefixcode as pc
from prefixcode.errors import OptionNeededError

WORDS = "the of and to in is all that it was for on are as with count his they be at one have this"
WORDS += " from or had by word but what some total we can out other were there when up use your how"
PHRASES = ["new york", "paris", "san jose", "rio de janeiro", "oslo", "cape town", "lima", "bonn"]
ALPHABETS = {
    "letters": list("etaoinshrdlcumwfgypbvkjxqz"),
    "capitals": list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    "characters": list("e ta.o,in-s'h!r?d:l1c;u(m)0"),
    "cyrillic": list("оеаинтсрвлкмдпуяыьгзбчйхжшю"),
    "words": WORDS.split(),
    "phrases": PHRASES,
    "codons": list(map("".join, itertools.product("ACGT", repeat=3))),
    "numbered": [f"s{k}" for k in range(1, 60)],
    "hex": [f"0x{k:02X}" for k in range(32, 127)],
    "bins": list(range(256)),
    "bytes": list(range(32, 127)),
}
HEADINGS = [
    ("symbol", "count"), ("Letter", "Frequency"), ("word", "freq"), ("char", "n"), ("x", "y"),
    ("Zeichen", "Anzahl"), ("merkki", "määrä"), ("id", "value"), ("value", "count"),
    ("opcode", "hits"), ("bin", "pixels"), ("event", "probability"), ("letra", "fi"),
]  # fmt: skip
TITLES = [
    "Letter frequencies", "# made by count.py", "# counts, 2024", "Table 2: Counts in the corpus",
    "Results\n=======", "Total symbols: {total}\nDistinct symbols: {size}", "Sample of 2023 logs",
]  # fmt: skip
FOOTERS = ["Source: our own logs", "Entropy: 3.21 bits", "Total: {total}", "# {size} rows"]
LINES = [
    "{s} {n}", "{s}: {n}", "{s!r}: {n}", "{s}\t{n}", "{s} -> {n}", "{s} = {n}", "{s} : {n}",
    "{s!s:<16}{n:>8}", "{s!r:>16} {n:8}", "{n:7} {s}", "{n}\t{s}", "{s}:\t{n}", "{s} - {n}",
    "{s}: {n} ({p:.1%})", "{s}: {p:.1%}\t{n}", "{s!s:16} {n:8} {p:8.2%}", "{s} | {n}", "{s} ({n})",
    "Char: {s}, Count: {n}", "Symbol: {s} Frequency: {n}", "symbol={s} count={n}", "{s}: {n},",
    "{s!r} appears {n} times", "{s}: {n} occurrences", "{k}. {s}: {n}", "{k:3} {s!s:16} {n:8}",
    "{s}: {p:.5f}", "({s!r}, {n})", "{s}\n{n}", "[12:00:07] INFO {s} {n}", "{s}: {n:,}",
]  # fmt: skip
R_CALLS = [
    "write.csv(t)", "write.csv(t, row.names=FALSE)", "write.csv2(prop.table(t))", "write.table(t)",
    "write.csv(v)", "write.table(d, sep='\\t')", "write.table(d, quote=FALSE, row.names=FALSE)",
    "print(t)", "print(v)", "print(d)", "print(round(prop.table(t), 5))", "print(addmargins(t))",
]  # fmt: skip
R_BARE_CALLS = ["print(n)", "cat(n)", "write(n, '')", "write.csv(n)"]


class Case(NamedTuple):
    writer: str
    text: str
    weights: dict | None  # None if the file has no weights, and must not be read


def some_weights(rng):
    kind = rng.choice(list(ALPHABETS))
    size = min(rng.choice([3, 4, 5, 6, 8, 12, 20, 27, 50]), len(ALPHABETS[kind]))
    symbols = ALPHABETS[kind][:size]
    if kind in ("bytes", "words", "codons"):
        symbols = sorted(rng.sample(ALPHABETS[kind], size))
    scale = rng.choice([20, 300, 300, 5000, 10**6])
    counts = [1 + int(scale * rng.random() ** 3) for _ in symbols]
    pairs = list(zip(symbols, counts, strict=True))
    return dict(sorted(pairs, key=lambda pair: -pair[1]) if rng.random() < 0.5 else pairs)


def framed(rng, text, weights):
    """Sometimes with a title above, or a remark below."""
    facts = {"total": sum(weights.values()), "size": len(weights)}
    if rng.random() < 0.2:
        text = rng.choice(TITLES).format(**facts) + rng.choice(["\n", "\n\n"]) + text
    if rng.random() < 0.1:
        text += rng.choice(["", "\n"]) + rng.choice(FOOTERS).format(**facts) + "\n"
    return text


def typed(rng, weights):
    """By a person, or saved from a spreadsheet."""
    mark = rng.choice([",", ",", ";", "\t", " ", "  ", " | ", ", "])
    counts, total = list(weights.values()), sum(weights.values())
    point = rng.choice(".,") if mark in ";\t" else "."
    spell = rng.choice([str] * 4 + [lambda n: f"{n / total:.6f}", lambda n: f"{n / total:.4%}"])
    names = rng.choice(HEADINGS)
    columns = {names[0]: list(weights), names[1]: [spell(n).replace(".", point) for n in counts]}
    columns = dict(reversed(columns.items())) if rng.random() < 0.1 else columns
    code = pc.build(counts)
    extras = {
        rng.choice(["share", "%"]): [f"{n / total:.2%}".replace(".", point) for n in counts],
        rng.choice(["cumulative", "running", "Fi"]): list(itertools.accumulate(counts)),
        "codeword": [code[k] for k in range(len(counts))],
        "length": code.lengths.tolist(),
        "tag": rng.choices(["noun", "verb", "other"], k=len(counts)),
    }
    columns |= dict(rng.sample(list(extras.items()), rng.choice([0, 0, 0, 1, 1, 2])))
    if rng.random() < 0.15:
        columns = {rng.choice(["rank", "#", "No"]): range(1, len(counts) + 1)} | columns
    rows = [list(map(str, row)) for row in zip(*columns.values(), strict=True)]
    if rng.random() < 0.15:
        label = rng.choice(["Total", "TOTAL", "Summe", "yhteensä", "All symbols"])
        rows.append([{names[0]: label, names[1]: spell(total)}.get(name, "") for name in columns])
        rows[-1] = [cell.replace(".", point) for cell in rows[-1]]
    rows[:0] = [list(columns)] * (rng.random() < 0.65)
    if len(columns) == 2 and rng.random() < 0.15:
        rows = list(zip(*rows, strict=True))

    def cell(text):
        needs_quotes = mark.strip(" ") and (mark.strip(" ") in text or text == " ")
        return f'"{text}"' if needs_quotes else text

    return framed(rng, "".join(mark.join(map(cell, row)) + "\n" for row in rows), weights), weights


def printed(rng, weights):
    """By a loop with a format string."""
    line, total = rng.choice(LINES), sum(weights.values())
    if "\n" in line and isinstance(next(iter(weights)), int):
        line = "{s} {n}"  # nothing would tell a number on each line from a bare list
    rows = enumerate(weights.items(), 1)
    text = "".join(line.format(k=k, s=s, n=n, p=n / total) + "\n" for k, (s, n) in rows)
    return framed(rng, text, weights), weights


def dumped(rng, weights):
    """As one value of Python or JSON."""
    text = rng.choice(
        [
            repr(weights),
            repr(Counter(weights)),
            pprint.pformat(list(weights.items())),
            json.dumps(weights, indent=rng.choice([None, 2])),
            json.dumps({**weights, "Total": sum(weights.values())}),
            json.dumps({"total": sum(weights.values()), "counts": weights}),
            json.dumps([{"s": s, "n": n} for s, n in weights.items()]),
        ]
    )
    return rng.choice([""] * 5 + ["Counts: ", "Letters seen\n------\n"]) + text + "\n", weights


def by_pandas(rng, weights):
    symbol, weight = rng.choice(HEADINGS)
    series = pd.Series(weights)
    series = rng.choice([series, series.rename(weight), series.rename("count").rename_axis(symbol)])
    frame = pd.DataFrame({symbol: list(weights), weight: list(weights.values())})
    table = rng.choice([series, series, series / series.sum(), series.to_frame(), frame, frame])
    ways = [
        table.to_csv,
        lambda: table.to_csv(sep="\t"),
        lambda: table.to_csv(header=False),
        lambda: frame.to_csv(index=False),
        lambda: series.to_frame().T.to_csv(index=False),
        table.to_string,
        lambda: repr(table),
        table.to_json,
        lambda: frame.to_json(orient=rng.choice(["records", "values", "index", "split"])),
    ]
    return rng.choice(ways)() + "\n", weights


def by_numpy(rng, weights):
    def saved(array, **options):
        np.savetxt(file := io.StringIO(), array, **options)
        return file.getvalue()

    counts = np.array(list(weights.values()))
    options = {"delimiter": rng.choice(" ,\t"), "fmt": rng.choice(["%d", "%.18e", "%g"])}
    if isinstance(next(iter(weights)), int) and rng.random() < 0.7:
        symbols = np.array(list(weights))
        pairs, header = np.column_stack([symbols, counts]), rng.choice(["", "value count"])
        options["header"] = header.replace(" ", options["delimiter"])
        texts = [saved(pairs, **options)] * 3 + [str(pairs), repr(pairs), repr((symbols, counts))]
        return rng.choice(texts), weights
    array = rng.choice([counts, counts / counts.sum()])
    texts = [saved(counts, **options), saved([counts], **options), str(array), repr(array)]
    return rng.choice(texts), dict(enumerate(weights.values()))


def by_r(rng, weights):
    """A script, which `cases` replaces with what it writes."""
    script = f"s <- c({json.dumps(list(map(str, weights)), ensure_ascii=False)[1:-1]});"
    script += f"n <- c({str(list(weights.values()))[1:-1]}); v <- setNames(n, s);"
    script += "t <- as.table(v); d <- data.frame({}=s, {}=n);".format(*rng.choice(HEADINGS))
    script += rng.choice(["", "names(dimnames(t)) <- 'x';"])
    call = rng.choice(R_CALLS + R_BARE_CALLS)
    first = int(call == "write.csv(n)")  # its rows are named from 1
    return script + call, weights if call in R_CALLS else dict(enumerate(weights.values(), first))


def no_weights(rng, weights):
    """A code, a vocabulary with its numbers, or a distribution function."""
    weights = weights if len(weights) > 5 else dict(zip("etaoins", range(70, 0, -9), strict=False))
    code, total = pc.build(weights), sum(weights.values())
    name, values = rng.choice(
        [
            ("codeword", [code[symbol] for symbol in weights]),
            ("id", range(len(weights))),
            ("cdf", [f"{n / total:.4f}" for n in itertools.accumulate(weights.values())]),
        ]
    )
    rows = [("symbol", name)] * rng.randrange(2) + list(zip(weights, values, strict=True))
    return "".join(f"{symbol}\t{value}\n" for symbol, value in rows), None


WRITERS = (
    [typed] * 7 + [printed] * 4 + [by_pandas] * 3 + [by_numpy, by_r] * 2 + [dumped, no_weights]
)


def cases(number, seed=0):
    """Those of R are left out if it is not installed."""
    made = []
    for k in range(number):
        rng = random.Random(f"{seed} {k}")
        writer = rng.choice(WRITERS)
        made.append(Case(writer.__name__, *writer(rng, some_weights(rng))))
    scripts = [case for case in made if case.writer == "by_r"]
    made = [case for case in made if case.writer != "by_r"]
    if shutil.which("Rscript"):
        script = "invisible(Sys.setlocale('LC_ALL', 'C.UTF-8'))\n"
        script += "".join(f"{case.text}; cat('\\f')\n" for case in scripts)
        written = subprocess.check_output(["Rscript", "-"], input=script, encoding="utf-8")
        texts = written.split("\f")[:-1]
        made += [case._replace(text=text) for case, text in zip(scripts, texts, strict=True)]
    return made


def is_right(read, weights):
    """The same symbols with the same shares, as far as a file rounds them."""

    def shares(table):
        return {_name(s): float(n / sum(table.values())) for s, n in table.items()}

    if weights is None or not any(read.values()):
        return False
    found, wanted = shares(read), shares(weights)
    return found.keys() == wanted.keys() and all(abs(found[s] - wanted[s]) < 0.003 for s in found)


def _name(symbol):
    """NumPy writes 65 as 6.500000000000000000e+01."""
    return str(int(float(symbol))) if "0e+0" in str(symbol)[-8:] else str(symbol)


def outcome(case, options=None):
    """One of right, wrong, refused, and asked, which means that some answer gives the weights."""
    options = options or {}
    try:
        read = pc.read_weights(io.StringIO(case.text), **options)
    except OptionNeededError as error:
        answers = [option.split("=", 1) for option in error.args[1:] if "=" in option]
        for key, value in (answer for answer in answers if answer[0] not in options):
            value = {"True": True, "False": False}.get(value, value)
            more = {key: int(value) if key == "skip_rows" else value}
            if outcome(case, options | more) in ("right", "asked"):
                return "asked"
        return "refused"
    except pc.PrefixCodeError:
        return "refused"
    return "right" if is_right(read, case.weights) else "wrong"


if __name__ == "__main__":
    logging.disable()
    results = [(case, outcome(case)) for case in cases(*map(int, sys.argv[1:] or [3000]))]
    for case in (case for case, result in results if result == "wrong"):
        print(f"wrong: {case.text[:200]!r}")
    for writer in [*dict.fromkeys(case.writer for case, _ in results), ""]:
        tally = Counter(result for case, result in results if writer in ("", case.writer))
        print(f"{writer or 'all':11}", dict(sorted(tally.items())))
