"""Measure every target beside its peer. `make bench` runs this."""

import argparse
from pathlib import Path

import building
import coding
import commands
import compressing
import messages
from timing import machine

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--corpus", type=Path, help="a folder of files to compress")
parser.add_argument(
    "parts", nargs="*", help="some of: building coding compressing messages commands"
)
arguments = parser.parse_args()
parts = {
    "building": building.run,
    "coding": lambda: coding.run(arguments.corpus),
    "compressing": lambda: compressing.run(arguments.corpus),
    "messages": messages.run,
    "commands": commands.run,
}
if unknown := set(arguments.parts) - set(parts):
    parser.error(f"no such part: {', '.join(unknown)}")
print(machine())
for part in arguments.parts or parts:
    parts[part]()
