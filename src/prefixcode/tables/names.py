"""Words that identify headings and total rows, in several languages. They are only hints."""

import re
from typing import Any


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SYMBOL = _words(
    "symbol symbols sym letter letters char character characters word words token tokens term key "
    "name label sign item byte gram ngram bigram buchstabe zeichen wort lettre mot symbole letra "
    "palabra símbolo simbolo lettera parola буква символ слово 字 文字 符号"
)
WEIGHT = _words(
    "weight weights w count counts cnt n occurrences frequency frequencies freq f probability "
    "probabilities prob p percent percentage pct % share proportion anzahl häufigkeit gewicht "
    "fréquence nombre poids effectif frecuencia cantidad peso frequência frequenza частота "
    "количество вес 频率 次数 頻度"
)
WORD = _words("codeword codewords code code_bits huffman binary")
LENGTH = _words("length lengths len bits")
OVERALL = _words("*/* all overall total")  # these name the weights only as a whole heading
CUMULATIVE = _words(
    "cumulative cumulated accumulated cum cumsum cdf kumuliert kumulierte kumulativ "
    "cumulée cumulé cumulés acumulada acumulado cumulata накопленная 累计 累積"
)
DERIVED = CUMULATIVE | _words("rank inverse codeword codewords")  # "frequency rank" is not a weight
MAY_BE_DERIVED = DERIVED | _words("log running")
SOURCE = _words("source sample file language lang corpus document doc text book dataset year")
INDEX = _words("# no nr num index idx id rank row unnamed rang № 序号")
TOTAL = _words(
    "total totals tot sum all σ ∑ gesamt gesamtsumme summe insgesamt somme totale totaal suma "
    "soma razem celkem итого всего сумма 合计 总计 合計"
)
# Such as "Unique characters: 5" and "Entropy = 2.1 bits".
_SUMMARY = re.compile(
    r"(?:Entropy|(?i:(?:total|unique|distinct|number|average|mean|file|text|alphabet|entropy)"
    r"(?:[ _](?:of|total|number|unique|distinct|code|length|size|count|entropy|characters|chars"
    r"|letters|symbols|words|tokens|bytes|bits|lines))+))(?: ?[:=,;])?\s+[\d.,]+(?: [\w/]+)?"
)
_COMMENT = re.compile(
    r"(#|//) ([^\W\d]{2}.*\d|\d+ (rows|lines|symbols))|(Source|Note|Quelle|Fuente|Источник)s?: "
)
CAPTION = re.compile(r"(Table|Tabelle|Tableau|Tabla|Таблица) \d\d?\b")
MISSING = _words("na n/a n.a. <na> \\n nan null none nil inf infinity - -- – — ? .")


def is_named(cell: Any, names: frozenset[str]) -> bool:
    """Whether a short heading, such as "Count (%)" or "word_freq", has one of the words."""
    if not isinstance(cell, str) or len(cell) > 60:
        return False
    text = cell.strip().casefold()
    words = re.findall(r"[^\W\d_]{3,}+(?!\.[a-z]{2,3}\b)", text)  # skips names like "count.py"
    return text.rstrip(".:") in names or (len(words) <= 4 and not names.isdisjoint(words))


def is_aside(text: str) -> bool:
    """Whether a line is a comment or a summary, such as "# counts, 2024" or "Total letters: 9"."""
    return bool(_COMMENT.match(text) or _SUMMARY.fullmatch(text))


def names_weights(cell: Any) -> bool:
    """Whether a heading says that its column has the weights."""
    is_overall = isinstance(cell, str) and cell.strip().casefold() in OVERALL
    return is_overall or (is_named(cell, WEIGHT) and not is_named(cell, MAY_BE_DERIVED))
