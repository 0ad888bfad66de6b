"""Which code page a text file is in, where it is not Unicode."""

import re
from contextlib import suppress

from salesdesk.exchange.tables.spelling import is_one_language, misspellings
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
_REACH, _MOST_WORDS = 500_000, 500


def decode(
    data: bytes, source: str, encoding: str | None, declared: str | None = None
) -> tuple[str, str]:
    """The text, and the name of the code page if that had to be guessed.

    `encoding` is the user's word, and `declared` the file's own.
    """
    if encoding:
        try:
            return data.decode(encoding).removeprefix("\ufeff"), ""
        except (LookupError, ValueError):
            message = tr("{source}: cannot be read in the encoding “{encoding}”.")
            raise InputError(message.format(source=source, encoding=encoding)) from None
    text = decode_unicode(data)
    if text is not None:
        return text, ""
    if declared:
        with suppress(LookupError, ValueError):
            return data.decode(declared), ""
    guess = _guess(data)
    return data.decode(guess, errors="replace"), guess


def _guess(data: bytes) -> str:
    """The first in charset-normalizer's ranking that spells the words as well as any other.

    On a few short names it cannot tell code pages apart, and then their spelling decides.
    """
    from charset_normalizer import from_bytes

    # Digits and delimiters would drown the few words that tell code pages apart.
    sample = b" ".join(list(dict.fromkeys(_foreign_words(data)))[:_MOST_WORDS])
    as_unicode = sample.decode(errors="replace")
    # A code page hardly ever forms valid UTF-8 by chance, so this is UTF-8 with a few bad bytes.
    if sum(not c.isascii() for c in as_unicode) > 2.5 * as_unicode.count("\ufffd"):
        return "utf-8"
    pages = [page for page in CODE_PAGES if page != "utf-8"]
    matches = from_bytes(sample, cp_isolation=pages)
    ranked = [page for match in matches for page in pages if page in match.could_be_from_charset]
    faults = {page: misspellings(sample, page) for page in dict.fromkeys(ranked + pages)}
    best = [page for page, count in faults.items() if count == min(faults.values())]
    # The Latin code pages share most letters, and the Western one is by far the commonest.
    if "cp1252" in best:
        return "cp1252"
    return next((page for page in best if is_one_language(sample, page)), best[0])


def _foreign_words(data: bytes) -> list[bytes]:
    lines = [line for line in data.splitlines() if not line.isascii()]
    return _FOREIGN_WORD.findall(b"\n".join(lines)[:_REACH])
