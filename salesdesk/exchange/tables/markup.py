"""HTML tables and XML Spreadsheet 2003, which many systems save under the name .xls."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser
from xml.etree import ElementTree

from salesdesk.exchange.tables.sheet_details import SheetDetails, unit_of_format
from salesdesk.exchange.tables.table import HEADER_REACH, FileTable, Row, check_extent, no_table
from salesdesk.exchange.tables.workbooks import Merit, no_such_sheet
from salesdesk.model.checks import fold
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress

_START = re.compile(rb"\W*<(?:[?!]|html|table|meta|head|body|div|style|\w*:?workbook)", re.I)
_ENCODING = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_OFFICE = "urn:schemas-microsoft-com:office:spreadsheet"
# A duration is written as a moment, counted from the last day of 1899.
_DURATION = re.compile(r"^(?:1899-12-31|1900-01-(\d\d))T(\d\d):")
_PIECE = 500_000


@dataclass
class _Sheet:
    name: str
    rows: list[Row] = field(default_factory=list)
    details: SheetDetails = field(default_factory=SheetDetails)
    widest: int = 0

    def put(self, source: str, column: int, cell: str | float, down: int) -> None:
        """Into the last row. The cell is merged with so many below it."""
        self.widest = max(self.widest, column + 1)
        check_extent(source, len(self.rows) - 1, self.widest)
        row = len(self.rows) - 1
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = cell
        if down > 0:
            self.details.merged.append(((row, column), (row + down, column)))


def is_markup(data: bytes) -> bool:
    return bool(_START.match(data[:400].replace(b"\0", b"")))


def declared_encoding(data: bytes) -> str | None:
    match = _ENCODING.search(data[:4000])
    return match[1].decode() if match else None


def read_markup(
    source: str, text: str, wanted: str | None, merit: Merit, progress: Progress, guessed: str
) -> FileTable:
    read = _xml_sheets if _OFFICE in text[:4000] and "orkbook" in text[:1000] else _html_sheets
    try:
        sheets = read(source, text, progress)
    except InputError:
        raise
    except (ElementTree.ParseError, ValueError, AssertionError):
        raise InputError(tr("{source}: is damaged, or not yet complete.", source=source)) from None
    names = tuple(sheet.name for sheet in sheets)
    if wanted is not None and not (sheets := [s for s in sheets if fold(s.name) == fold(wanted)]):
        raise no_such_sheet(source, wanted, names)
    scores = {}
    for index, sheet in enumerate(sheets):
        # A cell that spans columns leaves rows of different lengths.
        sheet.rows = [row + [""] * (sheet.widest - len(row)) for row in sheet.rows]
        try:
            scores[index] = merit(FileTable(source, sheet.rows[:HEADER_REACH], sheet.name))
        except InputError:
            continue
    if not scores:
        raise no_table(source)
    best = sheets[max(scores, key=scores.__getitem__)]
    return replace(
        best.details.table(source, best.rows, best.name, names), guessed_encoding=guessed
    )


def _pieces(text: str, progress: Progress) -> Iterator[str]:
    for start in range(0, len(text), _PIECE):
        progress(start / len(text))
        yield text[start : start + _PIECE]


def _html_sheets(source: str, text: str, progress: Progress) -> list[_Sheet]:
    parser = _HtmlTables(source)
    for piece in _pieces(text, progress):
        parser.feed(piece)
    if parser.open_tables:
        raise ValueError("a table is not closed")
    return [table.sheet for table in parser.tables]


@dataclass
class _HtmlTable:
    sheet: _Sheet
    column: int = 0
    covered_until: dict[int, int] = field(default_factory=dict)
    """By column, the last row that a cell from above spans."""
    text: list[str] | None = None
    attributes: dict[str, str | None] = field(default_factory=dict)


class _HtmlTables(HTMLParser):
    """End tags of rows and cells are optional, and tables may stand inside tables."""

    def __init__(self, source: str) -> None:
        super().__init__()
        self._source = source
        self.tables: list[_HtmlTable] = []
        self.open_tables: list[_HtmlTable] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_HtmlTable(_Sheet(tr("Table {n}", n=len(self.tables) + 1))))
            self.open_tables.append(self.tables[-1])
        elif tag in ("tr", "td", "th") and self.open_tables:
            table = self.open_tables[-1]
            self._end_cell(table)
            if tag == "tr" or not table.sheet.rows:
                table.sheet.rows.append([])
                table.column = 0
            if tag != "tr":
                table.text, table.attributes = [], dict(attrs)
            elif "display:none" in (dict(attrs).get("style") or "").replace(" ", ""):
                table.sheet.details.hidden_rows.add(len(table.sheet.rows) - 1)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th") and self.open_tables:
            self._end_cell(self.open_tables.pop() if tag == "table" else self.open_tables[-1])

    def handle_data(self, data: str) -> None:
        inside = self.open_tables[-1].text if self.open_tables else None
        if inside is not None and not self.cdata_elem:
            inside.append(data)

    def _end_cell(self, table: _HtmlTable) -> None:
        if table.text is None:
            return
        spans = (table.attributes.get(name) or "" for name in ("colspan", "rowspan"))
        across, down = (max(int(span), 1) if span.isdecimal() else 1 for span in spans)
        row = len(table.sheet.rows) - 1
        while table.covered_until.get(table.column, -1) >= row:
            table.column += 1
        table.sheet.put(self._source, table.column, "".join(table.text).strip(), down - 1)
        if down > 1:
            check_extent(self._source, 1, table.column + across)
            spanned = range(table.column, table.column + across)
            table.covered_until |= dict.fromkeys(spanned, row + down - 1)
        table.column, table.text = table.column + across, None


def _xml_sheets(source: str, text: str, progress: Progress) -> list[_Sheet]:
    if "<!ENTITY" in text:
        raise ValueError("a spreadsheet declares no entities")
    parser: ElementTree.XMLPullParser[ElementTree.Element] = ElementTree.XMLPullParser()
    sheets, units = [_Sheet("")], dict[str, str | None]()
    for piece in _pieces(text.lstrip(), progress):
        parser.feed(piece)
        for element in (event[-1] for event in parser.read_events()):
            assert isinstance(element, ElementTree.Element)
            tag = element.tag.removeprefix(f"{{{_OFFICE}}}")
            if tag == "Style" and (form := element.find("{*}NumberFormat")) is not None:
                code = _attribute(form, "Format").replace("Percent", "%")
                units[_attribute(element, "ID")] = unit_of_format(
                    code.replace("Euro Currency", "€")
                )
            elif tag == "Row":
                _add_xml_row(source, sheets[-1], element, units)
                element.clear()
            elif tag == "Worksheet":
                sheets[-1].name = _attribute(element, "Name")
                sheets.append(_Sheet(""))
    parser.close()
    return sheets[:-1]


def _add_xml_row(
    source: str, sheet: _Sheet, row: ElementTree.Element, units: dict[str, str | None]
) -> None:
    number = max(int(_attribute(row, "Index") or 0), len(sheet.rows) + 1)
    check_extent(source, number - 1, sheet.widest)
    sheet.rows += [[] for _ in range(number - len(sheet.rows))]
    if _attribute(row, "Hidden") == "1":
        sheet.details.hidden_rows.add(number - 1)
    column = 0
    for cell in row.iterfind("{*}Cell"):
        column = max(int(_attribute(cell, "Index") or 0) - 1, column)
        if (data := cell.find("{*}Data")) is not None:
            text = _DURATION.sub(_in_hours, "".join(data.itertext()))
            value = float(text) if _attribute(data, "Type") == "Number" and text else text
            sheet.put(source, column, value, int(_attribute(cell, "MergeDown") or 0))
            if unit := units.get(_attribute(cell, "StyleID")):
                sheet.details.units.setdefault((column, unit), []).append(number - 1)
        column += 1 + max(int(_attribute(cell, "MergeAcross") or 0), 0)


def _in_hours(duration: re.Match[str]) -> str:
    return f"{24 * int(duration[1] or 0) + int(duration[2]):02}:"


def _attribute(element: ElementTree.Element, name: str) -> str:
    return element.get(f"{{{_OFFICE}}}{name}") or element.get(name, "")
