"""Reads a table's rows as entries, and gathers the notes and questions that this raises."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime

from salesdesk.exchange.columns.answers import possible_meanings
from salesdesk.exchange.columns.doubts import Doubts
from salesdesk.exchange.columns.layout import NO_STEP, WAIT, Choices, missing_from
from salesdesk.exchange.columns.mapping import Guesser
from salesdesk.exchange.columns.questions import Answer, Question, Unanswered, examples_of, quoted
from salesdesk.exchange.columns.step_names import step_named
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.meanings import has_word, is_own_export, meanings
from salesdesk.exchange.rows.data_rows import data_rows, unwanted_rows
from salesdesk.exchange.rows.done_doubts import DoneDoubts
from salesdesk.exchange.rows.entries import Reading
from salesdesk.exchange.rows.fulfilment import Fulfilment
from salesdesk.exchange.rows.grouping import Grouper
from salesdesk.exchange.rows.order_lines import drop_repeats
from salesdesk.exchange.rows.records import RecordReader
from salesdesk.exchange.tables.encodings import CODE_PAGES
from salesdesk.exchange.tables.table import Table
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.numbers import counts_pieces
from salesdesk.exchange.values.statuses import quote_outcome
from salesdesk.model.checks import fold
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched

_MOST_UNKNOWN_NAMES = 20


def read_entries(
    table: Table, choices: Choices, guesser: Guesser, progress: Progress = unwatched
) -> Reading:
    """Raises `Unanswered` if a column is missing without which nothing can be read."""
    layout, scenario, today = choices.layout, guesser.scenario, guesser.today
    weighing = Weighing(table, layout.file_type, scenario, today)
    doubts = Doubts(weighing, choices)
    if missing := missing_from(layout):
        text = tr("no column was found for {missing}. Its columns are: {names}.")
        text = text.format(missing=missing[1], names=table.column_names)
        raise Unanswered(f"{table.source}: {text}", [doubts.about_missing(missing[0])])
    reading = _empty_reading(table, choices)
    reading.questions += doubts.questions()
    data = data_rows(table, reading)
    reader = RecordReader(weighing, data.rows, reading)
    reader.read(part_of(progress, 0.1, 0.8))
    grouper = Grouper(reading, table, unwanted_rows(table, data, reading))
    for index, record in enumerate(reader.records):
        if index in data.below_header:
            grouper.header_again()
        grouper.add(data.numbers[index], data.rows[index], record, reader.fault(index))
    grouper.finish()
    progress(0.9)
    reading.notes += reader.notes(data.numbers, {skip.row for skip in reading.skipped})
    reading.date_order, reading.decimal = reader.dates.order, reader.numbers.mark
    for name in ("revenue", "price"):
        if name in layout.columns:
            orders = [entry.records for entry in reading.entries]
            reading.notes += drop_repeats(orders, name, reading.columns[name])
    if layout.file_type == "orders":
        _judge_orders(reading, scenario, today)
        rows = dict(zip(data.numbers, data.rows, strict=True))
        reading.questions += DoneDoubts(weighing, reading, rows).questions()
    reading.questions += _unknown_names(reading, scenario)
    return reading


def _empty_reading(table: Table, choices: Choices) -> Reading:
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


def _judge_orders(reading: Reading, scenario: Scenario, today: date) -> None:
    def has_come(when: When) -> bool:
        return (scenario.time.local(when).date() if isinstance(when, datetime) else when) <= today

    fulfilment = Fulfilment(has_come)
    for entry in reading.entries:
        fulfilment.judge(entry)


def _unknown_names(reading: Reading, scenario: Scenario) -> Iterator[Question]:
    """Rows with such a name are left out and listed, so these do not hold the others back."""
    fields = {"class", "outcome", *(["route", "centre"] if scenario.work_centres else [])}
    if reading.file_type == "production":
        return
    for field in sorted(fields & reading.columns.keys()):
        records = (
            each for entry in reading.entries if entry.state == "open" for each in entry.records
        )
        counts = Counter(
            record[field]
            for record in records
            if field in record
            and "steps" not in record
            and not (field == "centre" and record.get("wait"))
        )
        if field == "outcome":
            unknown = [text for text in counts if not quote_outcome(text)]
        elif field == "centre":
            unknown = [
                t for t in counts if t not in (WAIT, NO_STEP) and not step_named(t, scenario)
            ]
        else:
            known = set(map(fold, possible_meanings(field, scenario)))
            unknown = [text for text in counts if fold(text) not in known]
        for text in unknown[:_MOST_UNKNOWN_NAMES]:
            asked = tr("What does “{text}” under {column} stand for?")
            answers = tuple(
                Answer("map", f"{field}:{text}={meaning}", label)
                for meaning, label in possible_meanings(field, scenario).items()
            )
            asked = asked.format(text=text, column=reading.columns[field])
            yield Question(field, asked, answers, (text,), blocking=False)
