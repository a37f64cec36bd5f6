"""A firmware's strings as a C source and its header. The function is in templates/strings.c."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import PrefixCodeError
from ..messages.string_pack import Pack, pack, unpacked
from ..samples.catalogues.languages import String
from .c_names import comment, identifiers
from .source_text import filled, rows_of

ELSEWHERE = b"\xff"  # stands for a string that is among the originals. No UTF-8 has this byte.
_MOST_STRINGS, _MOST_LANGUAGES = 2**16 - 1, 255
_OWN_NAMES = {"H", "COUNT", "LANGUAGES", "BUFFER_SIZE", "ONLY", "READ", "FLASH", "HAS", "DEPTH"}
_OWN_NAMES |= {"NO_LANGUAGE", "NO_STRING", "OUT_FULL", "DATA_BYTES"}


class Language(NamedTuple):
    """One language's strings, packed both for a build with all languages and for one on its own."""

    name: str
    texts: list[bytes]  # with the original for each that is missing
    missing: int
    shared: Pack  # omits the originals that other languages also use; see `Strings.originals`
    alone: Pack


class Strings(NamedTuple):
    """Everything that the generated source and header contain."""

    strings: Sequence[String]
    languages: list[Language]
    originals: Pack | None  # may be the same object as one language's `shared`

    @property
    def extra(self) -> Pack | None:
        """The originals, unless they are one of the languages."""
        is_own = any(self.originals is language.shared for language in self.languages)
        return None if is_own else self.originals

    @property
    def size(self) -> int:
        """The bytes of data with all the languages."""
        packs = [*(language.shared for language in self.languages), self.extra]
        return sum(len(each.data) for each in packs if each)


def packed_strings(strings: Sequence[String], names: Sequence[str]) -> Strings:
    """Each language gets its own table. An original is stored once, however many need it."""
    if not 0 < len(strings) <= _MOST_STRINGS or len(names) > _MOST_LANGUAGES:
        raise PrefixCodeError(
            f"there must be 1 to {_MOST_STRINGS:,} strings in up to {_MOST_LANGUAGES} languages, "
            f"not {len(strings):,} in {len(names):,}"
        )
    full = [
        [s.original if (text := s.texts[k]) is None else text for s in strings]
        for k in range(len(names))
    ]
    originals = [string.original for string in strings]
    owner = full.index(originals) if originals in full else None
    is_shared = [
        sum(texts[i] == original for texts in full) > 1 for i, original in enumerate(originals)
    ]

    languages = []
    for k, (name, texts) in enumerate(zip(names, full, strict=True)):
        rows = zip(texts, originals, is_shared, strict=True)
        kept = [
            ELSEWHERE if shared and text == original else text for text, original, shared in rows
        ]
        alone = _read_back(texts)
        shared = alone if k == owner or kept == texts else _read_back(kept)
        missing = sum(string.texts[k] is None for string in strings)
        languages.append(Language(name, texts, missing, shared, alone))
    if not any(is_shared):
        return Strings(strings, languages, None)
    if owner is not None:
        return Strings(strings, languages, languages[owner].shared)
    wanted = [text if shared else b"" for text, shared in zip(originals, is_shared, strict=True)]
    return Strings(strings, languages, _read_back(wanted))


def _read_back(texts: list[bytes]) -> Pack:
    packed = pack(texts)
    if unpacked(packed.data, len(texts)) != texts:
        raise PrefixCodeError(
            "internal error: the packed strings do not decode correctly; please report this"
        )
    return packed


def strings_header(packed: Strings, name: str) -> str:
    """The constants, and the declaration of the function."""
    prefix, strings = name.upper(), packed.strings
    languages = [f"LANGUAGE_{language.name}" for language in packed.languages]
    keys = [
        (f"{_context(string)} {string.name.key}", string.form, repr(tuple(string.name)))
        for string in strings
    ]
    constants = identifiers(keys, (_OWN_NAMES | set(languages)).__contains__)
    shown = (comment(string.original.decode()) for string in strings)
    return filled(
        "strings.h",
        name,
        count=len(strings),
        language_count=len(languages),
        buffer_size=1 + max(len(text) for each in packed.languages for text in each.texts),
        languages="\n".join(f"#define {prefix}_{each} {k}u" for k, each in enumerate(languages)),
        constants="\n".join(
            f"#define {prefix}_{constant} {number}u {text}"
            for number, (constant, text) in enumerate(zip(constants, shown, strict=True))
        ),
    )


def _context(string: String) -> str:
    """The key's context for its C name. Android's "plurals" is omitted, as the form implies it."""
    return "" if string.name.context in (None, "plurals") else str(string.name.context)


def strings_source(packed: Strings, name: str, header: str) -> str:
    """The data and the decoder. `header` is the name of the other file."""
    only, arrays, choices = f"{name.upper()}_ONLY", [], []
    originals = f"{name}_originals" if packed.extra else "NULL"
    for k, language in enumerate(packed.languages):
        array = f"{name}_language_{k}"
        if language.shared is language.alone:
            arrays.append(_array(name, array, language.alone, f"{name.upper()}_HAS({k})"))
        else:
            arrays.append(_array(name, array, language.shared, f"!defined({only})"))
            arrays.append(_array(name, array, language.alone, f"defined({only}) && {only} == {k}"))
        choices.append(
            f"#if {name.upper()}_HAS({k})\n    if (language == {k}) return {array};\n#endif"
        )
        originals = array if packed.originals is language.shared else originals
    if packed.extra:
        arrays.append(_array(name, originals, packed.extra, f"!defined({only})"))
    packs = [packed.originals, *(p for each in packed.languages for p in (each.shared, each.alone))]
    return filled(
        "strings.c",
        name,
        header=header,
        flash=filled("flash.h", name).rstrip(),
        reference=filled("reference.h", name).rstrip(),
        data_bytes=packed.size,
        depth=max(2, *(each.depth for each in packs if each)),
        arrays="\n".join(arrays),
        choices="\n".join(choices),
        originals=originals,
        has_originals=int(packed.originals is not None),
    )


def _array(name: str, array: str, packed: Pack, condition: str) -> str:
    """A C byte array, so that strings never become C source."""
    rows = rows_of([f"{byte}," for byte in packed.data])
    head = f"static const uint8_t {array}[{len(packed.data)}] {name.upper()}_FLASH"
    return f"#if {condition}\n{head} = {{\n{rows}\n}};\n#endif\n"
