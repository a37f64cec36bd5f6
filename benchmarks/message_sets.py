"""Real short messages, from packages that the benchmarks install."""

import gettext
import importlib.util
import re
from pathlib import Path

LANGUAGES = ["de", "fr", "es", "ru", "el", "ja", "zh_Hans"]


def _django() -> Path:
    spec = importlib.util.find_spec("django")
    assert spec and spec.origin, "the benchmarks need django"
    return Path(spec.origin).parent


def translations(language: str) -> list[bytes]:
    """The distinct strings of Django's catalogues in one language."""
    texts: set[str] = set()
    for path in _django().glob(f"**/locale/{language}/LC_MESSAGES/*.mo"):
        with path.open("rb") as file:
            catalogue = vars(gettext.GNUTranslations(file))["_catalog"]
        texts |= {text for key, text in catalogue.items() if key and text}
    return sorted(text.encode() for text in texts)


def paths() -> list[bytes]:
    """The names of Django's files, which are like the paths of requests."""
    files = (path for path in _django().rglob("*.*") if path.suffix != ".pyc")
    return sorted(str(path.relative_to(_django())).encode() for path in files)


def source_lines() -> list[bytes]:
    """The distinct lines of Django's Python code, some megabytes of them."""
    text = b"\n".join(path.read_bytes() for path in sorted(_django().rglob("*.py")))
    return sorted(set(re.findall(rb"\S[^\n]*", text)))
