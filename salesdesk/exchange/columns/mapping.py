"""Which column holds which field: remembered, or else by the evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from salesdesk.exchange.columns.evidence import assign
from salesdesk.exchange.columns.layout import Layout, missing_from
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.columns.step_names import find_centre, step_named
from salesdesk.exchange.headings.fields import FileType
from salesdesk.exchange.headings.meanings import has_word
from salesdesk.exchange.tables.table import FileTable
from salesdesk.exchange.values.cells import key_of, tidy
from salesdesk.exchange.values.statuses import quote_outcome
from salesdesk.model.scenario import Scenario


@dataclass(frozen=True)
class Guesser:
    file_types: Sequence[FileType]
    scenario: Scenario
    today: date
    remembered: Mapping[str, Layout]

    def layout(self, table: FileTable) -> Layout:
        known = self.remembered.get(table.signature)
        if known and known.file_type in self.file_types:
            return replace(known, sheet=table.sheet)
        guesses = [self._guess(table, file_type) for file_type in self.file_types]
        return max(guesses, key=lambda layout: _likeness(table, layout))

    def merit(self, table: FileTable) -> float:
        """Which sheet of a workbook to open first. One that was imported before wins."""
        if not table.some_rows:
            return -1 / (1 + len(table.headings))
        known = self.remembered.get(table.signature)
        if known and known.file_type in self.file_types:
            return 1000 + (known.sheet == table.sheet)
        layout = self.layout(table)
        return _likeness(table, layout) + len(layout.columns) / 100

    def sample(self, table: FileTable, file_type: FileType) -> Sample:
        return Sample(table, file_type, self.scenario, self.today)

    def _guess(self, table: FileTable, file_type: FileType) -> Layout:
        sample = self.sample(table, file_type)
        steps = _step_columns(sample) if file_type == "orders" else {}
        return Layout(
            file_type, assign(sample, steps), table.sheet, step_columns=steps, is_new=True
        )


def _likeness(table: FileTable, layout: Layout) -> float:
    """A file is taken for orders unless it shows a sign of being something else."""
    columns = layout.columns
    if missing_from(layout):
        return len(columns) / 100 + (layout.file_type == "orders") / 10
    if layout.file_type == "orders":
        return 3 if "due" in columns else 1
    if layout.file_type == "production":
        has = columns.keys()
        spanned = has & {"start", "start_time"} and has & {"end", "end_time"}
        return 4 if spanned and has & {"activity", "centre", "machine"} else 2
    outcomes = {tidy(cell) for cell in table.sample(columns["outcome"])}
    cancelled = ("cancel", "annul", "storn", "void")
    lost = any(quote_outcome(t) == "lost" and not key_of(t).startswith(cancelled) for t in outcomes)
    heading = table.headings[columns["outcome"]]
    mere_status = key_of(heading) in ("state", "estado") or has_word(heading, "STATUS")
    return 2 if mere_status and "due" in columns and not lost else 5


def _step_columns(sample: Sample) -> dict[int, str]:
    """Columns of hours that are named for the shop's work centres, or of days for its waits."""
    found, scenario = {}, sample.scenario
    for column in sample.columns:
        name = step_named(column.heading, scenario) or step_named(column.unit.rest, scenario)
        # A plain “Material” is more often a number in the stores than days of waiting.
        is_time = (
            name and not column.unit.currency and (column.unit.time or find_centre(scenario, name))
        )
        if name and is_time and (column.share("number") > 0.5 or not column.filled):
            found[column.at] = name
    return found
