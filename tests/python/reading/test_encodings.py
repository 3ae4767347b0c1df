import random

import pytest

from assortment.reading.encodings import detect_encoding
from assortment.reading.findings import Refusal

CATALOGUES = [
    ("cp1252", "Crème fraîche, Comté râpé, Gruyère, Bûche de chèvre, Œufs, Pâte à tartiner, 5 €"),
    ("cp1252", "Käse, Müller’s, Süße Sahne, Öl, Café, £1.20, ½ pint"),
    ("cp1252", "Rømme, Blåbær, Smør, Jalapeño, Pão, Requeijão"),
    ("cp1250", "Ser żółty, Śmietana, Masło, Mąka, Jogurt śliwkowy, 1 299,00 zł"),
    ("cp1250", "Mléko, Sýr, Čerstvé máslo, Kefír, Tvaroh měkký, Šlehačka, Příchuť"),
    ("cp1254", "Süt, Yoğurt, Kaşar, Tereyağı, Çökelek, Sıcak"),
    ("cp1257", "Sūris, Grietinė, Varškė, Kefyras, Šviežias, Sūrelis, Pienų"),
    ("cp1251", "Молоко, Сыр, Кефир, Сметана, Творог, Масло"),
    ("cp1253", "Γάλα, Τυρί, Γιαούρτι, Βούτυρο, Φέτα"),
    ("cp1255", "חלב, גבינה, יוגורט, חמאה"),
    ("gbk", "牛奶, 酸奶, 奶酪, 黄油"),
    ("cp932", "牛乳, ヨーグルト, チーズ, バター"),
]


def decode(text, page, given=None):
    data = text.encode(page)
    return data.decode(detect_encoding(data, given, "products (products.csv)"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_known_whatever_the_var_says(encoding):
    assert decode("id,name\n1,Ser żółty\n", encoding, given="cp1252") == "id,name\n1,Ser żółty\n"


@pytest.mark.parametrize(("page", "text"), [CATALOGUES[place] for place in (0, 1, 3, 4, 5)])
def test_a_latin_code_page_is_told_from_a_few_words(page, text):
    assert decode(text, page) == text


def test_a_word_that_two_languages_could_hold_is_refused_with_both_readings():
    with pytest.raises(Refusal, match=r'"Crème" in cp1252, "Crčme" in cp1250.*assortment_encoding'):
        decode("Crème", "cp1252")
    assert decode("Crème", "cp1252", given="cp1252") == "Crème"


def test_any_few_words_are_read_exactly_or_refused():
    chance = random.Random(0)
    read = 0
    for page, catalogue in CATALOGUES:
        words = catalogue.split(", ")
        for _ in range(12):
            text = "id;name\n" + "\n".join(f"1;{word};2" for word in chance.sample(words, chance.randint(1, 4)))
            try:
                assert decode(text, page) == text
                read += 1
            except Refusal:
                assert decode(text, page, given=page) == text
    assert read > 40
