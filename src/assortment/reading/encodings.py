"""Tells a text file's encoding from its bytes, or refuses where they could be read two ways."""

import codecs
import re
import unicodedata

import charset_normalizer

from assortment.reading.findings import Refusal

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

# The letters beyond ASCII of each language that a Windows code page serves. Statistical detectors confuse these
# pages on a catalogue's few accented words, but a wrong page nearly always mixes letters that no language has.
ALPHABETS = {
    "cp1252": ("àâæçéèêëîïôœùûüÿäöß", "áéíñóúüç", "áàâãçéêíóôõúü", "àèéìòù", "åäöæøéü", "áðéíóúýþæö", "àçèéíïòóúü"),
    "cp1250": ("ąćęłńóśźżéü", "áčďéěíňóřšťúůýžü", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâî",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
}
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
# The symbols that people put next to a letter.
BESIDE_LETTERS = set("’‘“”„«»–—…®™©°´×€\xa0")
SAMPLE_WORDS = 2000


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
    readings: dict[str, str] = {}
    for page, alphabets in ALPHABETS.items():
        text = sample.decode(page, errors="replace")
        if _is_plausible(text, alphabets):
            readings.setdefault(text, page)
    pages = list(readings.values())
    if len(pages) == 1:
        return pages[0]
    if not pages:
        matches = charset_normalizer.from_bytes(sample, cp_isolation=OTHER_SCRIPTS)
        best = matches.best()
        if best and len(words) >= 20 and best.chaos < 0.05 and best.coherence > 0.5:
            return best.encoding
        pages = list(dict.fromkeys(["cp1252", "cp1250", "cp1251", *(match.encoding for match in matches)]))[:7]

    word = max(words, key=lambda word: len({word.decode(page, errors="replace") for page in pages}))
    choices = ", ".join(f'"{word.decode(page, errors="replace")[:40]}" in {page}' for page in pages)
    raise Refusal(
        f"{origin} is not UTF-8, and its code page cannot be told: one word reads {choices}. "
        f"Set the var assortment_encoding to the one that reads right, or save the file as UTF-8."
    )


def _foreign_words(data: bytes) -> list[bytes]:
    """The first distinct words with a byte beyond ASCII."""
    words: dict[bytes, None] = {}
    for match in re.finditer(rb"(?<![0-9@-~])[0-9@-~]*+[\x80-\xff][0-9@-~\x80-\xff]*", data):
        words[re.sub(rb"\d+", b"0", match[0])] = None
        if len(words) == SAMPLE_WORDS:
            break
    return list(words)


def _is_plausible(text: str, alphabets: tuple[str, ...]) -> bool:
    if "\ufffd" in text:
        return False
    for match in re.finditer(r"[^\0-\x7f]", text):
        sign, before, after = match[0], text[max(match.start() - 1, 0) : match.start()], text[match.end() :][:1]
        if _is_letter(sign):
            out_of_case = sign.isupper() and before.islower()
            if out_of_case or ((before + after).strip().isdigit()):
                return False
        elif sign not in BESIDE_LETTERS and not _is_unit(sign, before, after):
            return False
    words = [word for word in text.split() if any(map(_is_letter, word))]
    # Another script, read as a Latin one, gives words of accented letters alone.
    if sum(bool(re.search("[A-Za-z]", word)) for word in words) < len(words) / 2:
        return False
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
    return sign in "ºª" or not (before.isalpha() or after.isalpha())
