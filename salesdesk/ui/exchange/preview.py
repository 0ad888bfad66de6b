"""What an import would store, what it would leave out, and the file as it stands."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from salesdesk.desk.importing.differences import differences
from salesdesk.exchange import Answer, FileTable, ImportPlan, Item, Layout, row_list
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, number, trimmed
from salesdesk.ui.common.widgets import column, holder, label, scrolled
from salesdesk.ui.exchange.file_view import FileView
from salesdesk.ui.exchange.read_back import ReadBack
from salesdesk.ui.exchange.rows_view import RowsView

_EFFECTS = {"new": tr("New"), "updated": tr("Update"), "unchanged": tr("No change")}
_OUTCOMES = {"won": tr("Won"), "lost": tr("Lost"), "declined": tr("Declined"), "open": tr("Open")}
_STEP = tr("Now at")
_Describe = Callable[[Any, Scenario, Formats], list[str]]


class Preview(QTabWidget):
    answered = Signal(Answer)

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario = scenario
        self.read_back = ReadBack(scenario)
        self.addTab(self.read_back, tr("Understood"))
        self.taken = RowsView(tr("To import"))
        self.leaving = RowsView(tr("Leaving"))
        self.left_out = RowsView(tr("Left out"))
        self.file = FileView(tr("The file"), scenario)
        for view in (self.taken, self.leaving, self.left_out, self.file):
            self.addTab(view, view.accessibleName())
        self.notes = label(wrap=True)
        self.addTab(scrolled(holder(column(self.notes, None, margin=8))), tr("Notes"))
        self.setTabVisible(self.indexOf(self.leaving), False)
        self._shown: FileTable | None = None
        for part in (self.read_back, self.file):
            part.answered.connect(self.answered)

    def show_plan(
        self, table: FileTable, layout: Layout, plan: ImportPlan[Any] | None, formats: Formats
    ) -> None:
        """A file of a layout that is known opens on what it changes."""
        scenario = self._scenario
        self.read_back.show_plan(table, layout, plan, formats)
        self.file.show_file(table, layout, range(table.header_rows + 1, len(table.rows) + 1))
        skipped, leaving = (plan.skipped, plan.closed) if plan else ([], [])
        # What changes comes first.
        items = sorted(plan.items, key=lambda item: item.effect == "unchanged") if plan else []
        headings, describe, figures = _COLUMNS[plan.reading.file_type if plan else "orders"]
        shown = len(headings) - 2 * (headings[-1] == _STEP and not scenario.work_centres)

        def texts(row: int) -> list[str]:
            item: Item[Any] = items[row]
            effect, before = _EFFECTS[item.effect], plan and plan.before.get(item.row)
            if isinstance(before, Order):
                effect = ", ".join(differences(before, item.record, scenario, formats.promise))
            return [str(item.row), effect, *describe(item.record, scenario, formats)[:shown]]

        def left(row: int) -> list[str]:
            order: Order = leaving[row]
            why = tr("Shipped") if order.status == "finished" else tr("Cancelled")
            why = tr("Gone from the file") if plan and order.reference in plan.gone else why
            return [order.reference, order.inquiry.customer, formats.promise(order.due), why]

        self.taken.show_rows(
            [tr("Row"), tr("Effect"), *headings[:shown]], len(items), texts, figures
        )
        self.leaving.show_rows(
            [tr("Reference"), tr("Customer"), tr("Due"), tr("Reason")], len(leaving), left, ()
        )
        self.left_out.show_rows(
            [tr("Row"), tr("Reason")],
            len(skipped),
            lambda row: [str(skipped[row].row), skipped[row].reason],
        )
        self.notes.setText("\n\n".join(_notes(plan)) if plan else "")
        self.setTabText(1, tr("To import ({count})", count=number(len(items))))
        self.setTabText(2, tr("Leaving ({count})", count=number(len(leaving))))
        self.setTabText(3, tr("Left out ({count})", count=number(len(skipped))))
        self.setTabVisible(2, bool(leaving))
        if table is not self._shown:
            self._shown = table
            changes = self.taken if items else self.leaving if leaving else self.left_out
            self.setCurrentWidget(changes if plan and not layout.is_new else self.read_back)


def _notes(plan: ImportPlan[Any]) -> list[str]:
    reading = plan.reading
    notes = [
        tr(
            "Rows read: {read} = {taken} to import + {further} further lines + {left} left out.",
            read=number(reading.rows_read),
            taken=number(len(plan.items)),
            further=number(len(plan.further_lines)),
            left=number(len(plan.skipped)),
        )
    ]
    if plan.further_lines:
        rows = row_list(list(plan.further_lines), 200)
        notes.append(tr("Further lines are in rows {rows}.", rows=rows))
    if reading.unused_columns:
        notes.append(tr("Columns not used: {names}.", names=", ".join(reading.unused_columns)))
    return notes + plan.notes


def _order(order: Order, scenario: Scenario, formats: Formats) -> list[str]:
    asked = order.inquiry
    return [
        order.reference,
        asked.customer,
        formats.promise(order.due),
        trimmed(asked.hours, 1),
        formats.money(asked.revenue),
        asked.class_name,
        asked.route or tr("Its own"),
        order.now_at,
    ]


def _quote(quote: Quote, scenario: Scenario, formats: Formats) -> list[str]:
    return [
        quote.number,
        "" if quote.undated else formats.moment(quote.at),
        quote.inquiry.customer,
        quote.inquiry.class_name,
        "" if quote.lead_time is None else trimmed(quote.lead_time),
        _OUTCOMES[quote.status],
    ]


def _work(work: LoggedWork, scenario: Scenario, formats: Formats) -> list[str]:
    start = formats.moment(work.started_at) if work.started_at else ""
    return [work.job, work.activity, start, trimmed(work.hours)]


_COLUMNS: dict[str, tuple[list[str], _Describe, tuple[int, ...]]] = {
    "orders": (
        [
            *(tr("Reference"), tr("Customer"), tr("Due"), tr("Hours"), tr("Margin"), tr("Class")),
            *(tr("Route"), _STEP),
        ],
        _order,
        (0, 5, 6),
    ),
    "quotes": (
        [tr("Quote"), tr("Date"), tr("Customer"), tr("Class"), tr("Lead time"), tr("Outcome")],
        _quote,
        (0, 6),
    ),
    "production": ([tr("Job"), tr("Activity"), tr("Start"), tr("Hours")], _work, (0, 5)),
}
