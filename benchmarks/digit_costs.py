"""The speed of `build` with digit costs, beside HiGHS on the same integer programme."""

import runpy
import time
from functools import partial
from pathlib import Path

from building import OBJECTIVES
from timing import fastest, show

import prefixcode as pc

COSTS = [(1, 2), (1, 1, 2, 2, 3, 3, 4, 5)]
_PROGRAMME = Path(__file__).parents[1] / "tests/karp_programme.py"


def run(words: Path | None) -> None:
    least_total = runpy.run_path(str(_PROGRAMME))["least_total"]
    if words:
        counts = sorted(map(int, pc.read_weights(words).values()), reverse=True)
    else:
        counts = [10**7 // rank for rank in range(1, 50_001)]
    kind = "real word counts" if words else "Zipf counts (WORDS is not set)"
    print(f"Digit costs, {kind}: times as fast as HiGHS, which is told the depth")
    for costs in COSTS:
        for size in (1000, 5000):
            work = partial(pc.build, counts[:size], digit_costs=costs)
            report = pc.analyze(counts[:size], work(), digit_costs=costs)
            start = time.perf_counter()
            total = least_total(counts[:size], costs, [1] * report.max_length)
            theirs, (ours,) = time.perf_counter() - start, fastest(work)
            assert total == report.total_length
            times = f"{ours * 1e3:.0f} ms and {theirs:.1f} s"
            show(f"{size:,}, {len(costs)} digits", theirs / ours, least=50, note=times)
    print(f"Digit costs, 50,000 {kind}: seconds")
    for costs in COSTS:
        for objective in OBJECTIVES:
            work = partial(pc.build, counts[:50_000], objective, digit_costs=costs)
            show(f"{len(costs)} digits, {objective}", *fastest(work, rounds=2), most=3)
