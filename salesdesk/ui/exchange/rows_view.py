"""A table of texts that may have a great many rows."""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QTableView

from salesdesk.ui.common.tables import LEFT, RIGHT, style_table
from salesdesk.ui.common.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex

_WIDEST = 320


class _Rows(QAbstractTableModel):
    """Words a row only when it comes into view, so that its size costs nothing."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.figures: Collection[int] = ()
        self.faint: Collection[int] = ()
        self.count, self._view = 0, parent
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
        if role == Qt.ItemDataRole.ForegroundRole and index.column() in self.faint:
            return self._view.palette().color(QPalette.ColorRole.PlaceholderText)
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
            lines = (line for cell in cells for line in cell.split("\n"))
            width = max(map(self.fontMetrics().horizontalAdvance, lines))
            self.setColumnWidth(place, min(width, _WIDEST) + 26)
