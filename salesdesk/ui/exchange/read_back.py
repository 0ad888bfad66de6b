"""What the desk has understood of a file: what a row is, the totals, and three examples."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.desk.importing.read_back import (
    Wording,
    examples,
    spelled_out,
    totals_of,
    totals_text,
)
from salesdesk.exchange import Answer, FileTable, ImportPlan, Layout, row_meanings
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import Formats, short_day, trimmed
from salesdesk.ui.common.widgets import ShortLabel, column, label, row
from salesdesk.ui.exchange.file_view import FileView

_MOST_ROWS_EACH, _ROWS_WITHOUT_A_PLAN = 5, 12
_SAID_WIDTH, _SAID_LINES = 300, 3


class ReadBack(QWidget):
    answered = Signal(Answer)

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._time = scenario.time
        self.row_is: Choice[str] = Choice()
        self.row_is.setAccessibleName(tr("What one row stands for"))
        self.row_is.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.totals = label(role="strong", wrap=True)
        self.file = FileView(tr("Examples beside their rows"), scenario)
        self.file.setWordWrap(True)
        hint = ShortLabel(tr("Click a heading to say what its column holds."), "muted")
        top = row(label(tr("One row is")), self.row_is, (hint, 1))
        self.setLayout(column(top, self.totals, (self.file, 1), margin=6))
        self.row_is.activated.connect(
            lambda: self.answered.emit(Answer("row-is", self.row_is.value))
        )
        self.file.answered.connect(self.answered)

    def show_plan(
        self, table: FileTable, layout: Layout, plan: ImportPlan[Any] | None, formats: Formats
    ) -> None:
        words = Wording(
            lambda n: trimmed(n, 1), formats.money, lambda day: short_day(day, year=True)
        )
        self.row_is.set_options(list(row_meanings(layout.file_type).items()))
        self.row_is.show_value(plan.reading.row_is if plan else layout.row_is or "order")
        self.row_is.setEnabled(plan is not None)
        self.totals.setText(
            totals_text(totals_of(plan, self._time), layout.file_type, words) if plan else ""
        )
        shown = [
            (item, rows[:_MOST_ROWS_EACH], len(rows))
            for item, rows in (examples(plan) if plan else ())
        ]
        said = {
            item.row: spelled_out(item.record, self._time, words)
            + (tr(" ({n} rows)", n=count) if count > len(rows) else "")
            for item, rows, count in shown
        }
        first_rows = range(table.header_rows + 1, len(table.rows) + 1)[:_ROWS_WITHOUT_A_PLAN]
        view, place = self.file, 0
        view.clearSpans()
        view.show_file(table, layout, [n for _, rows, _ in shown for n in rows] or first_rows, said)
        view.setColumnWidth(0, _SAID_WIDTH)
        view.setColumnHidden(0, not shown)
        least = _SAID_LINES * view.fontMetrics().lineSpacing() + 10
        for _, rows, _ in shown:
            if len(rows) > 1:
                view.setSpan(place, 0, len(rows), 1)
            for each in range(place, place := place + len(rows)):
                view.setRowHeight(
                    each, max(least // len(rows), view.verticalHeader().defaultSectionSize())
                )
