"""The rows below the header, all at its width, and which of them the user wants."""

from dataclasses import dataclass, field

from salesdesk.exchange.columns.layout import BLANK
from salesdesk.exchange.columns.questions import Answer, Question, examples_of, quoted
from salesdesk.exchange.rows.entries import Reading, Skip, row_list
from salesdesk.exchange.rows.repair import RowRepairer
from salesdesk.exchange.tables.table import FileTable, Row
from salesdesk.exchange.values.cells import tidy
from salesdesk.model.checks import fold
from salesdesk.support.i18n import tr, trn

_DITTO = frozenset(['"', "”", "〃", "ditto", "dito", "同上"])


@dataclass
class DataRows:
    numbers: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    below_header: set[int] = field(default_factory=set)
    """The places in `rows` that follow a repeat of the header."""


def data_rows(table: FileTable, reading: Reading) -> DataRows:
    first, width = table.header_rows, len(table.headings)
    header = table.rows[table.header.start : first]
    found, repairer, repaired = DataRows(), None, []
    for number, row in enumerate(table.data_rows, first + 1):
        if not any(map(tidy, row)):
            continue
        reading.rows_read += 1
        if row in header:
            reading.skipped.append(Skip(number, tr("repeats the header")))
            found.below_header.add(len(found.rows))
            continue
        if len(row) > width and table.delimiter:
            repairer = repairer or RowRepairer(table, reading.choices.layout)
            fitted = repairer.repair(row)
            if fitted is None:
                reason = tr(
                    "has {count} cells for {width} columns, and could be read in more than one "
                    "way; put quotation marks round text that holds “{mark}”"
                ).format(count=len(row), width=width, mark=table.delimiter)
                reading.skipped.append(Skip(number, reason))
                reading.unplaced_texts.update(map(tidy, row))
                continue
            if fitted != row[:width]:
                repaired.append(number)
            row = fitted
        if found.rows and not _DITTO.isdisjoint(row):
            row = _without_dittos(row, found.rows[-1], reading.choices.layout.columns.get("unit"))
        found.numbers.append(number)
        found.rows.append(row if len(row) >= width else row + [""] * (width - len(row)))
    if repaired:
        note = trn(
            "{n} row has a stray “{mark}” in its text, and was put together again: row {rows}.",
            "{n} rows have a stray “{mark}” in their text, and were put together again: {rows}.",
            len(repaired),
            mark=table.delimiter,
            rows=row_list(repaired),
        )
        reading.notes.append(note)
    return found


def _without_dittos(row: Row, above: Row, units: int | None) -> Row:
    """In a column of units, the same mark means inches."""
    return [
        above[at] if cell in _DITTO and at != units and at < len(above) else cell
        for at, cell in enumerate(row)
    ]


def unwanted_rows(table: FileTable, data: DataRows, reading: Reading) -> dict[int, str]:
    """The reason for each row that is hidden or filtered out, by its number."""
    layout = reading.choices.layout
    unwanted = _hidden(table, data, reading)
    own = layout.columns.get("reference", layout.columns.get("customer"))
    for column, values in layout.only.items():
        wanted, name, reason = set(map(fold, values)), table.column_name(column), ""
        for number, row in zip(data.numbers, data.rows, strict=True):
            text = tidy(row[column])
            # A further line that leaves the cell blank goes with its order.
            if text or own is None or tidy(row[own]):
                is_wanted = fold(text or BLANK) in wanted
                reason = "" if is_wanted else tr("is filtered out: {column} is “{text}”")
                reason = reason.format(column=name, text=text[:60])
            if reason:
                unwanted.setdefault(number, reason)
        note = tr("Only the rows where {column} is {values} were read.")
        reading.notes.append(note.format(column=name, values=quoted(values)))
    return unwanted


def _hidden(table: FileTable, data: DataRows, reading: Reading) -> dict[int, str]:
    if not table.hidden_rows:
        return {}
    numbered = zip(data.numbers, data.rows, strict=True)
    hidden = {number: row for number, row in numbered if number - 1 in table.hidden_rows}
    if not hidden:
        return {}
    choice = reading.choices.layout.hidden_rows
    text = trn(
        "{n} row is hidden, filtered out or struck through in the sheet: row {rows}.",
        "{n} rows are hidden, filtered out or struck through in the sheet: {rows}.",
        len(hidden),
        rows=row_list(list(hidden)),
    )
    reading.notes.append(text)
    if choice is None:
        answers = (
            Answer("hidden-rows", "skip", tr("Leave them out")),
            Answer("hidden-rows", "include", tr("Import them too")),
        )
        examples = examples_of(next(filter(tidy, row)) for row in hidden.values())
        asked = f"{text} " + tr("Do such rows count?")
        reading.questions.append(Question("hidden_rows", asked, answers, examples))
    reason = tr("is hidden in the sheet, or struck through")
    return dict.fromkeys(hidden, reason) if choice == "skip" else {}
