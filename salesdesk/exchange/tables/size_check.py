"""Check a sheet's size before calamine loads it, and note on the way what calamine leaves out.

Calamine lays out every cell up to the furthest one, and ends the process if they do not fit in
memory.
"""

import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from salesdesk.exchange.tables.sheet_details import (
    OdsDetails,
    SheetDetails,
    XlsxDetails,
    column_number,
)
from salesdesk.exchange.tables.table import check_extent
from salesdesk.support.progress import Progress

_FILLED = re.compile(rb'c (?:[^>]*? )?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_FAR = re.compile(rb'r="[A-Z](?:[A-Z]|[2-9]\d{5}|\d{7})')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([ /][^>]*|)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d+)"')
_ROW_END = re.compile(rb".*row>", re.DOTALL)


def check_xlsx(book: ZipFile, source: str, sheet: str, progress: Progress) -> SheetDetails:
    """Refuse a sheet past the limits."""
    details = XlsxDetails(book)
    rows = columns = 0
    for xml in _pieces(book, _part_of(book, sheet), progress):
        # Most sheets end before column AA and row 200,000, and then no cell needs a look.
        if (columns > 26 or _FAR.search(xml)) and (cells := _FILLED.findall(xml)):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(column_number, set(letters)))
            check_extent(source, rows - 1, columns)
        details.scan(xml)
    return details


def check_ods(book: ZipFile, source: str, progress: Progress) -> list[SheetDetails]:
    """Refuse a workbook with any sheet past the limits, since all are laid out at once."""
    sheets: list[OdsDetails] = [OdsDetails()]
    row = column = widest = 0
    rows, checked = range(0), False
    for xml in _pieces(book, "content.xml", progress):
        for tag, attributes in _ODS_TAG.findall(xml):
            repeats = _ODS_REPEATS.search(attributes) if b"-repeated" in attributes else None
            count = int(repeats[1]) if repeats else 1
            if tag == b"table":
                row = widest = 0
                sheets.append(OdsDetails())
            elif tag == b"table-row":
                rows, row, column, checked = range(row, row + count), row + count, 0, False
                sheets[-1].scan_row(rows, attributes)
            else:
                column += count
                if b"value-type" in attributes:
                    if column > widest or not checked:
                        widest, checked = max(widest, column), True
                        check_extent(source, row - 1, widest)
                    sheets[-1].scan_cell(rows, range(column - count, column), attributes)
    return list(sheets[1:])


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
