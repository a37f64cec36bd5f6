"""Print examples/languages.csv: the bytes of Django's translations, counted by language.

pip install --no-deps --target scratch django==5.2.20
python tools/language_counts.py scratch/django > examples/languages.csv
"""

import gettext
import sys
from collections import Counter
from pathlib import Path

LANGUAGES = ("de", "fr", "es", "it", "nl", "pt", "sv", "da", "pl", "ru")


def byte_counts(django: Path, language: str) -> Counter[int]:
    """Of the distinct translated strings in UTF-8, with a line break between them."""
    strings: set[str] = set()
    for path in django.glob(f"**/locale/{language}/LC_MESSAGES/*.mo"):
        with path.open("rb") as file:
            catalog = vars(gettext.GNUTranslations(file))["_catalog"]
        strings.update(text for key, text in catalog.items() if key)  # "" holds the metadata
    if not strings:
        sys.exit(f"{django} has no translations into {language}")
    return Counter("\n".join(strings).encode())


if __name__ == "__main__":
    columns = [byte_counts(Path(sys.argv[1]), language) for language in LANGUAGES]
    print("byte", *LANGUAGES, sep=",")
    for byte in sorted(set().union(*columns)):
        print(byte, *(counts[byte] for counts in columns), sep=",")
