"""Decoding bytes to text, and detecting the character encoding.

UTF-8 and UTF-16 are recognised directly. Otherwise each legacy encoding is scored by the bits
needed to describe the non-ASCII words that it yields, under a simple model of the languages that
use it. The lowest score wins if it leads by `_CLEAR_BITS`. If not, the user is asked.
"""

import codecs
import re
from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import islice, pairwise
from math import comb, log2

from ..errors import OptionNeededError, PrefixCodeError, quoted
from .grid import Hints, NotATableError

_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_HEAD_BYTES = 2**16
_CLEAR_BITS = 6  # the margin by which the best encoding must win
_ODD_BITS = 10  # the penalty for each oddity, such as a capital or a second script inside a word

# Each language's letters beyond ASCII, commonest first.
_WEST = "éèàêçôîâùûëïœüÿæ üäöß óáíéñúü ãçáéíóêõúâàôü àèùòéìóí äåöé åøæé äöå éëïèöü éóàíèçòúïü"
_WEST += " ðáíþæóöúýé äõüöšž ëç éñíáóöüçèàãäêôúâëïîûùß"  # the last is for loanwords
_CENTRAL = "łęąóżśćńź íáéěýřčžšůúňťďó áíýčéžšúľťôóňäď áéóöőíüúű ăţîşâ čšžćđ"
_CYRILLIC = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё оанивітерскдлумпзяьбгчхцйюжїєшщфґ"
_CYRILLIC += " аоеинтрсвлдкпмзъябгучцжйщхшфюь аиоенрстјвдукмплзгбчшцћњжљђхфџќѓѕ"
_CYRILLIC += " аныірсеклтвудмояпзцьўбгчэйхшжюёф"
_GREEK = "αοτεινρσκπμυηλςίόάέδγήωχύθφώβξζψϊ"
_ARABIC = "اليمونرتبةعدسفهكقأحجشطصىخإضزذثغءئظآؤ ايردنهومتبسلکكشزفگعخقجآحپطصچضظغذثئژء"
_ARABIC += " اکيرےنمولہتسبدھںجپئگعفشحزقٹخصچآطڈڑضظغذث"
_CHINESE = "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能子得于下自之年用"
_TRADITIONAL = _CHINESE.translate(str.maketrans("这个们来为国说时会对于", "這個們來為國說時會對於"))
_JAPANESE = "のいにたてとはしなるをかでがっれらすもりまうこんくーンスルトきさあだつけイラリクッ"
_KOREAN = "이다는의에을하가고지한로기서사은를도리자어대시나인수일그정있아적해니으부들구전상"
# For each encoding, its penalty in bits for being rare, and the languages written in it.
_ENCODINGS = {
    "cp1252": (0, _WEST), "mac_roman": (8, _WEST), "cp850": (9, _WEST), "iso8859_15": (9, _WEST),
    "cp1250": (0, _CENTRAL), "iso8859_2": (6, _CENTRAL), "cp852": (9, _CENTRAL),
    "cp1254": (2, "ıüşçğöâîû"), "cp1257": (2, "šėųįžąūčę āīēšūņļžķģč äõüöšž"),
    "cp1251": (2, _CYRILLIC), "koi8_r": (6, _CYRILLIC), "koi8_u": (9, _CYRILLIC),
    "cp866": (6, _CYRILLIC), "iso8859_5": (9, _CYRILLIC), "mac_cyrillic": (12, _CYRILLIC),
    "cp1253": (3, _GREEK), "iso8859_7": (14, _GREEK), "cp1256": (4, _ARABIC),
    "cp1255": (4, "יוהלארתמבשנעםדקחפכסןגטצזךףץ"),
    "cp874": (4, "านร่อกเง้มยลัวีดทิสตะปบคหแพขจไใืช็ุูโำ์ถึผซศธณษญภฟๆฐฉ๊ฝฮฤฏฎฑฒ๋ฬฆฯฌฃฅฦ"),
    "gb18030": (4, _CHINESE), "cp950": (4, _TRADITIONAL), "cp949": (4, _KOREAN),
    "cp932": (4, _JAPANESE), "euc_jp": (6, _JAPANESE),
}  # fmt: skip
# For each double-byte encoding, the byte ranges of its few thousand common characters.
_EVERYDAY = {
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", "cp950": rb"[\xa1\xa4-\xc6].",
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]", "cp932": rb"[\x81-\x83\x88-\x98].",
    "euc_jp": rb"[\xa1\xa4\xa5\xb0-\xcf].",
}  # fmt: skip
_SIGN_BITS = dict.fromkeys("£§°№©®™•·¿¡‰±²³¼½¾ºª×÷‚،؛؟", 6) | dict.fromkeys("\xa0‘’“”„«»–—…€µ", 4)
# A word with a byte beyond ASCII, and the number after it. Second bytes go down to "@".
_WORD = re.compile(rb"(?<![@-\xff])([@-~]*+[\x80-\xff][@-\xff]*)(?=[^\w\n]{0,9}(\d*[.,]?\d*))")
# In the letters of `_shape`: a late capital, mixed scripts, a run of accents, a misplaced sign.
_ODD = re.compile(r"(?=[alx][LX]|[lx]A|[aAf][xX]|[xX][aA€]|€x|[lL]{3}|\w[$€]\w|\$\$)")


def known_encoding(name: str) -> str:
    """Check the name of a text encoding."""
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise PrefixCodeError(f"{quoted(name)} is not a known text encoding") from None
    return name


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares."""
    return next((name for name, marks in _BYTE_ORDER_MARKS.items() if head.startswith(marks)), None)


def unicode_encoding(data: bytes) -> str | None:
    """Detect a byte-order mark, or UTF-16 by the NUL bytes of its digits and line endings."""
    head = data[:_HEAD_BYTES]
    if name := marked_encoding(head):
        return name
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 8 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def refuse_binary(data: bytes) -> None:
    """Refuse a file whose start is clearly not text. A table may list each control once."""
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
    """Whether this is damaged UTF-8, which must not be mistaken for a legacy encoding."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged > 2 * damaged


