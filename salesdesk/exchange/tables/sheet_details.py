"""What a sheet holds beside its values: units in formats, hidden rows, merged cells, errors."""

import re
from dataclasses import dataclass, field
from io import StringIO
from xml.etree import ElementTree
from zipfile import ZipFile

from salesdesk.exchange.tables.table import MOST_ROWS, FileTable, Row
from salesdesk.exchange.values.cells import Measure
from salesdesk.exchange.values.units import currency, time_unit
from salesdesk.support.i18n import tr

Place = tuple[int, int]

_ERROR = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f.*?</f>)?<v>([^<]*)<')
_UNCALCULATED = re.compile(
    rb'c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN_ROW = re.compile(rb'row(?=[^>]* hidden="(?:1|true)")[^>]* r="(\d+)"')
_LITERAL = re.compile(r'\[\$([^\]-]+)[^\]]*\]|"([^"]*)"|((?:\\.)+)|([$€£¥])')
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_ODS_CURRENCY = re.compile(rb'office:currency="(\w+)"')
_ODS_SPAN = re.compile(rb'number-rows-spanned="(\d+)"')


@dataclass
class SheetDetails:
    """Rows and columns count from 0."""

    texts: dict[Place, str] = field(default_factory=dict)
    """For cells without a value, which would otherwise pass for empty."""
    units: dict[tuple[int, str], list[int]] = field(default_factory=dict)
    """The rows, by column and unit."""
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    unreadable: bool = False

    def table(self, source: str, rows: list[Row], sheet: str, sheets: tuple[str, ...]) -> FileTable:
        for (row, column), text in self.texts.items():
            if row < len(rows):
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = text
        for (column, unit), numbers in self.units.items():
            for cells in (rows[row] for row in numbers if row < len(rows)):
                if column < len(cells) and type(value := cells[column]) is float:
                    cells[column] = Measure(value, unit)
        tall = [(first, last) for first, last in self.merged if last[0] > first[0]]
        for (top, column), (bottom, _) in tall:
            # A figure over several rows counts once, but a name or a date holds for each.
            if top < len(rows) and column < len(rows[top]) and isinstance(rows[top][column], str):
                for cells in rows[top + 1 : bottom + 1]:
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = rows[top][column]
        return FileTable(
            source,
            rows,
            sheet,
            sheets,
            hidden_rows=frozenset(self.hidden_rows),
            has_merged_cells=bool(tall),
            formats_unreadable=self.unreadable,
        )


class XlsxDetails(SheetDetails):
    def __init__(self, book: ZipFile) -> None:
        super().__init__()
        has_styles = "xl/styles.xml" in book.namelist()
        styles = ElementTree.fromstring(book.read("xl/styles.xml") if has_styles else "<none/>")
        self._units, self._struck = _units_of_styles(styles), _struck_styles(styles)
        self._struck_once: set[int] = set()
        wanted = b"|".join([*self._units, *self._struck])
        self._styled = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*? s="(' + wanted + b')"')

    def scan(self, xml: bytes) -> None:
        if b't="e"' in xml:
            for column, row, error in _ERROR.findall(xml):
                self.texts[int(row) - 1, column_number(column) - 1] = error.decode(errors="replace")
        if b"<f" in xml:
            for column, row in _UNCALCULATED.findall(xml):
                self.texts[int(row) - 1, column_number(column) - 1] = tr(
                    "#formula never calculated"
                )
        if b'hidden="1"' in xml or b'hidden="true"' in xml:
            self.hidden_rows.update(int(row) - 1 for row in _HIDDEN_ROW.findall(xml))
        for column, row, style in self._styled.findall(xml) if self._units or self._struck else ():
            if style in self._units:
                key = column_number(column) - 1, self._units[style]
                self.units.setdefault(key, []).append(int(row) - 1)
            if style in self._struck:
                # A single struck cell is an old value, and not a row that is ruled out.
                seen = self.hidden_rows if int(row) - 1 in self._struck_once else self._struck_once
                seen.add(int(row) - 1)


class OdsDetails(SheetDetails):
    def scan_row(self, rows: range, attributes: bytes) -> None:
        if b'visibility="collapse"' in attributes or b'visibility="filter"' in attributes:
            self.hidden_rows.update(range(rows.start, min(rows.stop, MOST_ROWS)))

    def scan_cell(self, rows: range, columns: range, attributes: bytes) -> None:
        code = _ODS_CURRENCY.search(attributes)
        unit = "%" if b'"percentage"' in attributes else code and currency(code[1].decode())
        for column in columns if unit else ():
            self.units.setdefault((column, unit or ""), []).extend(rows)
        if span := _ODS_SPAN.search(attributes):
            last = rows.start + int(span[1]) - 1
            self.merged.append(((rows.start, columns.start), (last, columns.start)))


def xls_details(data: bytes, name: str) -> SheetDetails:
    """Of the binary format, in which calamine sees only the values."""
    import xlrd

    details = SheetDetails()
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        sheet, built_in = book.sheet_by_name(name), xlrd.formatting.std_format_strings
        # A built-in format's “$” stands for whatever currency the reader's computer has.
        units = {
            key: unit_of_format(each.format_str)
            for key, each in book.format_map.items()
            if each.format_str
            and (each.format_str != built_in.get(key) or str(key) in _BUILT_IN_FORMATS)
        }
        details.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    details.texts[row, column] = xlrd.error_text_from_code[cell.value]
                elif unit := units.get(book.xf_list[cell.xf_index].format_key):
                    details.units.setdefault((column, unit), []).append(row)
    # xlrd raises errors of many kinds on files whose values can still be read.
    except Exception:
        return SheetDetails(unreadable=True)
    return details


def unit_of_format(code: str) -> str | None:
    """From a number format such as `0%`, `[$¥-411]#,##0` or `0 "min"`."""
    positive = code.partition(";")[0]
    for parts in _LITERAL.findall(re.sub(r"\[\$-[^\]]*\]", "", positive)):
        text = "".join(parts).replace("\\", "").strip()
        if unit := currency(text) or time_unit(text):
            return unit
    return "%" if "%" in _LITERAL.sub("", positive) else None


def column_number(letters: bytes) -> int:
    """From 1."""
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))


def _struck_styles(styles: ElementTree.Element) -> set[bytes]:
    fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
    struck = {
        str(index)
        for index, font in fonts
        if any(each.get("val") not in ("0", "false") for each in font.iterfind("{*}strike"))
    }
    cells = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index).encode() for index, style in cells if style.get("fontId") in struck}


def _units_of_styles(styles: ElementTree.Element) -> dict[bytes, str]:
    custom = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN_FORMATS | {e.get("numFmtId", ""): e.get("formatCode", "") for e in custom}
    return {
        str(index).encode(): unit
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (unit := unit_of_format(codes.get(style.get("numFmtId", ""), "")))
    }
