"""Reproduce the worked examples and the five figures of Baer's paper.

Usage: python examples/paper.py [FOLDER]. The figures go to FOLDER, by default build/paper.
"""

import math
import sys
from pathlib import Path

from matplotlib.axes import Axes

import prefixcode as pc
from prefixcode.plot import plot_map, plot_tree

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "build/paper")
folder.mkdir(parents=True, exist_ok=True)


def save(ax: Axes, name: str) -> None:
    ax.figure.figure.savefig(folder / f"{name}.png", dpi=130, bbox_inches="tight")
    print(f"  wrote {folder / name}.png")


print("Figure 1: exponential Huffman coding with 2^β = 1.1")
p = [0.36, 0.30, 0.20, 0.14]
merged = pc.huffman_algebra(p, lambda x, y: 1.1 * (x + y))
print(f"  lengths {merged.lengths}, root {merged.root:.2f}; Huffman has {pc.code_lengths(p)}")
save(plot_tree(pc.code_tree(p, pc.Objective.campbell(math.log2(1.1)))), "1-exponential-tree")

print("Figure 2: the named problems in the plane")
save(plot_map(None), "2-named-problems")

print("Figures 3 and 4: minimax redundancy")
weights = [8, 4, 3, 2, 2]
for method, lengths in {
    "algebraic, bottom-merge": pc.code_lengths(weights, "minimax"),
    "one variable, top-merge": pc.code_lengths(weights, "minimax", ties="top"),
    "tree height, bottom-merge": pc.tree_height([math.log2(w) for w in weights]).lengths,
    "Drmota–Szpankowski": pc.drmota_szpankowski_lengths(weights),
}.items():
    report = pc.analyze(weights, lengths, "minimax")
    peak, chance = 19 * 2**report.max_redundancy, 19 * report.max_redundancy_probability
    print(f"  {method:26}{lengths}  lg({peak:.0f}/19) with probability {chance:.0f}/19")
print(f"  {pc.minimax_threshold(weights)}")
save(plot_tree(pc.code_tree(weights, "minimax")), "3-algebraic-tree")
save(plot_tree(pc.code_tree(weights, "minimax", ties="top")), "4-top-merge-tree")

print("Figure 5: the regions of (0.58, 0.12, 0.11, 0.10, 0.09), with the bounds at a point of each")
weights = [58, 12, 11, 10, 9]
found = pc.map_plane(weights)
numbered = [[1, 2, 3, 4, 4], [1, 3, 3, 3, 3], [2, 2, 2, 3, 3], [4, 4, 3, 2, 1], [3, 3, 2, 2, 2]]
for region in sorted(found["regions"], key=lambda region: numbered.index(region["lengths"])):
    report = pc.analyze(weights, region["lengths"], pc.Objective(region["b"], region["d"]))
    bounds = f"{report.lower_bound:.3f} <= R = {report.redundancy:.3f} < {report.upper_bound:.3f}"
    print(f"  {region['lengths']} at b = {region['b']:.2f}, d = {region['d']:.2f}: {bounds}")
save(plot_map(found, order=numbered), "5-regions")
