"""Questions about a column's values: their unit, and what they stand for. One for each column."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from statistics import median
from typing import get_args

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
from salesdesk.exchange.rows.order_lines import due_day, is_outside
from salesdesk.exchange.values.numbers import CLOCK, read_amount
from salesdesk.exchange.values.statuses import order_state, quote_outcome
from salesdesk.exchange.values.units import TIME_UNIT_LABELS, TimeUnit
from salesdesk.model.checks import fold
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
        bare = [
            max(each.readings.values())
            for each in amounts
            if each.readings and each.unit in ("", CLOCK)
        ]
        odd = field in column.meanings and column.meanings[field].ignores_aside
        if bare and field == "hours":
            longest = _longest_likely_hours(sample, reading)
            # “95:30” is hours and minutes to some systems, and minutes and seconds to others.
            clocks = (each.readings["point"] for each in amounts if each.unit == CLOCK)
            odd |= max(clocks, default=0) > longest
            odd |= 2 * len(bare) >= len(amounts) and column.median > longest
        if bare and (odd or (field == "break" and max(bare) > _LONGEST_BREAK_HOURS)):
            answers = tuple(
                Answer("unit", f"{address(table, at)}={unit}", TIME_UNIT_LABELS[unit])
                for unit in get_args(TimeUnit)
            )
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
            (record[field], _is_overdue(entry, sample.today))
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
            yield question._replace(
                answers=question.answers or (rest,),
                blocking=bool(overdue or has_codes or not names_shipped),
            )


def about_names(sample: Sample, reading: Reading) -> Iterator[Question]:
    """Rows with such a name are left out and listed, so these do not hold the others back."""
    scenario = sample.scenario
    fields = {"class", "outcome", *(["route", "centre"] if scenario.work_centres else [])}
    for field in (
        sorted(fields & reading.columns.keys()) if reading.file_type != "production" else ()
    ):
        names = dict.fromkeys(
            record.get(field)
            for entry in reading.entries
            for record in (entry.records if entry.state == "open" else ())
            if "steps" not in record
            and not (field == "centre" and (record.get("wait") or is_outside(record)))
        )
        known = (
            {WAIT, NO_STEP}
            if field == "centre"
            else set(map(fold, possible_meanings(field, scenario)))
        )
        unknown = [
            text
            for text in map(str, filter(None, names))
            if fold(text) not in known
            and not (field == "outcome" and quote_outcome(text))
            and not (field == "centre" and step_named(text, scenario))
        ]
        if unknown:
            yield _about_names(sample, reading, field, unknown)._replace(blocking=False)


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
    open_orders = (entry for entry in reading.entries if entry.state == "open")
    late = [
        due_day(e.records) or date.max
        for e in open_orders
        if _is_overdue(e, sample.today - _OVERDUE_TO_NOTE)
    ]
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


def _is_overdue(entry: Entry, day: date) -> bool:
    return (due_day(entry.records) or date.max) < day
