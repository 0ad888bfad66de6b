"""A small table to type names and numbers into. There is always an empty row to fill."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from salesdesk.model.checks import refuse
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import parse_number
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.tables import LEFT, RIGHT, style_table

_DECIMALS = 4


class EditTable(QTableWidget):
    edited = Signal()
    row_typed = Signal(int)
    """Comes before `edited`."""

    def __init__(self, name: str, headings: Sequence[str], *, named: bool = False) -> None:
        """If `named`, the first column is text. All others are numbers."""
        super().__init__(0, len(headings))
        self._headings, self._first_number = headings, int(named)
        style_table(self, name)
        self.setShowGrid(True)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectItems)
        trigger = QTableWidget.EditTrigger
        self.setEditTriggers(
            trigger.AnyKeyPressed
            | trigger.EditKeyPressed
            | trigger.SelectedClicked
            | trigger.DoubleClicked
        )
        self.setToolTip(tr("Type in the empty row to add one. Delete removes a row."))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for index, heading in enumerate(headings):
            self.setHorizontalHeaderItem(index, self._cell(index, heading))
        self.itemChanged.connect(lambda cell: self.row_typed.emit(cell.row()))
        self.itemChanged.connect(self._changed)
        self.show_rows([])

    def show_rows(self, rows: Iterable[Sequence[str | float]]) -> None:
        with QSignalBlocker(self):
            self.setRowCount(0)
            for cells in rows:
                self._append(cells)
            self._append([""] * self.columnCount())

    def names(self) -> list[str]:
        return [self.name_in(row) for row in self.filled_rows()]

    def numbers(self) -> list[list[float]]:
        """Raises `InputError` for a cell that is empty or no number."""
        return [self.numbers_in(row) for row in self.filled_rows()]

    def name_in(self, row: int) -> str:
        return self._text(row, 0)

    def numbers_in(self, row: int) -> list[float]:
        return [self._number(row, each) for each in range(self._first_number, self.columnCount())]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete:
            self.remove_current_row()
        else:
            super().keyPressEvent(event)

    def remove_current_row(self) -> None:
        if 0 <= self.currentRow() < self.rowCount() - 1:
            self.removeRow(self.currentRow())
            self.edited.emit()

    def _changed(self) -> None:
        if self._is_filled(self.rowCount() - 1):
            with QSignalBlocker(self):
                self._append([""] * self.columnCount())
        self.edited.emit()

    def filled_rows(self) -> list[int]:
        return list(filter(self._is_filled, range(self.rowCount())))

    def _is_filled(self, row: int) -> bool:
        return any(self._text(row, column) for column in range(self.columnCount()))

    def _text(self, row: int, column: int) -> str:
        cell = self.item(row, column)
        return cell.text().strip() if cell else ""

    def _number(self, row: int, column: int) -> float:
        cell, heading = self.item(row, column), " ".join(self._headings[column].split())
        field = tr("Row {row}, “{column}”", row=row + 1, column=heading)
        if cell is None or not cell.text().strip():
            raise refuse(field, tr("is still empty"))
        given = cell.data(Qt.ItemDataRole.UserRole)
        if given is not None and trimmed(given, _DECIMALS) == cell.text():
            return float(given)
        return parse_number(field, cell.text())

    def _append(self, cells: Sequence[str | float]) -> None:
        row = self.rowCount()
        self.insertRow(row)
        for column, value in enumerate(cells):
            self.setItem(row, column, self._cell(column, value))

    def _cell(self, column: int, value: str | float) -> QTableWidgetItem:
        cell = QTableWidgetItem(value if isinstance(value, str) else trimmed(value, _DECIMALS))
        cell.setTextAlignment(RIGHT if column >= self._first_number else LEFT)
        if not isinstance(value, str):
            cell.setData(Qt.ItemDataRole.UserRole, float(value))
        return cell
