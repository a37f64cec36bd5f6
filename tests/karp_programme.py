"""Karp's integer programme, solved by HiGHS. It shares no code with the package."""

from collections.abc import Sequence

import highspy
import numpy as np


def least_total(weights: Sequence[int], costs: Sequence[int], rises: Sequence[int]) -> int:
    """The least Σ weight × (rises[0] + … + rises[cost − 1]), with no cost above len(rises)."""
    values, counts = np.unique(weights, return_counts=True)
    size, model = len(weights), highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)  # by default it stops at a worse code
    forks = [model.addIntegral(t == 0, 1 if t == 0 else size) for t in range(len(rises) + 1)]
    left = [model.addVariable(size * (t == 0), size * (t < len(rises))) for t in range(len(forks))]
    for t in range(1, len(forks)):
        nodes = model.qsum([forks[t - cost] for cost in costs if cost <= t] or [0 * forks[0]])
        model.addConstr(left[t - 1] - left[t] + forks[t] <= nodes)
        model.addConstr(left[t] <= left[t - 1])
    for t, rise in enumerate(rises):  # how many of each weight lie deeper than level t
        first, many = model.getNumCol(), len(values)
        columns = np.arange(first, first + many)
        model.addVars(many, np.zeros(many), counts)
        model.changeColsCost(many, columns, values * float(rise))
        model.addRow(0, 0, many + 1, np.append(columns, left[t].index), [*[1] * many, -1])
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(model.getObjectiveValue())
