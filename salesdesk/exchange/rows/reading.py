"""Reads a table's rows as entries."""

from collections.abc import Sequence
from datetime import datetime

from salesdesk.exchange.columns.layout import Choices
from salesdesk.exchange.columns.questions import examples_of, quoted
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.headings.meanings import has_word, is_own_export, meanings
from salesdesk.exchange.rows import row_meaning
from salesdesk.exchange.rows.data_rows import data_rows, unwanted_rows
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.rows.fulfilment import Fulfilment
from salesdesk.exchange.rows.grouping import Grouper
from salesdesk.exchange.rows.order_lines import drop_repeats
from salesdesk.exchange.rows.records import RecordReader
from salesdesk.exchange.tables.encodings import CODE_PAGES
from salesdesk.exchange.tables.table import FileTable
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.numbers import counts_pieces
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched


def read_rows(
    sample: Sample, choices: Choices, progress: Progress = unwatched
) -> tuple[Reading, row_meaning.RowProposal]:
    """The sample's whole table, with the questions that its cells raise."""
    table, layout = sample.table, choices.layout
    reading = _empty_reading(table, choices)
    data = data_rows(table, reading)
    reader = RecordReader(sample, data.rows, reading)
    reader.read(part_of(progress, 0.1, 0.8))
    grouper = Grouper(reading, unwanted_rows(table, data, reading))
    for index, record in enumerate(reader.records):
        if index in data.below_header:
            grouper.header_again()
        grouper.add(data.numbers[index], data.rows[index], record, reader.fault(index))
    grouper.finish()
    progress(0.9)
    reading.date_order, reading.decimal = reader.dates.order, reader.numbers.mark

    def differ_unread(numbers: Sequence[int]) -> bool:
        rows = [table.rows[number - 1] for number in numbers]
        unread = set(range(min(map(len, rows)))) - layout.used
        return any(len({row[at] for row in rows}) > 1 for at in unread)

    _judge(reading.entries, reading, sample)
    several = [entry for entry in reading.entries if len(entry.records) > 1]
    proposal = row_meaning.propose(
        reading, several, differ_unread, merged_cells=table.has_merged_cells
    )
    reading.row_is = layout.row_is or proposal.meaning
    row_meaning.apply(reading, several)
    reading.notes += reader.settle_faults(data.numbers)
    for name in ("revenue", "price"):
        if name in layout.columns:
            orders = [entry.records for entry in several]
            reading.notes += drop_repeats(orders, name, reading.columns[name])
    _judge(several, reading, sample)
    return reading, proposal


def _empty_reading(table: FileTable, choices: Choices) -> Reading:
    layout, every = choices.layout, range(len(table.headings))
    unused = [
        at for at in every if at not in layout.used and (table.headings[at] or table.sample(at))
    ]
    names = {name: table.column_name(column) for name, column in layout.columns.items()}
    reading = Reading(
        table.source,
        table.signature,
        choices,
        names,
        [table.column_name(column) for column in unused],
        is_own_export(table.headings),
        numbers_are_customers=has_word(names.get("reference", ""), "PURCHASE", "CUSTOMER"),
    )
    notes = reading.notes
    if code_page := table.guessed_encoding:
        note = tr("The text was read as {name} ({code}). If names look wrong, set the encoding.")
        notes.append(note.format(name=CODE_PAGES.get(code_page, code_page), code=code_page))
    if len(table.sheets) > 1:
        notes.append(tr("Of the workbook's sheets, “{sheet}” was read.", sheet=table.sheet))
    if table.formats_unreadable:
        notes.append(tr("Hidden rows and the cells' formats, such as percent, could not be read."))
    if not table.header_rows:
        notes.append(tr("There is no header row. Check which column is read as what."))
    above = table.rows[: table.header.start]
    if any(sum(bool(tidy(cell)) for cell in row) >= max(len(every) - 1, 3) for row in above):
        notes.append(
            tr("The rows above the header in row {row} were not read.", row=len(above) + 1)
        )
    for column in unused:
        meant = meanings(table.headings[column], layout.file_type)
        if "size" in meant and "size" not in names:
            note = tr("“{column}” was taken for the part's size, and not for the job's.")
            notes.append(note.format(column=table.column_name(column)))
        if "unit" in meant and {"product", "quantity"} <= names.keys():
            packs = examples_of(c for c in table.sample(column) if not counts_pieces(tidy(c)))
            if packs and names.keys().isdisjoint({"size", "hours"}):
                note = tr("Quantities were counted as pieces, though “{column}” has {units}.")
                notes.append(note.format(column=table.column_name(column), units=quoted(packs)))
    return reading


def _judge(entries: list[Entry], reading: Reading, sample: Sample) -> None:
    """Which orders and lines are open, unless that is known for the rows that they have now."""

    def has_come(when: When) -> bool:
        day = sample.scenario.time.local(when).date() if isinstance(when, datetime) else when
        return day <= sample.today

    fulfilment = Fulfilment(has_come)
    for entry in entries if reading.file_type == "orders" else ():
        if len(entry.lines) != len(entry.records):
            fulfilment.judge(entry)
