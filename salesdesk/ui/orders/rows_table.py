"""A table of records that stays quick with thousands, because only what is on show is worded."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QTableView

from salesdesk.ui.common.tables import LEFT, RIGHT, style_table
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.orders.columns import ListColumn, broken_up, shared_widths

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex

# A view asks for seven roles of each cell that it paints, and Qt's enums are slow to look up.
TEXT, ALIGNMENT, INK, TIP, TICK = (
    Qt.ItemDataRole.DisplayRole.value,
    Qt.ItemDataRole.TextAlignmentRole.value,
    Qt.ItemDataRole.ForegroundRole.value,
    Qt.ItemDataRole.ToolTipRole.value,
    Qt.ItemDataRole.CheckStateRole.value,
)
_ROOT = QModelIndex()
_MEASURED_ROWS = 40
_PADDING = 18
# In heights of a line of text.
_NARROWEST, _WIDEST = 4, 16


class RowsModel(QAbstractTableModel, Generic[T]):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[ListColumn[T]] = ()
        self.rows: Sequence[T] = ()
        self._texts: dict[int, list[str]] = {}
        self.broken: dict[tuple[int, int], str] = {}
        """By row and column, the text in lines that fit."""

    def show(self, columns: Sequence[ListColumn[T]], rows: Sequence[T]) -> None:
        self.beginResetModel()
        self.columns, self.rows, self._texts, self.broken = columns, rows, {}, {}
        self.endResetModel()

    def reword(self) -> None:
        """The rows are the same, but what they say has changed."""
        self._texts = {}
        last = self.index(len(self.rows) - 1, len(self.columns) - 1)
        if last.isValid():
            self.dataChanged.emit(self.index(0, 0), last)

    def texts(self, row: int) -> list[str]:
        if row not in self._texts:
            self._texts[row] = [column.text(self.rows[row]) for column in self.columns]
        return self._texts[row]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        if role == ALIGNMENT:
            return RIGHT if self.columns[section].figure else LEFT
        return self.columns[section].heading if role == TEXT else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == TEXT:
            broken = self.broken.get((index.row(), index.column()))
            return broken or self.texts(index.row())[index.column()]
        if role not in (ALIGNMENT, INK, TIP):
            return None
        column = self.columns[index.column()]
        if role == ALIGNMENT:
            return RIGHT if column.figure else LEFT
        if role == INK and column.alarm(self.rows[index.row()]):
            return QColor(colours().risk)
        if role == TIP and (text := self.texts(index.row())[index.column()]):
            return tooltip(text)
        return None


class RowsTable(QTableView, Generic[T]):
    """The chosen row is known by its `identity`, so it stays chosen when the rows are renewed."""

    choice_changed = Signal()

    def __init__(
        self, name: str, identity: Callable[[T], Hashable], model: RowsModel[T] | None = None
    ) -> None:
        super().__init__()
        style_table(self, name)
        self._identity = identity
        self.rows_model: RowsModel[T] = model or RowsModel()
        self.rows_model.setParent(self)
        self.setModel(self.rows_model)
        self._wanted: list[float] = []
        self.selectionModel().selectionChanged.connect(self.choice_changed)

    @property
    def rows(self) -> Sequence[T]:
        return self.rows_model.rows

    @property
    def chosen(self) -> T | None:
        ranges = self.selectionModel().selection()
        return None if ranges.isEmpty() else self.rows[ranges.at(0).top()]

    def texts(self) -> list[list[str]]:
        return [self.rows_model.texts(row) for row in range(len(self.rows))]

    def show_rows(self, columns: Sequence[ListColumn[T]], rows: Sequence[T]) -> None:
        chosen, scrolled = self.chosen, self.verticalScrollBar().value()
        self.rows_model.show(columns, rows)
        self.measure_columns()
        if chosen is None or not self.choose(self._identity(chosen)):
            self.choice_changed.emit()
        self.verticalScrollBar().setValue(scrolled)

    def choose(self, identity: Hashable) -> bool:
        for number, row in enumerate(self.rows):
            if self._identity(row) == identity:
                self.selectRow(number)
                return True
        return False

    def measure_columns(self) -> None:
        """From a sample of the rows. Columns only grow, so they keep still during a search."""
        model, metrics = self.rows_model, self.fontMetrics()
        sample = range(0, len(self.rows), len(self.rows) // _MEASURED_ROWS + 1)
        lines = [[column.heading for column in model.columns], *map(model.texts, sample)]
        widest = [
            max(map(metrics.horizontalAdvance, set(cells))) for cells in zip(*lines, strict=True)
        ]
        before = self._wanted if len(self._wanted) == len(widest) else [0.0] * len(widest)
        self._wanted = [
            max(old, min(new + self.padding(index), _WIDEST * metrics.height()))
            for index, (old, new) in enumerate(zip(before, widest, strict=True))
        ]
        self._fit_columns()

    def padding(self, column: int) -> int:
        return _PADDING

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        flexible = [column.flexible for column in self.rows_model.columns]
        if len(flexible) == len(self._wanted):
            least = _NARROWEST * self.fontMetrics().height()
            widths = shared_widths(self._wanted, flexible, self.viewport().width())
            for index, width in enumerate(widths):
                self.setColumnWidth(index, int(max(width, min(least, self._wanted[index]))))
            for index in (n for n, each in enumerate(self.rows_model.columns) if each.whole):
                self._break_up(index)

    def _break_up(self, column: int) -> None:
        metrics, model, heights = self.fontMetrics(), self.rows_model, self.verticalHeader()
        room = self.columnWidth(column) - _PADDING
        for row, each in enumerate(self.rows):
            lines = broken_up(model.columns[column].text(each), room, metrics.horizontalAdvance)
            model.broken[row, column] = "\n".join(lines)
            height = heights.defaultSectionSize() + (len(lines) - 1) * metrics.lineSpacing()
            heights.resizeSection(row, height)
