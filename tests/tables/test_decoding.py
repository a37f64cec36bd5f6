"""The choice of a legacy encoding."""

from collections import Counter
from random import Random

import pytest

from prefixcode.errors import OptionNeededError, PrefixCodeError
from prefixcode.tables.decoding import decode
from prefixcode.tables.grid import Hints

FRENCH = "Le garçon a déjà mangé à côté de la fenêtre et sa mère a été très étonnée"
POLISH = "Dziś rano poszłam z córką na łąkę żeby znaleźć więcej żółtych kwiatów"
RUSSIAN = "Сегодня утром мы долго шли через лес и говорили о том что будет летом"
JAPANESE = "今日 は 朝 から 雨 が 降って いる ので 家 で 本 を 読んで います"
TEXTS = {
    **dict.fromkeys(["cp1252", "mac_roman", "cp850"], FRENCH),
    **dict.fromkeys(["cp1250", "iso8859_2", "cp852"], POLISH),
    **dict.fromkeys(["cp1251", "koi8_r", "cp866", "iso8859_5"], RUSSIAN),
    **dict.fromkeys(["shift_jis", "euc_jp"], JAPANESE),
    "cp1253": "Σήμερα το πρωί πήγαμε στη θάλασσα και είδαμε ένα μικρό καράβι",
    "cp1254": "Bugün sabah çocuklarla dağa çıktık ve akşam köye döndük",
    "cp1255": "היום בבוקר הלכנו אל הים וראינו שם ספינה קטנה",
    "cp1256": "ذهبنا اليوم إلى البحر ورأينا هناك سفينة صغيرة",
    "cp1257": "Šiandien ėjome į mišką ir radome daug gražių grybų",
    "cp874": "วันนี้ เรา ไป ทะเล และ เห็น เรือ ลำ เล็ก อยู่ ที่ นั่น",
    "gbk": "今天 我们 在 海边 看到 了 一 条 很 小 的 船 他 说 这 不 是 他 的",
    "big5": "今天 我們 在 海邊 看到 了 一 條 很 小 的 船 他 說 這 不 是 他 的",
    "euc_kr": "오늘 아침에 우리는 바다에 가서 작은 배를 하나 보았다",
}
PLAIN = "abcdefghijklmnopqrstuvwxyz"


def table(symbols):
    return "symbol;count\n" + "".join(f"{s};{n}\n" for s, n in Counter(symbols).most_common())


def offers(data):
    with pytest.raises(OptionNeededError, match="not valid UTF-8") as caught:
        decode(data, Hints())
    return caught.value.args[0], [o.removeprefix("encoding=") for o in caught.value.args[1:]]


@pytest.mark.parametrize("codec", TEXTS)
def test_words_are_read_with_a_note(codec):
    text, reading = table(TEXTS[codec].split()), Hints()
    assert decode(text.encode(codec), reading) == text
    assert reading.notes[0].startswith("not UTF-8, so read as ")


@pytest.mark.parametrize("codec", TEXTS)
def test_letters_are_read_right_or_asked_about(codec):
    text = table(TEXTS[codec].lower().replace(" ", ""))
    data = text.encode(codec)
    try:
        assert decode(data, Hints()) == text
    except OptionNeededError:
        assert text in [decode(data, Hints(encoding=name)) for name in offers(data)[1]]


@pytest.mark.parametrize(
    ("codec", "letters"),
    [
        ("cp1251", "абвгдежзийклмнопрстуфхцчшщъыьэюя"),
        ("koi8_r", "абвгдежзийклмнопрстуфхцчшщъыьэюя"),  # the same bytes as cp1251's capitals
        ("cp1251", "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"),
        ("cp1252", PLAIN + "äöü"),
        ("cp1252", PLAIN + "€"),
        ("cp1250", PLAIN + "ąćęłńóśźż"),
    ],
)
def test_alphabets_in_either_case(codec, letters):
    for text in map(table, [letters, letters.upper()]):
        assert decode(text.encode(codec), Hints()) == text


def test_alphabets_that_share_their_bytes_are_asked_about():
    assert {"cp1251", "cp1253"} <= set(
        offers(table("αβγδεζηθικλμνξοπρστυφχψω").encode("cp1253"))[1]
    )


def test_words_on_loan_stay_western():
    text = table(["the", "fiancé", "señor", "café", "führer", "voilà", "não", "são", "doña"])
    assert decode(text.encode("cp1252"), Hints()) == text


def test_french_among_signs_is_not_greek():
    text = table("kmpéàç£§µþÞ¾÷")
    assert decode(text.encode("cp1252"), Hints()) == text


def test_question_shows_how_each_offer_reads():
    problem, names = offers(b"a,1\nb,1\nc,1\nd,1\n\xe8,2\n")
    assert set(names[:2]) == {"cp1252", "cp1250"}
    assert "cp1252 gives 'è'" in problem and "cp1250 gives 'č'" in problem
    assert "cp1256" not in names


def test_a_difference_far_down_the_file_counts():
    text = table([f"{a}{b}’s" for a in PLAIN for b in PLAIN] + POLISH.split())
    assert decode(text.encode("cp1250"), Hints()) == text


def test_any_bytes_give_text_or_offers_that_work():
    rng = Random(1)
    for _ in range(100):
        data = bytes(rng.choices(b"a1,.\n" * 20 + bytes(range(128, 256)), k=rng.randrange(30)))
        try:
            decode(data, Hints())
        except PrefixCodeError as error:
            for option in error.args[1:]:
                data.decode(option.partition("=")[2] or "latin-1")
