"""What an import would store, what it would leave out, and the file as it stands."""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView, QTabWidget

from salesdesk.exchange.plans.differences import differences
from salesdesk.exchange.plans.plan import Item, Plan
from salesdesk.exchange.rows.entries import row_list
from salesdesk.exchange.tables.table import Table, column_letter
from salesdesk.exchange.values.cells import tidy
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, number, trimmed
from salesdesk.ui.common.tables import LEFT, RIGHT, style_table
from salesdesk.ui.common.widgets import column, holder, label, scrolled, tooltip

Index = QModelIndex | QPersistentModelIndex

_EFFECTS = {"new": tr("New"), "updated": tr("Update"), "unchanged": tr("No change")}
_OUTCOMES = {"won": tr("Won"), "lost": tr("Lost"), "declined": tr("Declined"), "open": tr("Open")}
_WIDEST = 320
_STEP = tr("Now at")
_Describe = Callable[[Any, Scenario, Formats], list[str]]


class _Rows(QAbstractTableModel):
    """Words a row only when it comes into view, so that its size costs nothing."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.figures: Collection[int] = ()
        self.count = 0
        self.texts: Callable[[int], Sequence[str]] = lambda row: ()

    def rowCount(self, parent: Index | None = None) -> int:
        return self.count

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.texts(index.row())[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            text = self.texts(index.row())[index.column()]
            return tooltip(text) if len(text) > 20 else None
        return self._alignment(index.column(), role)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> object:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headings):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.headings[section]
        return self._alignment(section, role)

    def _alignment(self, place: int, role: int) -> object:
        if role != Qt.ItemDataRole.TextAlignmentRole:
            return None
        return RIGHT if place in self.figures else LEFT


class RowsView(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        style_table(self, name)
        self.rows = _Rows(self)
        self.setModel(self.rows)
        self.horizontalHeader().setStretchLastSection(True)

    def show_rows(
        self,
        headings: Sequence[str],
        count: int,
        texts: Callable[[int], Sequence[str]],
        figures: Collection[int] = (0,),
    ) -> None:
        rows = self.rows
        rows.beginResetModel()
        rows.headings, rows.count, rows.figures = headings, count, figures
        rows.texts = lru_cache(200)(texts)
        rows.endResetModel()
        sample = [headings, *map(rows.texts, {*range(min(count, 30)), *range(count)[-1:]})]
        for place, cells in enumerate(zip(*sample, strict=True)):
            width = max(map(self.fontMetrics().horizontalAdvance, cells))
            self.setColumnWidth(place, min(width, _WIDEST) + 26)


class Preview(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.taken = RowsView(tr("To import"))
        self.leaving = RowsView(tr("Leaving"))
        self.left_out = RowsView(tr("Left out"))
        self.file = RowsView(tr("The file"))
        for view in (self.taken, self.leaving, self.left_out, self.file):
            self.addTab(view, view.accessibleName())
        self.notes = label(wrap=True)
        self.addTab(scrolled(holder(column(self.notes, None, margin=8))), tr("Notes"))
        self.setTabVisible(self.indexOf(self.leaving), False)
        self._turned_aside = False

    def show_table(self, table: Table) -> None:
        width = len(table.headings)

        def texts(row: int) -> list[str]:
            cells = [tidy(cell)[:300] for cell in table.rows[row][:width]]
            return [str(row + 1), *cells, *[""] * (width - len(cells))]

        self.file.show_rows([tr("Row"), *map(column_letter, range(width))], len(table.rows), texts)

    def show_plan(self, plan: Plan[Any] | None, scenario: Scenario, formats: Formats) -> None:
        """Without a plan, or with nothing to import, it turns to the tab that says why."""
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
        self.setTabText(0, tr("To import ({count})", count=number(len(items))))
        self.setTabText(1, tr("Leaving ({count})", count=number(len(leaving))))
        self.setTabText(2, tr("Left out ({count})", count=number(len(skipped))))
        self.setTabVisible(1, bool(leaving))
        if not items:
            self.setCurrentWidget(
                self.leaving if leaving else self.left_out if skipped else self.file
            )
        elif self._turned_aside:
            self.setCurrentWidget(self.taken)
        self._turned_aside = not items


def _notes(plan: Plan[Any]) -> list[str]:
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
