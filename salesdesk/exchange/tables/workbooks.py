"""XLSX, XLS and ODS."""

import zlib
from collections.abc import Callable
from contextlib import nullcontext
from datetime import date, datetime, time, timedelta
from io import BytesIO
from itertools import islice
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from salesdesk.exchange.tables.sheet_details import SheetDetails, xls_details
from salesdesk.exchange.tables.size_check import check_ods, check_xlsx
from salesdesk.exchange.tables.table import HEADER_REACH, FileTable, Row, check_extent
from salesdesk.exchange.values.cells import Cell, Measure
from salesdesk.model.checks import fold
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED_MEGABYTES = 400
_BROKEN_ARCHIVE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_DAMAGE = (CalamineError, ParseError, LookupError, *_BROKEN_ARCHIVE)

# How likely it is that the user means this sheet, judged by its first rows.
Merit = Callable[[FileTable], float]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def no_such_sheet(source: str, wanted: str | None, names: tuple[str, ...]) -> InputError:
    message = tr("{source}: has no sheet “{wanted}”; it has {names}.")
    return InputError(message.format(source=source, wanted=wanted, names=", ".join(names)))


_MOMENT = date | time


def read_workbook(
    source: str, data: bytes, sheet: str | None, merit: Merit, progress: Progress
) -> FileTable:
    try:
        with ZipFile(BytesIO(data)) if data.startswith(_ZIP) else nullcontext() as archive:
            return _read(source, data, archive, sheet, merit, progress)
    except PasswordError:
        message = tr("{source}: is protected by a password. Save a copy without one.")
    except InputError:
        raise
    except BaseException as error:
        # The library's panics are no `Exception`, and their class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        message = tr("{source}: is damaged, or is no XLSX, XLS or ODS workbook.")
    raise InputError(message.format(source=source))


def _read(
    source: str,
    data: bytes,
    archive: ZipFile | None,
    wanted: str | None,
    merit: Merit,
    progress: Progress,
) -> FileTable:
    parts = {part.filename: part.file_size for part in archive.infolist()} if archive else {}
    if sum(parts.values()) > _MOST_UNPACKED_MEGABYTES * 1_000_000:
        message = tr("{source}: unpacks to more than the limit of {most} MB.")
        raise InputError(message.format(source=source, most=_MOST_UNPACKED_MEGABYTES))
    is_ods = archive and "content.xml" in parts
    in_ods = check_ods(archive, source, part_of(progress, 0.0, 0.3)) if archive and is_ods else []
    book = CalamineWorkbook.from_filelike(BytesIO(data))
    ods_details = dict(zip(book.sheet_names, in_ods, strict=False))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = tuple(each.name for each in sheets)
    tried = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        tried = [name for name in names if fold(name) == fold(wanted)]
    if not tried:
        raise no_such_sheet(source, wanted, names)

    best, refusals = None, []
    for index, name in enumerate(tried):
        step = part_of(part_of(progress, 0.3, 0.6), index / len(tried), (index + 1) / len(tried))
        try:
            details = ods_details.get(name) or SheetDetails()
            if archive and "xl/workbook.xml" in parts:
                details = check_xlsx(archive, source, name, step)
            sheet = book.get_sheet_by_name(name, load_merged_cells=not is_ods)
            check_extent(source, *(sheet.end or (0, 0)))
            top = sheet.to_python(skip_empty_area=False, nrows=HEADER_REACH)
            score = merit(FileTable(source, [list(map(_cell, row)) for row in top], name))
        except InputError as refusal:
            refusals.append(refusal)
            continue
        if best is None or score > best[0]:
            best = score, sheet, details
    if best is None:
        raise refusals[0]
    _, sheet, details = best
    details = details if archive else xls_details(data, sheet.name)
    details.merged += () if is_ods else sheet.merged_cell_ranges
    return details.table(source, _rows(sheet, part_of(progress, 0.6, 1.0)), sheet.name, names)


def _rows(sheet: CalamineSheet, progress: Progress) -> list[Row]:
    if sheet.start is None or sheet.end is None:
        return []
    # The library gives the empty rows above the first cell, but not the columns to its left.
    margin: Row = [""] * sheet.start[1]
    rows: list[Row] = []
    remaining = sheet.iter_rows()
    while batch := list(islice(remaining, 5000)):
        once = {cell: cell for row in batch for cell in row if type(cell) is str}
        rows += [
            margin
            + [once[c] if type(c) is str else c if type(c) is float else _cell(c) for c in row]
            for row in batch
        ]
        progress(len(rows) / (sheet.end[0] + 1))
    return rows


def _cell(value: str | float | bool | date | time | timedelta) -> Cell:
    if isinstance(value, _MOMENT):
        if isinstance(value, datetime) and value.microsecond and value.year < 9999:
            # Spreadsheets keep a time as a fraction of a day, so 17:00 may come as 16:59:59.999.
            return (value + timedelta(milliseconds=500)).isoformat(timespec="seconds")
        return value.isoformat()
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, timedelta):
        return Measure(value.total_seconds() / 3600, "hours")
    return value if isinstance(value, str) else float(value)
