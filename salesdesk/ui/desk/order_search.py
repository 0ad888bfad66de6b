"""Finds an order's row in the timeline as the rep types."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from salesdesk.model.orders import Order
from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.quoting.timeline import Timeline


class OrderSearchField(QLineEdit):
    found = Signal(object, int, int)
    """The order or None, its number among the matches, and how many there are."""

    def __init__(self, timeline: Timeline) -> None:
        super().__init__(placeholderText=tr("Find an order"), clearButtonEnabled=True)
        self._timeline = timeline
        self.setAccessibleName(tr("Find an order"))
        self.setToolTip(tooltip(tr("By number, customer or part (Ctrl+F). Enter finds the next.")))
        self.setMinimumWidth(6 * self.fontMetrics().height())
        self.setMaximumWidth(11 * self.fontMetrics().height())
        self.textEdited.connect(lambda: self._find(0))

    def event(self, event: QEvent) -> bool:
        # Here Esc ends the search. It must not clear the inquiry.
        asks = event.type() == QEvent.Type.ShortcutOverride
        if asks and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape:
            self.clear()
            self._timeline.setFocus()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down, Qt.Key.Key_Up):
            self._find(-1 if key == Qt.Key.Key_Up else 1)
        else:
            super().keyPressEvent(event)

    def _find(self, step: int) -> None:
        if not self.text().strip():
            return
        matches: list[Order] = self._timeline.matches(self.text())
        chosen = self._timeline.selected
        index = (matches.index(chosen) + step) % len(matches) if step and chosen in matches else 0
        self.found.emit(matches[index] if matches else None, index + 1, len(matches))
