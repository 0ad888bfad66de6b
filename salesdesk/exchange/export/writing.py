"""Writes a sheet as CSV or XLSX. Text stays text, whatever it starts with."""

import csv
import re
from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from salesdesk.exchange.export.sheets import Sheet, Value
from salesdesk.exchange.values.cells import escape_formula
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.files import replacing
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

_NOT_AS_IT_STANDS = re.compile(
    "_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]"
)


def write_sheet(
    path: Path, sheet: Sheet, clock: WorkingTime, progress: Progress = unwatched
) -> None:
    write = {".csv": _write_csv, ".xlsx": _write_xlsx}.get(path.suffix.lower())
    if write is None:
        raise InputError(tr("{path}: the name must end in .csv or .xlsx", path=path))
    with replacing(path) as draft:
        write(draft, sheet, clock, progress)


def _watched(sheet: Sheet, progress: Progress) -> Iterator[list[Value]]:
    for index, row in enumerate(sheet.rows):
        if index % 500 == 0:
            progress(index / len(sheet.rows))
        yield row


def _write_csv(path: Path, sheet: Sheet, clock: WorkingTime, progress: Progress) -> None:
    def cell(value: Value) -> Value:
        if isinstance(value, str):
            return escape_formula(value, formulas=True)
        if isinstance(value, datetime):
            return clock.local(value).isoformat(timespec="seconds")
        return int(value) if isinstance(value, float) and value.is_integer() else value

    # Excel needs the byte-order mark to see that this is UTF-8. Where it splits at semicolons,
    # only the quotation marks keep a name such as “a;=1+1” in one cell.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerow(sheet.headings)
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(map(cell, row) for row in _watched(sheet, progress))


def text_cell(cell: Any, text: str) -> Any:
    """Fill a cell of openpyxl with text that is neither a formula nor an escape such as _x0041_."""
    text = escape_formula(text, formulas=False)
    cell.value = _NOT_AS_IT_STANDS.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    cell.data_type = "s"
    return cell


def _write_xlsx(path: Path, sheet: Sheet, clock: WorkingTime, progress: Progress) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    page = book.create_sheet(sheet.name)

    def cell(value: Value) -> object:
        if isinstance(value, datetime):
            local = clock.local(value).replace(microsecond=0)
            # A date cell has no zone, and at midnight it would be read as a whole day.
            plain = local.time() != time() and not local.fold
            return local.replace(tzinfo=None) if plain else local.isoformat()
        if isinstance(value, str) and value:
            return text_cell(WriteOnlyCell(page), value)
        if isinstance(value, float) and float(f"{value:.16g}") != value:
            # The library would drop the seventeenth digit.
            exact = WriteOnlyCell(page, repr(float(value)))
            exact.data_type = "n"
            return exact
        return value if isinstance(value, float | int | date) else None

    page.freeze_panes = "A2"
    headings = []
    for column, heading in enumerate(sheet.headings, 1):
        widths = (len(str(row[column - 1] or "")) for row in sheet.rows[:200])
        width = min(max(len(heading), *widths, 8), 30) + 2
        page.column_dimensions[get_column_letter(column)].width = width
        headings.append(WriteOnlyCell(page, heading))
        headings[-1].font = Font(bold=True)
    with path.open("wb") as file:
        try:
            page.append(headings)
            for row in _watched(sheet, progress):
                page.append([cell(value) for value in row])
        except BaseException:
            page.close()
            raise
        book.save(file)
