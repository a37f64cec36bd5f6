"""From bytes to text."""

import codecs
import re

from ..errors import OptionNeededError, PrefixCodeError, quoted
from .grid import Hints, NotATableError

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_HEAD_BYTES = 2**16

# A table of single letters has no words for a statistical detector to go by. What it does have is
# an alphabet: under the right code page, its letters beyond ASCII belong to one language.
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûüÿäöß áéíóúüñç áâãàçéêíóôõúü àèéìíîòóùú åäöæøéü áðéíóúýþæö",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľňóôšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєіїў абвгдђежзијклљмнњопрстћуфхцчџшѓѕќ",
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ",
    "cp1254": "çğıi̇öşüâîû",
    "cp1255": "אבגדהוזחטיךכלםמןנסעףפץצקרשת",
    "cp1256": "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگک،؛؟",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_OTHER_SCRIPTS = {"cp1251", "cp1253", "cp1255", "cp1256"}
_PUNCTUATION = set("\u00a0‘’‚“”„«»–—…€£§°№©®™•·¿¡‰µ±²³½ºª")


def known_encoding(name: str) -> str:
    """Check the name of a text encoding."""
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise PrefixCodeError(f"{quoted(name)} is not a known text encoding") from None
    return name


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares."""
    return next((name for mark, name in _BYTE_ORDER_MARKS if head.startswith(mark)), None)


def unicode_encoding(data: bytes) -> str | None:
    """The UTF of a file that has a mark, or whose line ends and digits have UTF-16's zeros."""
    head = data[:_HEAD_BYTES]
    if name := marked_encoding(head):
        return name
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 8 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def refuse_binary(data: bytes) -> None:
    """Refuse a file whose start is plainly not text. A table may list each control once."""
    head = data[:_HEAD_BYTES]
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]", head))
    if controls > max(64, len(head) // 50) and not unicode_encoding(head):
        raise NotATableError("this is not a text file or a workbook")


def decode(data: bytes, hints: Hints) -> str:
    """The text of a table. A code page that had to be inferred is noted."""
    name = known_encoding(hints.encoding) if hints.encoding else unicode_encoding(data)
    try:
        return data.decode(name or "utf-8").removeprefix("\ufeff")
    except UnicodeError as error:
        where = f"byte {getattr(error, 'start', 0)} is not valid {name or 'UTF-8'}"
        if name or _is_mostly_utf8(data):
            raise OptionNeededError(where, "encoding") from None
    if b"\0" in data:
        raise NotATableError("this is not a text file or a workbook")
    name = _code_page(data, where)
    hints.notes.append(f"not UTF-8, so read as {name}")
    return data.decode(name)


def _is_mostly_utf8(data: bytes) -> bool:
    """Damaged UTF-8 must not pass for a code page."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged > 2 * damaged


def _code_page(data: bytes, where: str) -> str:
    high_bytes = bytes(sorted(byte for byte in set(data) if byte > 127))
    body = data[:_HEAD_BYTES].partition(b"\n")[2]
    high, latin = (len(re.findall(p, body)) for p in (rb"[\x80-\xff]", rb"[A-Za-z]"))
    readings: dict[str, str] = {}
    for name, alphabets in _ALPHABETS.items():
        text = high_bytes.decode(name, "replace")
        letters = set("".join(c for c in text if c not in _PUNCTUATION).lower())
        fits = any(letters <= set(alphabet) for alphabet in alphabets.split())
        # Accented letters come among plain ones, unless the table is too small to tell.
        is_latin = high <= max(latin, 8)
        if fits and (not (is_latin and latin) if name in _OTHER_SCRIPTS else is_latin):
            readings.setdefault(text, name)
    names = list(readings.values())
    if len(names) == 1:
        return names[0]

    from charset_normalizer import from_bytes

    matches = list(from_bytes(data, cp_isolation=names or None))
    runner_up = max((match.coherence for match in matches[1:]), default=0)
    if matches and matches[0].coherence >= max(0.5, runner_up + 0.15):
        return matches[0].encoding
    guesses = names or [match.encoding for match in matches[:3]]
    hint = f" (perhaps {' or '.join(guesses)})" if guesses else ""
    raise OptionNeededError(f"{where}, and the encoding is not clear{hint}", "encoding")
