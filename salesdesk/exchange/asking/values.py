"""Questions about a column's values: their unit, and what they stand for. One for each column."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from statistics import median

from salesdesk.exchange.columns.answers import MOST_VALUES, SUBJECTS, possible_meanings
from salesdesk.exchange.columns.layout import ANY_OTHER, NO_STEP, WAIT
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    address,
    examples_of,
    quoted,
    shown,
)
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.columns.step_names import step_named
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS, says_what_is_shipped
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.rows.fulfilment import STATUS_FIELDS
from salesdesk.exchange.rows.order_lines import is_outside
from salesdesk.exchange.values.dates import day_of
from salesdesk.exchange.values.numbers import CLOCK, read_amount
from salesdesk.exchange.values.statuses import order_state, quote_outcome
from salesdesk.exchange.values.units import TIME_UNIT_LABELS
from salesdesk.model.checks import fold
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr, trn

# An open order that is overdue by this much is probably a forgotten record.
LONG_OVERDUE = timedelta(days=3 * 365)
_OVERDUE_TO_NOTE = timedelta(days=365)
# One row of a log that is longer than this is hardly in hours.
_LONGEST_LIKELY_HOURS, _LONGEST_BREAK_HOURS = 24, 4


def about_units(sample: Sample, reading: Reading) -> Iterator[Question]:
    """A duration is not taken at face value where its heading or its size speaks against it."""
    table, layout = sample.table, reading.choices.layout
    for field, at in layout.columns.items():
        column = sample.columns[at]
        is_stated = "unit" in layout.columns or at in layout.units or column.unit.time
        if is_stated or FIELDS[layout.file_type][field].form not in DURATION_FORMS:
            continue
        amounts = [read_amount(cell) for cell in column.filled]
        bare = [max(a.readings.values()) for a in amounts if a.readings and a.unit in ("", CLOCK)]
        odd = field in column.meanings and column.meanings[field].ignores_aside
        if bare and field == "hours":
            longest = _longest_likely_hours(sample, reading)
            # “95:30” is hours and minutes to some systems, and minutes and seconds to others.
            clocks = (each.readings["point"] for each in amounts if each.unit == CLOCK)
            odd |= max(clocks, default=0) > longest
            odd |= 2 * len(bare) >= len(amounts) and column.median > longest
        if bare and (odd or (field == "break" and max(bare) > _LONGEST_BREAK_HOURS)):
            units = TIME_UNIT_LABELS.items()
            answers = tuple(Answer("unit", f"{address(table, at)}={u}", text) for u, text in units)
            text = tr("In what unit is {column}?", column=shown(table, at))
            yield Question("unit", text, answers, examples_of(column.filled))


def _longest_likely_hours(sample: Sample, reading: Reading) -> float:
    """In a log, several machines at once may exceed a row's start to end."""
    if reading.file_type == "orders":
        return sample.longest_hours
    edges = ((e.records[0].get("start"), e.records[0].get("end")) for e in reading.entries[:300])
    spans = [
        abs(end.replace(tzinfo=None) - start.replace(tzinfo=None)) / timedelta(hours=1)
        for start, end in edges
        if isinstance(start, datetime) and isinstance(end, datetime)
    ]
    return max(10 * median(spans), *spans) if spans else _LONGEST_LIKELY_HOURS


