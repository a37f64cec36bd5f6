"""Print pip constraints that pin each dependency to the least version that we declare.

The whole suite needs Zarr 3, so only with the argument `zarr2` is Zarr's the least of all.
"""

import sys
import tomllib
from pathlib import Path

LEAST_FOR_ZARR_3 = ["numcodecs>=0.15", "zarr>=3.1"]

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
project = settings["project"]
extras = project["optional-dependencies"]
if sys.argv[1:] != ["zarr2"]:
    extras["zarr"] = LEAST_FOR_ZARR_3
for group in [settings["build-system"]["requires"], project["dependencies"], *extras.values()]:
    for requirement in group:
        print(requirement.replace(">=", "=="))
