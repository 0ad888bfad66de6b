"""The table of a plan of new dates, in which each order is ticked and its date edited."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from salesdesk.model.orders import Order
from salesdesk.quoting.date_draft import DraftDate, Outlook
from salesdesk.quoting.order_list import part_text
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.formats import chance, trimmed
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.theme import colours
from salesdesk.ui.orders.columns import ListColumn, naming_columns
from salesdesk.ui.orders.rows_table import INK, TICK, Index, RowsModel, RowsTable

TICK_COLUMN, DATE_COLUMN = 0, 5


class _DraftModel(RowsModel[DraftDate]):
    edited = Signal()
    locked = False

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if not self.locked and index.column() == TICK_COLUMN:
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        if not self.locked and index.column() == DATE_COLUMN:
            return flags | Qt.ItemFlag.ItemIsEditable
        return flags

    def data(self, index: Index, role: int = 0) -> Any:
        if role == TICK and index.column() == TICK_COLUMN:
            return (
                Qt.CheckState.Checked if self.rows[index.row()].ticked else Qt.CheckState.Unchecked
            )
        if role == INK and index.column() == DATE_COLUMN:
            return QColor(colours().accent if self.rows[index.row()].ticked else colours().muted)
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if role != TICK or self.locked:
            return False
        self.rows[index.row()].ticked = Qt.CheckState(value) == Qt.CheckState.Checked
        self.edited.emit()
        return True


class _DateDelegate(QStyledItemDelegate):
    refused = Signal(str)

    def __init__(self, table: "NewDatesTable", session: Session) -> None:
        super().__init__(table)
        self._table, self._session, self._shown = table, session, ""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        time = self._session.scenario.time
        field = DateField(time.local(self._session.now()).date())
        field.setParent(parent)
        field.show_day(time.day_of(self._table.rows[index.row()].due))
        field.selectAll()
        self._shown = field.text()
        return field

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """New chances must not wipe what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        time, now = self._session.scenario.time, self._session.now()
        if isinstance(editor, DateField) and editor.text() != self._shown:
            self._shown = editor.text()
            try:
                self._table.rows[index.row()].move_to(editor.promise(time, now), time, now)
            except InputError as error:
                self.refused.emit(str(error))
            else:
                self._table.edited.emit()


class NewDatesTable(RowsTable[DraftDate]):
    """Space ticks the chosen order. Enter, F2 or typing edits its date."""

    edited = Signal()

    def __init__(self, session: Session) -> None:
        model = _DraftModel()
        super().__init__(tr("New dates"), lambda each: each.order.reference, model)
        self._session, self._draft = session, model
        self._outlook: Outlook | None = None
        self._outdated = False
        self.delegate = _DateDelegate(self, session)
        self.setItemDelegateForColumn(DATE_COLUMN, self.delegate)
        model.edited.connect(self.edited)
        self.clicked.connect(lambda index: index.column() == DATE_COLUMN and self._edit_date())

    def show_draft(self, draft: list[DraftDate]) -> None:
        self.show_rows(self._columns(), draft)
        if self.chosen is None:
            self.selectRow(0)

    def show_outlook(self, outlook: Outlook | None) -> None:
        """None while it is being worked out."""
        self._outlook, self._outdated = outlook or self._outlook, outlook is None
        self._draft.reword()
        self.measure_columns()

    def tick_all(self, ticked: bool) -> None:
        for each in self.rows:
            each.ticked = ticked
        self.edited.emit()

    def lock(self, locked: bool) -> None:
        self._draft.locked = locked

    def padding(self, column: int) -> int:
        # Room for the tick, and for the editor's calendar button.
        return super().padding(column) + (26 if column in (TICK_COLUMN, DATE_COLUMN) else 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        chosen, key = self.chosen, event.key()
        if chosen is None or self._draft.locked or self.state() == self.State.EditingState:
            super().keyPressEvent(event)
        elif key == Qt.Key.Key_Space:
            chosen.ticked = not chosen.ticked
            self.edited.emit()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2):
            self._edit_date()
        elif event.text().isalnum():
            if field := self._edit_date():
                field.setText(event.text())
        else:
            super().keyPressEvent(event)

    def _edit_date(self) -> DateField | None:
        index = self.currentIndex().siblingAtColumn(DATE_COLUMN)
        if not self._draft.locked and self.state() != self.State.EditingState:
            self.setCurrentIndex(index)
            self.edit(index)
        field = self.indexWidget(index)
        return field if isinstance(field, DateField) else None

    def _columns(self) -> list[ListColumn[DraftDate]]:
        formats, time = self._session.formats, self._session.scenario.time
        limit = self._session.state.settings.at_risk_below
        minimums = {each.name: each.min_on_time for each in self._session.scenario.classes}

        def order_of(each: DraftDate) -> Order:
            return each.order

        def before(each: DraftDate) -> str:
            found = self._outlook.before.get(each.order.reference) if self._outlook else None
            return "…" if found is None else chance(found)

        def after(each: DraftDate) -> float | None:
            known = self._outlook.after if self._outlook and not self._outdated else {}
            return known.get(each.order.reference)

        def at_risk(each: DraftDate) -> bool:
            return (found := after(each)) is not None and found < limit

        def too_low(each: DraftDate) -> bool:
            least = minimums.get(each.order.inquiry.class_name, 0.0) if each.ticked else 0.0
            return (found := after(each)) is not None and found < max(least, limit)

        def after_text(each: DraftDate) -> str:
            text = "…" if (found := after(each)) is None else chance(found)
            if at_risk(each):
                return tr("Only {chance}", chance=text)
            return tr("Low, {chance}", chance=text) if too_low(each) else text

        def moves(each: DraftDate) -> str:
            days = time.days_between(time.deadline(each.order.due), time.deadline(each.due))
            return ("+" if days > 0 else "") + trimmed(days, 1) if each.ticked else tr("stays")

        return [
            *naming_columns(order_of, lambda row: part_text(row.order.inquiry.lines)),
            ListColumn(tr("Promised"), lambda each: formats.promise(each.order.due)),
            ListColumn(tr("On time"), before, figure=True),
            ListColumn(tr("New date"), lambda each: formats.promise(each.due)),
            ListColumn(tr("Days"), moves, figure=True),
            ListColumn(tr("On time then"), after_text, figure=True, alarm=too_low),
        ]