def about_statuses(sample: Sample, reading: Reading) -> Iterator[Question]:
    for field in (each for each in STATUS_FIELDS if each in reading.columns):
        every = {r[field] for entry in reading.entries for r in entry.records if field in r}
        unknown = {t for t in every if not (order_state(t) or step_named(t, sample.scenario))}
        found = [
            (record[field], _due_day(entry) < sample.today)
            for entry in (reading.entries if unknown else ())
            for record in entry.records
            if entry.state == "open" and record.get(field) in unknown
        ]
        if not (names := list(dict.fromkeys(text for text, _ in found))):
            continue
        note = tr("Orders with the status {names} were taken to be open.")
        reading.notes.append(note.format(names=quoted(names[:MOST_VALUES])))
        overdue = sum(is_overdue for _, is_overdue in found)
        if len(every) > 1 or 2 * overdue > len(found):
            # A file that has a known word for shipped is unlikely to have another.
            names_shipped = any(order_state(text) == "shipped" for text in every)
            has_codes = any(len(text) < 4 or text.isdigit() for text in names)
            question = _about_names(sample, reading, field, names)
            rest = Answer("map", f"status:{ANY_OTHER}=open", tr("All that are not known mean open"))
            blocking = bool(overdue or has_codes or not names_shipped)
            yield question._replace(answers=question.answers or (rest,), blocking=blocking)


def about_names(sample: Sample, reading: Reading) -> Iterator[Question]:
    """Rows with such a name are left out and listed, so these do not hold the others back."""
    scenario = sample.scenario
    fields = {"class", "outcome", *(["route", "centre"] if scenario.work_centres else [])}
    fields = set() if reading.file_type == "production" else fields & reading.columns.keys()
    for field in sorted(fields):
        entries = (entry for entry in reading.entries if entry.state == "open")
        records = (record for entry in entries for record in entry.records if "steps" not in record)
        if field == "centre":
            records = (each for each in records if not (each.get("wait") or is_outside(each)))
        names = dict.fromkeys(record.get(field) for record in records)
        if unknown := [str(n) for n in names if n and not _is_known(str(n), field, scenario)]:
            yield _about_names(sample, reading, field, unknown)._replace(blocking=False)


def _is_known(text: str, field: str, scenario: Scenario) -> object:
    if field == "centre":
        return fold(text) in (WAIT, NO_STEP) or step_named(text, scenario)
    is_listed = fold(text) in map(fold, possible_meanings(field, scenario))
    return is_listed or (field == "outcome" and quote_outcome(text))


def _about_names(sample: Sample, reading: Reading, field: str, names: list[str]) -> Question:
    subject, examples = SUBJECTS[field], tuple(names[:MOST_VALUES])
    meanings = possible_meanings(subject, sample.scenario).items()
    by_value = tuple(
        (name, tuple(Answer("map", f"{subject}:{name}={each}", label) for each, label in meanings))
        for name in examples
    )
    text = trn(
        "What does {names} under “{column}” stand for?",
        "What do {n} values under “{column}” stand for, such as {names}?",
        len(names),
        names=quoted(names[:3]),
        column=reading.columns[field],
    )
    if len(names) == 1:
        return Question(subject, text, by_value[0][1], examples)
    return Question(subject, text, (), examples, by_value=by_value)


def about_old_orders(sample: Sample, reading: Reading) -> Iterator[Question]:
    days = (_due_day(entry) for entry in reading.entries if entry.state == "open")
    late = [day for day in days if day < sample.today - _OVERDUE_TO_NOTE]
    if not late:
        return
    text = trn(
        "{n} open order is more than a year overdue, since {day}.",
        "{n} open orders are more than a year overdue, the oldest since {day}.",
        len(late),
        day=min(late),
    )
    reading.notes.append(text)
    old = [str(day) for day in late if day < sample.today - LONG_OVERDUE]
    is_settled = reading.choices.layout.old_orders or says_what_is_shipped(reading.columns)
    # A date that may have been misread is asked about first.
    if old and not is_settled and not any(each.blocking for each in reading.questions):
        answers = (
            Answer("old-orders", "skip", tr("Leave out those over three years old")),
            Answer("old-orders", "include", tr("They are still open")),
        )
        asked = f"{text} " + tr("No column says what has been shipped. Are they still open?")
        yield Question("old_orders", asked, answers, examples_of(old))


def _due_day(entry: Entry) -> date:
    return day_of(entry.records[0].get("due") or entry.records[0].get("line_due") or date.max)


QUESTIONS = about_units, about_statuses, about_old_orders, about_names
