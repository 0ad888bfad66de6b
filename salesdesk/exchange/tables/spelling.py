"""How unlike real words a text is when it is read in some code page."""

import re
import unicodedata
from itertools import pairwise
from string import ascii_lowercase

# The letters beyond ASCII that may stand together in one word, by language.
_ALPHABETS = {
    "western": "äöüßé àâæçéèêëîïôœùûü áéíóúñüç áàâãçéêíóôõúü àèéìòùç åäöé æøåéü áéíóúýþðæö",
    "cp1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű ăâîşţ čćđšž äöüß",
    "cp1254": "çğıöşüâîûİ",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
}
_SCRIPTS = {"cp1251": "CYRILLIC", "cp1253": "GREEK", "cp1255": "HEBREW", "cp1256": "ARABIC"}
# For each East Asian code page, the two-byte codes of its everyday characters.
_EVERYDAY = {
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872)),
    "gb18030": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp950": ((0xA140, 0xA2FE), (0xA440, 0xC67E)),
    "cp949": ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
}
# Korean text reads as everyday Chinese too, but longer Chinese does not read as Korean.
_HANDICAP = {"gb18030": 0.1, "cp950": 0.2, "cp850": 0.3, "mac_roman": 0.3, "cp1257": 0.1}
# Places in a word where no language of the code page puts that letter.
_MISPLACED = {
    "western": re.compile(
        r"[ìòù][^\W\d]{2}|[^aeiou\W]{2}ì\w|(?<![oasmrlfj])û|õ(?!e)|ã(?![oe]|s?$)|ñ(?![aeiouáéíóú])|"
        r"^è|è$(?<![fhoé]è)|è[aiouáí]|[aeiíá]ø|ø[aiíá]|ê[^ctmlnvpsrqz]|ês\w|"
        r"î[^tnlcm]|[þðý]|eò$|[aeiou]æ|æ[aiou]|iæ$"
    ),
    "cp1250": re.compile(
        r"[ŕĺ]|\wî|ý.*ý|ă[oe]|"
        r"ń[aeiou]|^[ęąńůě]|[^\Waeiouyáéíýůěptkbdvzs]ř[^\Waeiyáíě]"
    ),
    "cp1254": re.compile(r"^ğ|[îû]\w{3}"),
    "cp1251": re.compile(r"^[ьъы]|[^аеёиоуыэюяіїє]й|[^аеёиоуыэюяіїє\W]{6}|[ђѓљњќћџѕјў]"),
    "cp1253": re.compile(r"ς\w|[άέήίόύώ].*[άέήίόύώ]|[ΐΰ]"),
    "cp1255": re.compile(r"[ךםןףץ]\w|[כמנצ]$"),
}
_HARMLESS = set("’‘“”„«»–—…€£¥°№×±²³µ½¼¾·•®™©§ºªØ\xa0")
_SIGN_INSIDE = re.compile(r"\w[^\w\x00-\x7f’‘–—·×\xa0]\w|[£¥]\w|\w[²³]\w")
# Doubled initials and double finals, which Korean names hardly have.
_RARE_JAMO = re.compile(
    "[\u1101\u1104\u1108\u110a\u110d\u11a9\u11aa\u11ac-\u11ae\u11b0-\u11b6\u11b9\u11bb]"
)
_WORD = re.compile(r"[^\W\d_]+")


def misspellings(sample: bytes, page: str) -> float:
    """Roughly, how many of the sample's words cannot be right."""
    words = [word.decode(page, errors="replace") for word in sample.split(b" ")]
    judge = _east_asian if page in _EVERYDAY else _alphabetic
    return sum(judge(word, page) for word in words) + _HANDICAP.get(page, 0.0)


def is_one_language(sample: bytes, page: str) -> bool:
    text = sample.decode(page, errors="replace")
    letters = {char.lower()[0] for char in text if char.isalpha()} - set(ascii_lowercase)
    return any(letters <= set(alphabet) for alphabet in _ALPHABETS.get(page, "").split())


def _east_asian(word: str, page: str) -> float:
    foreign = [char for char in word if not char.isascii()]
    if "\ufffd" in word or not foreign:
        return 2.0
    codes = [char.encode(page, errors="replace") for char in foreign]
    # Korean and simplified Chinese have no everyday character with a low second byte.
    low = 0xA1 if page in ("gb18030", "cp949") else 0
    rare = sum(
        code[-1] < low or not any(a <= int.from_bytes(code) <= b for a, b in _EVERYDAY[page])
        for code in codes
    )
    inside_latin = len(foreign) < 3 and bool(re.search("[a-z]", word))
    odd = len(_RARE_JAMO.findall(unicodedata.normalize("NFD", word)))
    return min(2.0, 2 * rare / len(codes) + 0.3 * bool(rare) + 0.2 * odd + 1.2 * inside_latin)


def _alphabetic(word: str, page: str) -> float:
    signs = [char for char in word if not (char.isascii() or char.isalpha())]
    if not _HARMLESS.issuperset(signs) or _SIGN_INSIDE.search(word):
        return 1.5
    return min(1.5, sum(_run(run, page) for run in _WORD.findall(word) if not run.isascii()))


def _run(run: str, page: str) -> float:
    """For letters that stand together."""
    foreign = [char for char in run if not char.isascii()]
    if len(foreign) == 1 and foreign[0] in "ºªµ²³½¼¾":
        return 0.0 if len(run) < 4 else 1.0
    family = page if page in _ALPHABETS or page in _SCRIPTS else "western"
    small = "".join(char if char == "İ" else char.lower() for char in run)
    odd_case = any(
        one.islower() and one != "ß" and other.isupper() and not (one + other).isascii()
        for one, other in pairwise(run)
    )
    odd_case |= len(run) > 3 and run[:2].isupper() and run[-1].islower() and run[-1] != "ß"
    if family in _SCRIPTS:
        fits = all(unicodedata.name(char, "").startswith(_SCRIPTS[family]) for char in run)
        # Names begin with a capital, and a script without any is read as small letters.
        doubt = 0.2 * run.islower() + 0.1 * (run.lower() == run.upper()) + 0.6 * (len(run) == 1)
        doubt += 0.3 * (page == "cp1253" and not run.isupper() and not set(small) & set("άέήίόύώ"))
    else:
        letters = {char for char in small if not char.isascii()}
        fits = any(letters <= set(alphabet) for alphabet in _ALPHABETS[family].split())
        doubt = float(len(run) > 2 and len(foreign) == len(run))
    misplaced = family in _MISPLACED and bool(_MISPLACED[family].search(small))
    return 1.0 if odd_case or not fits else doubt + 0.5 * misplaced