def _code_page(data: bytes, where: str) -> str:
    """Pick the legacy encoding that clearly scores best, or ask. `where` is the UTF-8 error."""
    # The first words, and the first use of each byte, so that no difference goes unseen.
    found = list(islice(_WORD.finditer(data), 300))
    for at in (at for byte in range(128, 256) if (at := data.find(byte)) >= 0):
        found += (
            m for m in _WORD.finditer(data, max(at - 99, 0), at + 99) if at in range(*m.span())
        )
    numbers = {m[1][:400]: float(b"0" + m[2].replace(b",", b".")) for m in reversed(found)}
    words = list(dict.fromkeys(m[1][:400] for m in found))
    body = data[:_HEAD_BYTES].partition(b"\n")[2] or data[:_HEAD_BYTES]
    plain = len(re.findall(rb"(?<![\x80-\xff])[A-Za-z]", body))
    high = len(re.findall(rb"[\x80-\xff]", body))
    readings: dict[tuple[str, ...], tuple[float, str]] = {}
    for name in _ENCODINGS:
        with suppress(UnicodeError):
            data.decode(name)
            texts = {word.decode(name, "replace"): numbers[word] for word in words}
            scored = (_bits(texts, name, plain, high), name)
            readings[tuple(texts)] = min(scored, readings.get(tuple(texts), scored))
    ranked = sorted((bits, name, texts) for texts, (bits, name) in readings.items())
    # The winner must also beat an unknown encoding, which is modelled as nearly random bytes.
    unknown = 8 + 7.5 * sum(byte > 127 for word in words for byte in word)
    if ranked[0][0] + _CLEAR_BITS <= min([unknown, *(bits for bits, _, _ in ranked[1:])]):
        return ranked[0][1]
    offers = [reading for reading in ranked[:6] if reading[0] < ranked[0][0] + 30]
    # Show the words on which the offers differ most.
    rows = zip(*(texts for _, _, texts in offers), strict=False)
    shown = sorted(rows, key=lambda row: -len(set(row)))[:4]
    samples = [
        f"{o[1]} gives {quoted(' '.join(row[i] for row in shown))}" for i, o in enumerate(offers)
    ]
    problem = f"{where}, and the encoding is not clear: {', '.join(samples)}"
    raise OptionNeededError(problem, *(f"encoding={name}" for _, name, _ in offers))


def _bits(words: dict[str, float], name: str, plain: int, high: int) -> float:
    """Score the non-ASCII `words` that encoding `name` yields, in its best-fitting language.

    Each word maps to the number after it, probably its weight. `plain` and `high` count the file's
    ASCII letters and its non-ASCII bytes.
    """
    rarity, languages = _ENCODINGS[name]
    shapes = " ".join("".join(map(_shape, word)) for word in words)
    capitals, small = (len(re.findall(rf"\b[{first}]", shapes)) for first in ("LX", "lxf"))
    bits: float = rarity + _ODD_BITS * len(_ODD.findall(shapes))
    bits += log2(comb(capitals + small, capitals)) + 2 * (capitals > 0) + (capitals + small > 0)
    # Accented letters come among plain ones, and other scripts do not.
    bits += min(5 * plain, 14) if re.search("[xXf]", shapes) else max(high - plain - 2, 0)
    lower = {word.replace("İ", "ı").lower(): number for word, number in words.items()}
    bits += 3 * (len(words) - len(lower))  # the same word in another case is cheap
    counts = Counter(c for word in lower for c in word if not c.isascii())
    costs = []
    for letters in languages.split():
        cost = {c: _letter_bits(c, letters, name) for c in counts}
        # Letters that stand alone may come in the order of the alphabet, or of their frequency.
        alone = [word for word in lower if len(word) == 1 and word in letters]
        by_weight = map(letters.index, sorted(alone, key=lambda c: -lower[c]))
        orders = [[-1, *map(sorted(letters).index, alone), len(letters)], [-1, *by_weight]]
        steps = [sum(1.5 + 1.3 * log2(abs(a - b)) for a, b in pairwise(o)) for o in orders]
        saved = max(0, sum(cost[c] for c in alone) - min(steps) - 4)
        # A text with apostrophes or quotes may have any number of them.
        spelled = sum(cost[c] * (min(n, 3) if c in "’“”" else n) for c, n in counts.items())
        costs.append(spelled - saved)
    return bits + min(costs)


def _letter_bits(letter: str, letters: str, name: str) -> float:
    if letter in letters:  # the commonest is 16 times as likely as the rarest
        rank, size = letters.index(letter), len(letters)
        return log2(size / 3 + 0.5) + 4 * rank / size + (name in _EVERYDAY)
    if name in _EVERYDAY:
        return 12.5 if re.match(_EVERYDAY[name], letter.encode(name, "replace")) else 22
    return _SIGN_BITS.get(letter, 12 if letter.isalpha() else 15)


@cache
def _shape(c: str) -> str:
    """a: ASCII, l: other Latin, x: another script, f: a word's last letter, $: a stray sign."""
    if not (c.isalpha() or "ก" <= c <= "๎") or c in "µºª":
        return " " if c.isascii() or c in "’–—…·\xa0、。「」" else c if c == "€" else "$"
    shape = "a" if c.isascii() else "l" if c < "ɐ" else "f" if c in "ςךםןףץة" else "x"
    return shape.upper() if c.isupper() else shape
