"""Read-only tables in the app's look."""

from collections.abc import Collection, Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QTableView, QTableWidget, QTableWidgetItem

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def style_table(view: QTableView, name: str) -> None:
    view.setAccessibleName(name)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    view.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 12)
    view.horizontalHeader().setHighlightSections(False)


class Table(QTableWidget):
    """For up to a few thousand rows of text. `figures` are the columns that align right."""

    def __init__(
        self, name: str, headings: Sequence[str], figures: Collection[int] = (), stretch: int = 0
    ) -> None:
        super().__init__()
        style_table(self, name)
        self._wraps = False
        self.set_headings(headings, figures, stretch)

    def set_headings(
        self, headings: Sequence[str], figures: Collection[int] = (), stretch: int = 0
    ) -> None:
        self._figures, self._stretch = figures, stretch
        self.setColumnCount(len(headings))
        for index, heading in enumerate(headings):
            self.setHorizontalHeaderItem(index, self._item(index, heading))
        self._fit_columns()

    def set_rows(self, rows: Iterable[Sequence[str]]) -> None:
        rows = list(rows)
        self.setRowCount(len(rows))
        for row_index, cells in enumerate(rows):
            for index, text in enumerate(cells):
                self.setItem(row_index, index, self._item(index, text))
        self._fit_columns()

    def show_every_row(self, *, wrap: bool = False) -> None:
        """It is then as tall as its rows, and never scrolls. With `wrap`, texts share its width."""
        self._wraps = wrap
        if wrap:
            self.setWordWrap(True)
            self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.setSizeAdjustPolicy(QTableView.SizeAdjustPolicy.AdjustToContents)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def texts(self) -> list[list[str]]:
        cells = (
            [self.item(r, c) for c in range(self.columnCount())] for r in range(self.rowCount())
        )
        return [[cell.text() if cell else "" for cell in each] for each in cells]

    def _item(self, index: int, text: str) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        item.setTextAlignment(RIGHT if index in self._figures else LEFT)
        return item

    def _fit_columns(self) -> None:
        header, mode = self.horizontalHeader(), QHeaderView.ResizeMode
        header.setSectionResizeMode(mode.Interactive)
        self.resizeColumnsToContents()
        for index in range(self.columnCount()):
            self.setColumnWidth(index, min(self.columnWidth(index) + 10, 280))
            if index == self._stretch or (self._wraps and index not in self._figures):
                header.setSectionResizeMode(index, mode.Stretch)
