"""Making files to import, and importing them."""

import os
import struct
import time
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
from msgspec.structs import replace

from salesdesk.desk.desk import Desk
from salesdesk.desk.importing.actions import guesser_for, preview_import, run_import
from salesdesk.desk.link.following import apply_link, make_link
from salesdesk.desk.link.guards import take_snapshot
from salesdesk.desk.link.settings import LinkOptions
from salesdesk.exchange.asking.file import read_entries
from salesdesk.exchange.columns.answers import answered
from salesdesk.exchange.columns.layout import Choices
from salesdesk.exchange.columns.questions import Answer
from salesdesk.exchange.headings.fields import FIELDS
from salesdesk.exchange.sources import open_table
from salesdesk.model.scenario_file import load_bundled


def empty_desk(path, clock):
    """The sample's classes, products and calendar, with job times that solve at once."""
    quick = load_bundled("three_classes").processing
    return Desk.create(
        path, replace(load_bundled("sample"), orders=(), processing=quick), clock, "rep"
    )


def reading_of(desk, source, *answers, sheet=None, encoding=None, file_types=tuple(FIELDS), **more):
    """An answer is an option without its dashes, such as "unit Duration=minutes"."""
    guesser = guesser_for(desk, file_types)
    table = open_table(source, guesser, sheet, encoding)
    given = [Answer(*each.split(" ", 1)) if isinstance(each, str) else each for each in answers]
    choices = answered(Choices(guesser.layout(table), **more), given, table, guesser.scenario)
    return read_entries(table, choices, guesser)


def planned(desk, source, *answers, **options):
    return preview_import(desk, reading_of(desk, source, *answers, **options))


def orders(desk, text, *answers, **options):
    return planned(desk, text, *answers, file_types=["orders"], **options)


def imported(desk, source, *answers, **options):
    return desk.run(run_import, desk, planned(desk, source, *answers, **options))


def asked_about(plan):
    return [question.about for question in plan.questions]


class ErpFile:
    """A file that is written again and again, each time as if some seconds ago."""

    def __init__(self, path, header):
        self.path, self._header, self._written_at = path, header, time.time() - 3600

    def write(self, *rows, at=None):
        self._written_at = at.timestamp() - 10 if at else self._written_at
        return self.put("".join(f"{row}\n" for row in (self._header, *rows)))

    def put(self, text):
        self.path.write_text(text, encoding="utf-8")
        self._written_at += 10
        os.utime(self.path, (self._written_at, self._written_at))
        return self

    def link(self, desk, *answers, earlier=None, **options):
        options, guesser = LinkOptions(**options), guesser_for(desk, ["orders"])
        table = open_table(self.path, guesser)
        choices = earlier.choices if earlier else Choices(guesser.layout(table))
        reading = read_entries(table, answered(choices, answers, table, guesser.scenario), guesser)
        link, version = (
            make_link(self.path, table, reading, options),
            take_snapshot(self.path).version(table),
        )
        plan = preview_import(desk, reading, scope=options.scope)
        return desk.run(apply_link, desk, link, version, plan)


def records(plan):
    return [item.record for item in plan.items]


def values_of(plan, name):
    """One field of each record, or of its inquiry. A due date is its day."""

    def value(record):
        if name == "due":
            return record.due.day
        if name == "quantity":
            return sum(line.quantity for line in record.inquiry.lines)
        return getattr(record if hasattr(record, name) else record.inquiry, name)

    return [value(record) for record in records(plan)]


def write_xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


def write_ods(path, rows):
    def cell(value):
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Orders">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def write_xls(path, rows):
    """The least that is a BIFF8 workbook inside a compound file. Dates are formatted numbers."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 0, 0, 0))

    def cell(row, column, value):
        if isinstance(value, str):
            head = struct.pack("<HHHHB", row, column, 0, len(value), 1)
            return record(0x204, head + value.encode("utf-16-le"))
        dated = isinstance(value, date)
        number = (value - date(1899, 12, 30)).days if dated else value
        return record(0x203, struct.pack("<HHHd", row, column, dated, number))

    def globals_(sheet_at):
        styles = b"".join(record(0xE0, struct.pack("<HH16x", 0, form)) for form in (0, 14))
        sheet = record(0x85, struct.pack("<IBBBB", sheet_at, 0, 0, 6, 0) + b"Orders")
        return begin(5) + record(0x42, struct.pack("<H", 1200)) + styles + sheet + record(0x0A)

    def entry(name, kind, child, start, size):
        text = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", text, len(text), kind, 1, -1, -1, child, start, size)

    cells = (cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
    stream = globals_(len(globals_(0))) + begin(0x10) + b"".join(cells) + record(0x0A)
    assert len(stream) <= 4096
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16xHHHHH10x8i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2).ljust(512, b"\xff")
    listing = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    path.write_bytes(
        (header + bytes(4)).ljust(512, b"\xff")
        + chains
        + listing.ljust(512, b"\0")
        + stream.ljust(4096, b"\0")
    )
    return path
