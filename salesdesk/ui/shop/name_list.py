"""The list at the side of an editor that shows one record at a time."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import button, column, row, tooltip


class NameList(QListWidget):
    """Lay out `with_buttons`."""

    def __init__(self, name: str, add: Callable[[], object], remove: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFixedWidth(9 * self.fontMetrics().height())
        self.setMaximumHeight(12 * self.fontMetrics().height())
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._add, self._remove = button(tr("Add"), add), button(tr("Remove"), remove)
        self.with_buttons = column(
            (self, 9), row(self._add, self._remove, spacing=4), None, spacing=4
        )

    def show_names(self, names: Sequence[str], most: int) -> int:
        """Gives the selected row, which stays where it was if it can."""
        index = min(max(self.currentRow(), 0), len(names) - 1)
        with QSignalBlocker(self):
            # In place, because this may run while an item is being clicked.
            while self.count() > len(names):
                self.takeItem(self.count() - 1)
            self.addItems(names[self.count() :])
            for number, name in enumerate(names):
                self.item(number).setText(name)
                self.item(number).setToolTip(tooltip(name))
            self.setCurrentRow(index)
        self._add.setEnabled(len(names) < most)
        self._remove.setEnabled(len(names) > 1)
        return index
