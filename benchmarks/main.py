"""Measure every target beside its peer, and draw the charts. `make bench` runs this."""

import argparse
from pathlib import Path

import arrays
import bounded
import building
import checkpoints
import coding
import commands
import compressing
import differences
import digit_costs
import firmware
import lookup
import messages
import models
import seeking
from timing import machine

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--corpus", type=Path, help="a folder of files to compress")
parser.add_argument("--words", type=Path, help="a table of 50,000 words and their counts")
parser.add_argument("--catalogues", type=Path, help="a folder of CircuitPython's translations")
parser.add_argument("parts", nargs="*", help="by default, all that the Makefile lists")
arguments = parser.parse_args()
parts = {
    "building": building.run,
    "bounded": bounded.run,
    "digit-costs": lambda: digit_costs.run(arguments.words),
    "coding": lambda: coding.run(arguments.corpus),
    "lookup": lambda: lookup.run(arguments.corpus),
    "compressing": lambda: compressing.run(arguments.corpus, arguments.words),
    "models": models.run,
    "arrays": arrays.run,
    "checkpoints": checkpoints.run,
    "differences": differences.run,
    "seeking": seeking.run,
    "messages": messages.run,
    "firmware": lambda: firmware.run(arguments.catalogues),
    "commands": commands.run,
}
if unknown := set(arguments.parts) - set(parts):
    parser.error(f"no such part: {', '.join(unknown)}")
print(machine())
for part in arguments.parts or parts:
    parts[part]()
