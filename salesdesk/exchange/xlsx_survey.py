"""What must be known of an XLSX sheet before the workbook library is let loose on it.

That library lays out every cell up to the furthest one, and ends the process if they do not fit
in memory. It also shows error values, and formulas that were never calculated, as empty cells.
"""

import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from salesdesk.exchange.table import check_extent
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress

_FILLED = re.compile(rb'c (?:[^>]*? )?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ERROR = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f.*?</f>)?<v>([^<]*)<')
_UNCALCULATED = re.compile(
    rb'c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_ROW_END = re.compile(rb".*row>", re.DOTALL)


def survey(
    book: ZipFile, source: str, sheet: str, progress: Progress
) -> dict[tuple[int, int], str]:
    """Refuse a sheet past the limits. Gives the text of its valueless cells, by row and column."""
    valueless: dict[tuple[int, int], str] = {}
    rows = columns = 0
    for xml in _pieces(book, _part_of(book, sheet), progress):
        if cells := _FILLED.findall(xml):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(_column, set(letters)))
            check_extent(source, rows - 1, columns)
        if b't="e"' in xml:
            for column, row, error in _ERROR.findall(xml):
                valueless[int(row) - 1, _column(column) - 1] = error.decode(errors="replace")
        if b"<f" in xml:
            for column, row in _UNCALCULATED.findall(xml):
                valueless[int(row) - 1, _column(column) - 1] = tr("#formula never calculated")
    return valueless


def _part_of(book: ZipFile, sheet: str) -> str:
    sheets = ElementTree.fromstring(book.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    found = {each.get("name"): each for each in sheets}[sheet]
    link = next((value for key, value in found.attrib.items() if key.endswith("}id")), "")
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    target = {each.get("Id"): each.attrib["Target"] for each in links}[link]
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _pieces(book: ZipFile, part: str, progress: Progress) -> Iterator[bytes]:
    """The sheet's XML, in pieces that end with a row."""
    size, rest = book.getinfo(part).file_size, b""
    with book.open(part) as file:
        while more := file.read(1_000_000):
            whole_rows = _ROW_END.match(rest := rest + more)
            cut = whole_rows.end() if whole_rows else max(len(rest) - 1000, 0)
            yield rest[:cut]
            rest = rest[cut:]
            progress(file.tell() / size)
    yield rest


def _column(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))
