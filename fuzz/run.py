"""Feed the decoders and readers damaged input until the time is up. `make fuzz` runs this."""

import argparse
import faulthandler
import logging
import random
import time
from collections import Counter
from pathlib import Path

from targets import TARGETS

from prefixcode import _core

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seconds", type=float, default=600)
parser.add_argument("--seed", type=int, default=time.time_ns() // 1000)
arguments = parser.parse_args()
logging.getLogger("prefixcode").disabled = True
print(f"Fuzzing {_core.__file__}")

# A sanitizer ends the process on the spot, so the seed of each case is written down beforehand.
last_seed = Path("build/fuzz-seed")
last_seed.parent.mkdir(exist_ok=True)
print(f"After a failure, `make fuzz SEED=$(cat {last_seed})` starts with the case that failed.")
cases: Counter[str] = Counter()
seed, deadline = arguments.seed, time.monotonic() + arguments.seconds
with last_seed.open("wb", buffering=0) as log:
    while time.monotonic() < deadline:
        log.seek(0)
        log.write(b"%20d" % seed)
        faulthandler.dump_traceback_later(60, exit=True)
        rng = random.Random(seed)
        _core.force_portable(rng.random() < 0.5)
        target = rng.choice(TARGETS)
        target(rng)
        cases[target.__name__] += 1
        seed += 1
print("No findings in", ", ".join(f"{count:,} {name}" for name, count in cases.items()))
