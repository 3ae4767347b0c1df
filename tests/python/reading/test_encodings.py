import random
import re

import pytest

from assortment.reading.encodings import detect_encoding
from assortment.reading.findings import Refusal

LANGUAGES = {
    "French": ("cp1252", "Crème fraîche, Comté râpé, Gruyère, Bûche de chèvre, Œufs, Pâte à tartiner, Maïs, 5 €"),
    "German": ("cp1252", "Käse, Müller’s, Süße Sahne, Öl, Brötchen, Weißwurst, £1.20, ½ pint"),
    "Danish": ("cp1252", "Smør, Mælk, Rugbrød, Fløde, Blåbær, Æbler, Pålæg, Rødkål, Øl"),
    "Norwegian": ("cp1252", "Rømme, Blåbær, Smør, Brød, Fårepølse, Rødløk"),
    "Swedish": ("cp1252", "Mjölk, Smör, Grädde, Knäckebröd, Blåbär, Ägg"),
    "Finnish": ("cp1252", "Leipä, Pähkinä, Öljy, Täysmaito, Tšekkiolut"),
    "Icelandic": ("cp1252", "Mjólk, Smjör, Brauð, Rjómi, Þorskur, Bláber, Ýsa"),
    "Dutch": ("cp1252", "Maïs, Knäckebröd, Cafeïnevrij, Italiaanse, Ingrediënten, Saté"),
    "Spanish": ("cp1252", "Jamón, Piña, Azúcar, Plátano, Maíz, Jalapeño, Champiñón"),
    "Catalan": ("cp1252", "Tomàquet, Cafè, Arròs, Calçots, Raïm, Maçana"),
    "Portuguese": ("cp1252", "Pão, Requeijão, Maçã, Açúcar, Limões, Pêssego"),
    "Italian": ("cp1252", "Caffè, Tiramisù, Ragù, Baccalà, Comò, Tè"),
    "Polish": ("cp1250", "Ser żółty, Śmietana, Masło, Mąka, Mięso, Jogurt śliwkowy, Jabłko, 1 299,00 zł"),
    "Czech": ("cp1250", "Mléko, Sýr, Čerstvé máslo, Kefír, Tvaroh měkký, Šlehačka, Příchuť, Kuře"),
    "Slovak": ("cp1250", "Mäso, Čaj, Šunka, Ľadový, Ryža, Kôpor, Soľ"),
    "Hungarian": ("cp1250", "Tejföl, Túró, Kenyér, Szőlő, Fűszer, Sütőpor, Üdítő"),
    "Romanian": ("cp1250", "Brânză, Pâine, Caşcaval, Ţuică, Smântână, Ouă"),
    "Croatian": ("cp1250", "Čokolada, Šećer, Voće, Đumbir, Riža, Brašno"),
    "Turkish": ("cp1254", "Süt, Yoğurt, Kaşar, Tereyağı, Çökelek, Sıcak, İncir"),
    "Lithuanian": ("cp1257", "Sūris, Grietinė, Varškė, Šviežias, Sūrelis, Pienų, Mėsa, Kviečių"),
    "Latvian": ("cp1257", "Krējums, Gaļa, Ķirbis, Āboli, Tēja, Rīsi, Šķiņķis"),
    "Estonian": ("cp1257", "Või, Õun, Pähkel, Šokolaad, Küpsis, Jäätis"),
    "Vietnamese": ("cp1258", "Cơm, Sư\u0303a, Đươ\u0300ng, Bánh, Cà phê, Nươ\u0301c, Ga\u0323o"),
    "Russian": ("cp1251", "Молоко, Сыр, Кефир, Сметана, Творог, Масло, 0.5л"),
    "Ukrainian": ("cp1251", "Хліб, Олія, Яйця, Їжа, Цукор"),
    "Greek": ("cp1253", "Γάλα, Τυρί, Γιαούρτι, Βούτυρο, Φέτα"),
    "Hebrew": ("cp1255", "חלב, גבינה, יוגורט, חמאה"),
    "Arabic": ("cp1256", "حليب, جبن, خبز, زبدة"),
    "Thai": ("cp874", "นม, ข้าว, น้ำตาล, ไข่"),
    "Chinese": ("gbk", "牛奶, 酸奶, 奶酪, 黄油"),
    "Traditional Chinese": ("cp950", "牛奶, 麵包, 雞蛋, 醬油"),
    "Japanese": ("cp932", "牛乳, ヨーグルト, チーズ, バター"),
    "Korean": ("cp949", "우유, 치즈, 버터, 김치"),
}
LOANS = ["Crème fraiche", "Gruyère", "Müsli", "Nescafé", "Château", "Jalapeño", "Weißbier"]


def decode(text, page, given=None):
    data = text.encode(page)
    return data.decode(detect_encoding(data, given, "products (products.csv)"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_known_whatever_the_var_says(encoding):
    assert decode("id,name\n1,Ser żółty\n", encoding, given="cp1252") == "id,name\n1,Ser żółty\n"


@pytest.mark.parametrize("language", ["French", "German", "Spanish", "Polish", "Czech", "Turkish", "Lithuanian"])
def test_a_latin_code_page_is_told_from_a_few_words(language):
    page, text = LANGUAGES[language]
    assert decode(text, page) == text


def test_a_word_that_two_languages_could_hold_is_refused_with_both_readings():
    with pytest.raises(Refusal, match=r'"Fûszer" in cp1252, "Fűszer" in cp1250.*assortment_encoding'):
        decode("Fűszer", "cp1250")
    assert decode("Fűszer", "cp1250", given="cp1250") == "Fűszer"


def test_danish_with_a_french_word_is_not_taken_for_lithuanian():
    assert decode("Crème fraiche;Smør;Mælk", "cp1252") == "Crème fraiche;Smør;Mælk"
    with pytest.raises(Refusal, match=r'"Smør Mælk" in cp1252.*"Smųr Męlk" in cp1257'):
        decode("Smør;Mælk", "cp1252")


@pytest.mark.parametrize("language", LANGUAGES)
def test_any_few_words_with_loan_words_are_read_exactly_or_refused_with_a_page_that_works(language):
    page, catalogue = LANGUAGES[language]
    words = catalogue.split(", ")
    loans = [word for word in LOANS if word.encode(page, errors="replace").decode(page) == word]
    chance = random.Random(0)
    for trial in range(60):
        chosen = chance.sample(words, chance.randint(1, len(words))) + chance.sample(loans, min(len(loans), trial % 3))
        text = "id;name\n" + "\n".join(f"1;{word};2" for word in chosen)
        try:
            readings = [decode(text, page)]
        except Refusal as refusal:
            readings = [decode(text, page, offered) for offered in re.findall(r'" in (\w+)', str(refusal))]
        assert text in readings
