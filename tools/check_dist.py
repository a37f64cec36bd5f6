"""Install the sdist, the wheel and the git repository in turn, and run the main job with each."""

import json
import subprocess
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def check(source: str, folder: Path) -> None:
    venv.create(folder, with_pip=True)

    def run(program: str, *arguments: str, stdin: bytes = b"") -> bytes:
        return subprocess.check_output(
            [folder / "bin" / program, *arguments], input=stdin, cwd=folder
        )

    run("pip", "install", "--quiet", "--disable-pip-version-check", source)
    command = ("build", "--weights", "8,4,3,2,2", "--objective", "minimax", "--format", "json")
    rows = json.loads(run("prefixcode", *command))["symbols"]
    assert [row["length"] for row in rows] == [1, 3, 3, 3, 3]
    data = b"abracadabra" * 1000
    assert run("prefixcode", "decompress", stdin=run("prefixcode", "compress", stdin=data)) == data
    codebook = run("prefixcode", *command)
    assert run("prefixcode", "export", "-", "--format", "javascript", stdin=codebook)  # a template
    assert run("prefixcode", "map", "--weights", "3,2,1", "--format", "html")
    (package,) = folder.glob("lib/*/site-packages/prefixcode")
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
    print("ok", source)


(sdist,), (wheel,) = ROOT.glob("dist/*.tar.gz"), ROOT.glob("dist/*.whl")
for source in (str(sdist), str(wheel), f"git+{ROOT.as_uri()}"):
    with tempfile.TemporaryDirectory() as folder:
        check(source, Path(folder))
