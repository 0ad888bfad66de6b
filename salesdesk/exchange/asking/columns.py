"""Questions about columns and rows, by one rule: a plausible other reading gives other orders."""

from collections.abc import Iterator

from salesdesk.exchange.asking.other_readings import OtherReadings
from salesdesk.exchange.columns.answers import row_meanings, step_answers
from salesdesk.exchange.columns.evidence import Evidence, Suggestion
from salesdesk.exchange.columns.layout import Layout
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    examples_of,
    ignore,
    read_as,
    shown,
)
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.columns.signs import NeighbourSigns
from salesdesk.exchange.headings.fields import FIELDS, OF_COMPLETION
from salesdesk.exchange.rows.row_meaning import RowProposal
from salesdesk.exchange.values.cells import tidy
from salesdesk.support.i18n import tr

# Of past quotes and of a log, these are what the shop's figures are fitted to.
_FITTED = ("due", "hours", "size", "quantity", "lead_time", "outcome")


def about_rows(others: OtherReadings, proposal: RowProposal) -> Iterator[Question]:
    meanings = proposal.meaning, *proposal.others
    labels = row_meanings(others.sample.file_type)
    answers = tuple(Answer("row-is", each, labels[each].capitalize()) for each in meanings)
    if not others.choices.layout.row_is and any(map(others.differ, answers[1:])):
        text = tr("Some jobs have several rows. What does one row stand for?")
        yield Question("row_is", text, answers, blocking=not proposal.is_likely)


def about_columns(others: OtherReadings) -> Iterator[Question]:
    """One for each field. A column that could hold several comes under the likeliest."""
    sample, layout = others.sample, others.choices.layout
    beside = NeighbourSigns(
        sample, layout.columns, [*layout.step_columns], others.choices.quote_dates
    )
    by_column: dict[int, dict[str, Suggestion]] = {}
    for each in Evidence(sample, beside).suggestions(layout):
        if each.field not in by_column.get(each.column, ()) and _is_open(each, sample, layout):
            answers = _answers(each, sample, layout)
            if answers and others.differ(answers[0]):
                by_column.setdefault(each.column, {})[each.field] = each
    by_field: dict[object, list[Suggestion]] = {}
    for column, found in by_column.items():
        field = next(iter(found))
        is_one_of_many = field in ("step_hours", "only", "size") or field in OF_COMPLETION
        by_field.setdefault(column if is_one_of_many else field, []).extend(found.values())
    return (_question(found, sample, layout) for found in by_field.values())


def _is_open(suggestion: Suggestion, sample: Sample, layout: Layout) -> bool:
    """Whether neither another column nor the user has settled the field."""
    column, field, urgency, _ = suggestion
    if layout.file_type != "orders" and field not in _FITTED:
        return False
    if (read := layout.columns.get(field)) is None:
        return urgency != "rival" and field.replace("step_hours", "hours") not in layout.absent
    pairs = zip(sample.columns[column].cells, sample.columns[read].cells, strict=True)
    differs = any(own != theirs and tidy(own) for own, theirs in pairs)
    return urgency == "rival" and read not in layout.settled and differs


def _answers(suggestion: Suggestion, sample: Sample, layout: Layout) -> list[Answer]:
    table, fields, (at, field, *_) = sample.table, FIELDS[layout.file_type], suggestion
    if field == "step_hours":
        whole = read_as(table, at, "hours", tr("All the order's hours"))
        is_first = sample.scenario.work_centres and not layout.step_columns
        return [*([whole] if is_first else []), *step_answers(table, at, sample.scenario)]
    if field == "only":
        column, name = sample.columns[at], ignore(table, at).value
        kept = [tidy(cell) for cell in column.distinct if not column.is_of("no_order", cell)]
        label = tr("Keep only “{value}”", value=kept[0])
        return [] if kept[1:] else [Answer("only", f"{name}={kept[0]}", label)]
    return [read_as(table, at, field, fields[field].label)] if field in fields else []


def _question(found: list[Suggestion], sample: Sample, layout: Layout) -> Question:
    table, (first, field, urgency, reason) = sample.table, found[0]
    about = "hours" if field == "step_hours" else "done" if field in OF_COMPLETION else field
    text, last = tr("What does {columns} hold?"), [ignore(table, first)]
    if urgency == "rival":
        found = [found[0]._replace(column=layout.columns[field]), *found]
        found = [each for each in found if each.field == field]
        text, last = tr("More than one column could be “{field}”: {columns}. Which is it?"), []
    elif about == "done":
        text = tr("{columns} looks as if it says that work is done or cancelled. Does it?")
    elif field not in ("step_hours", "only", "size"):
        text = tr("No column is read as “{field}”. Is it {columns}?")
        if found[-1].column != first:
            last = [Answer("column", f"{field}=", tr("None of them"))]
    columns = list(dict.fromkeys(each.column for each in found))
    answers: list[Answer] = []
    for each in found:
        prefix = f"{table.column_name(each.column)}: " if len(columns) > 1 else ""
        answers += [a._replace(label=prefix + a.label) for a in _answers(each, sample, layout)]
    # A doubtful size is most often the part's.
    answers = [*last, *answers] if field == "size" else [*answers, *last]
    label = getattr(FIELDS[layout.file_type].get(field), "label", "")
    text = text.format(field=label, columns=tr(" or ").join(shown(table, at) for at in columns))
    examples = tuple(each for at in columns for each in examples_of(table.sample(at)))
    blocking = urgency != "mention" and (urgency != "first" or layout.is_new)
    return Question(about, f"{text} {reason}".strip(), tuple(answers), examples, blocking)
