"""Reads a table, and gathers all that the user has to be asked about it."""

from salesdesk.exchange.asking import columns, values
from salesdesk.exchange.asking.other_readings import OtherReadings
from salesdesk.exchange.columns.layout import Choices, Layout, missing_from
from salesdesk.exchange.columns.mapping import Guesser
from salesdesk.exchange.columns.questions import Question, Unanswered, examples_of, read_as, shown
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS
from salesdesk.exchange.rows.entries import Reading
from salesdesk.exchange.rows.reading import read_rows
from salesdesk.exchange.tables.table import FileTable
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

_MOST_OFFERED = 12


def read_entries(
    table: FileTable, choices: Choices, guesser: Guesser, progress: Progress = unwatched
) -> Reading:
    """Raises `Unanswered` if a column is missing without which nothing can be read."""
    sample = guesser.sample(table, choices.layout.file_type)
    if missing := missing_from(choices.layout):
        text = tr("no column was found for {missing}. Its columns are: {names}.")
        text = text.format(missing=missing[1], names=table.column_names)
        raise Unanswered(f"{table.source}: {text}", [_about(missing[0], sample, choices.layout)])
    reading, proposal = read_rows(sample, choices, progress)
    others = OtherReadings(sample, reading)
    reading.questions[:0] = [*columns.about_columns(others), *columns.about_rows(others, proposal)]
    for about in values.QUESTIONS:
        reading.questions += about(sample, reading)
    return reading


def _about(missing: str, sample: Sample, layout: Layout) -> Question:
    table, field = sample.table, FIELDS[layout.file_type][missing]
    taken = {*layout.used, *layout.settled}
    free = [each for each in sample.columns if each.filled and each.at not in taken]
    is_figure = field.form in DURATION_FORMS
    likely = [c.at for c in free if not is_figure or c.share("number") > 0.5][:_MOST_OFFERED]
    answers = [read_as(table, at, missing, shown(table, at)) for at in likely]
    if missing == "lead_time" and "date" in layout.columns:
        # A quote's lead time also follows from its date and the promised one.
        free += [sample.columns[at] for name, at in layout.columns.items() if name == "delivered"]
        for at in (each.at for each in free if each.share("date") > 0.5):
            label = tr("The promised date is {column}", column=shown(table, at))
            answers.append(read_as(table, at, "due", label))
    examples = tuple(text for at in likely for text in examples_of(table.sample(at), 2))
    text = tr("Which column is “{field}”?", field=field.label)
    return Question(missing, text, tuple(answers), examples)
