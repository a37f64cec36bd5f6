"""Print pip constraints that pin each dependency to the least version that we declare."""

import tomllib
from pathlib import Path

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
project = settings["project"]
groups = [
    settings["build-system"]["requires"],
    project["dependencies"],
    *project["optional-dependencies"].values(),
]
for group in groups:
    for requirement in group:
        print(requirement.replace(">=", "=="))
