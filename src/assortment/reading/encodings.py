"""Tells a text file's encoding from its bytes, or refuses where they could be read two ways."""

import codecs
import re
import unicodedata
from contextlib import suppress

import charset_normalizer

from assortment.reading.findings import Question, Refusal

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

# The letters beyond ASCII of each language that a Windows code page serves. Statistical detectors confuse these
# pages on a catalogue's few accented words, but a wrong page nearly always mixes letters that no language has.
WESTERN = "cp1252"
FRENCH, GERMAN = "àâæçéèêëîïôœùûüÿ", "äöüßé"
TONES = "\u0300\u0301\u0303\u0309\u0323"
ALPHABETS = {
    WESTERN: (
        *(FRENCH, GERMAN, "áéíñóúüç", "áàâãçéêíóôõúü", "àèéìíîòóùú", "åäöéüšž", "åæøéèêóòôü"),
        *("áðéíóúýþæöø", "àçèéíïòóúü", "äöõüšž"),
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp1258": (f"àáâăđèéêíóôơùúư{TONES}",),
}
# Some pages read è as č, which makes no word of these.
GRAVE_E = re.compile(r"(crème|caffè|[a-z]è(re|vre|ge|se))s?\b", re.IGNORECASE)
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
# The symbols that people put next to a letter.
BESIDE_LETTERS = set("’‘“”„«»–—…®™©°´×€\xa0")
SAMPLE_WORDS = 2000
WORDS_SHOWN = 3


def is_utf8(data: bytes, *, whole: bool = True) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        return False
    return True


def marked_encoding(data: bytes) -> str | None:
    """From the byte-order mark, or from the zero bytes of UTF-16 that has none."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def detect_encoding(data: bytes, given: str | None, origin: str) -> str:
    """`given` is used only for a file that does not show its own encoding, so one var serves a mix of files."""
    if encoding := marked_encoding(data) or ("utf-8" if is_utf8(data) else given):
        return encoding
    words = _foreign_words(data)
    if sum(map(is_utf8, words)) >= len(words) / 2:
        broken = min(words, key=is_utf8)
        raise Refusal(
            f'{origin} mixes UTF-8 with another encoding, as in "{broken.decode(errors="replace")}". Correct that '
            "and save the file as UTF-8, or name its encoding in the var assortment_encoding."
        )
    sample = b" ".join(words)
    pages = [page for page in ALPHABETS if _is_plausible(sample, page)]
    pages = [page for page in pages if GRAVE_E.search(sample.decode(page))] or pages
    pages = _distinct_readings(sample, pages)
    if len(pages) == 1:
        return pages[0]
    if not pages:
        best = charset_normalizer.from_bytes(sample, cp_isolation=OTHER_SCRIPTS).best()
        if best and len(words) >= 20 and best.chaos < 0.05 and best.coherence > 0.5:
            return best.encoding
    if not pages or re.search(rb"[\x80-\xff]{3}", sample):
        pages = [*ALPHABETS, *OTHER_SCRIPTS]
    pages = _distinct_readings(sample, [WESTERN, *pages])
    telling = sorted(words, key=lambda word: -len(_distinct_readings(word, pages)))[:WORDS_SHOWN]
    shown = b" ".join(word[:40] for word in telling)
    choices = {f'"{shown.decode(page, errors="replace")}" in {page}': page for page in pages}
    raise Refusal(
        f"{origin} is not UTF-8, and its code page cannot be told: it reads {', '.join(choices)}. "
        f"Set the var assortment_encoding to the one that reads right, or save the file as UTF-8.",
        Question("encoding", choices),
    )


def _distinct_readings(data: bytes, pages: list[str]) -> list[str]:
    """The pages that can decode `data`, less those that read it as an earlier one does."""
    readings: dict[str, str] = {}
    for page in pages:
        with suppress(UnicodeDecodeError):
            readings.setdefault(data.decode(page), page)
    return list(readings.values())


def _foreign_words(data: bytes) -> list[bytes]:
    """The first distinct words with a byte beyond ASCII."""
    words: dict[bytes, None] = {}
    for match in re.finditer(rb"(?<![0-9@-~])[0-9@-~]*+[\x80-\xff][0-9@-~\x80-\xff]*", data):
        words[re.sub(rb"\d+", b"0", match[0])] = None
        if len(words) == SAMPLE_WORDS:
            break
    return list(words)


def _is_plausible(sample: bytes, page: str) -> bool:
    text = sample.decode(page, errors="replace")
    if "\ufffd" in text:
        return False
    for match in re.finditer(r"[^\0-\x7f]", text):
        sign, before, after = match[0], text[max(match.start() - 1, 0) : match.start()], text[match.end() :][:1]
        if sign in TONES:
            if before.lower() not in "aăâeêioôơuưy":
                return False
        elif _is_letter(sign):
            out_of_case = sign.isupper() and before.islower()
            if out_of_case or ((before + after).strip().isdigit()):
                return False
        elif sign not in BESIDE_LETTERS and not _is_unit(sign, before, after):
            return False
    words = [word for word in text.split() if any(map(_is_letter, word))]
    # Another script, read as a Latin one, gives words of accented letters alone.
    alien = [word for word in words if not re.search("[A-Za-z]", word)]
    if len(alien) > len(words) / 2 or any(sum(map(_is_letter, word)) > 2 for word in alien):
        return False
    # Every shop sells Crème and Müsli, so French and German words may stand beside those of any language.
    western = sample.decode(WESTERN, errors="replace").split(" ")
    pairs = zip(text.split(" "), western, strict=True)
    native = [word for word, same in pairs if word != same or not _is_one_language(word, (FRENCH, GERMAN))]
    return _is_one_language(" ".join(native), ALPHABETS[page])


def _is_one_language(text: str, alphabets: tuple[str, ...]) -> bool:
    letters = {sign.lower()[0] for sign in text if _is_letter(sign) and not sign.isascii()} - {"i"}
    return any(letters <= set(alphabet) for alphabet in alphabets)


def _is_letter(sign: str) -> bool:
    return unicodedata.category(sign) in ("Ll", "Lu") and sign != "µ"


def _is_unit(sign: str, before: str, after: str) -> bool:
    """A symbol that stands apart from letters, as in £5 and ½, or belongs to a unit, as in m² and µg."""
    if sign in "²³":
        return before in ("m", "t") and not after.isalpha()
    if sign in "µ½¼¾":
        return not before.isalpha()
    return not after.isalpha() and (sign in "ºª" or not before.isalpha())
