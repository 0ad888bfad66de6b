"""Which code page a text file is in, where it is not Unicode."""

import re

from salesdesk.support.errors import InputError
from salesdesk.support.files import decode_unicode
from salesdesk.support.i18n import tr

CODE_PAGES = {
    "utf-8": tr("Unicode"),
    "cp1252": tr("Western European"),
    "cp1250": tr("Central European"),
    "cp1251": tr("Cyrillic"),
    "cp1253": tr("Greek"),
    "cp1254": tr("Turkish"),
    "cp1255": tr("Hebrew"),
    "cp1256": tr("Arabic"),
    "cp1257": tr("Baltic"),
    "cp932": tr("Japanese"),
    "gb18030": tr("Chinese, simplified"),
    "cp950": tr("Chinese, traditional"),
    "cp949": tr("Korean"),
    "cp850": tr("Western European, DOS"),
    "mac_roman": tr("Western European, Mac"),
}
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\x7e\x80-\xff]{0,60}")
_CYRILLIC_WORD = re.compile("«?(?:[А-ЯЁЄІЇ]?[а-яёєії]*|[А-ЯЁЄІЇ]+|№)»?")
_LETTER = r"[^\W\d_¹²³¼½¾ºªˆƒ]"
_SIGN = "[¡-©«-¬®-³¶¸¹»-¿×÷‚„†‡ˆ‰‹›˜™ƒ]"
# What the wrong code page makes of a word: a sign inside it, a capital inside it, or all accents.
_GARBLED = re.compile(
    rf"{_LETTER}{_SIGN}{_LETTER}|{_LETTER}[¹³¿¾]|[£¯Œ]{_LETTER}[À-ÿ]?|[a-z][À-ÞŠŽŸ]|[À-ÿ]{{4}}|"
    rf"{_SIGN}[À-ÿ]|[A-Z][Ÿ”][a-z]|\ufffd"
)


def decode(data: bytes, source: str, encoding: str | None) -> tuple[str, str]:
    """The text, and the name of the code page if that had to be guessed."""
    if encoding:
        try:
            return data.decode(encoding).removeprefix("\ufeff"), ""
        except (LookupError, ValueError):
            message = tr("{source}: cannot be read in the encoding “{encoding}”.")
            raise InputError(message.format(source=source, encoding=encoding)) from None
    text = decode_unicode(data)
    if text is not None:
        return text, ""
    guess = _guess(data)
    return data.decode(guess, errors="replace"), guess


def _guess(data: bytes) -> str:
    # Digits and delimiters would drown the few words that tell code pages apart.
    sample = b" ".join(list(dict.fromkeys(_FOREIGN_WORD.findall(data[:2_000_000])))[:500])
    as_unicode = sample.decode(errors="replace")
    # A code page hardly ever forms valid UTF-8 by chance, so this is UTF-8 with a few bad bytes.
    if sum(not c.isascii() for c in as_unicode) > 2.5 * as_unicode.count("\ufffd"):
        return "utf-8"
    western = sample.decode("cp1252", errors="replace")
    if len(_GARBLED.findall(western)) <= western.count(" ") // 20:
        return "cp1252"
    if not re.search(rb"[\x80-\xff]{4}", sample):
        central = sample.decode("cp1250", errors="replace")
        if all(c.isascii() or c.isalpha() for c in central) and not _GARBLED.search(central):
            return "cp1250"
    # The detector needs more than a few names. Other scripts lack this pattern of capitals.
    names = sample.decode("cp1251", errors="replace").split()
    if all(map(_CYRILLIC_WORD.fullmatch, names)) and any(name[1:].islower() for name in names):
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
