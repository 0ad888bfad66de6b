"""Offering names while one is typed."""

from collections.abc import Sequence
from typing import cast

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit

from salesdesk.desk.state import DeskState
from salesdesk.model.checks import fold

_LEAVING_KEYS = Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Return, Qt.Key.Key_Enter


class NameCompleter(QCompleter):
    def __init__(self, names: Sequence[str], field: QLineEdit) -> None:
        super().__init__(names, field)
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setFilterMode(Qt.MatchFlag.MatchContains)
        field.setCompleter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        field, popup = self.widget(), self.popup()
        is_press = event.type() == QEvent.Type.KeyPress and watched is popup
        if field and popup and is_press and cast(QKeyEvent, event).key() in _LEAVING_KEYS:
            # Qt would pass the key by a table's delegate, and the next letter would be lost.
            popup.hide()
            QApplication.sendEvent(field, event)
            return True
        return super().eventFilter(watched, event)


def known_parts(state: DeskState) -> list[str]:
    """The shop's products, and then the parts of its book and of its imports."""
    in_book = [line.product for order in state.book.orders for line in order.inquiry.lines]
    names = [*(each.name for each in state.scenario.products), *in_book, *state.imported_parts]
    return list({fold(name): name for name in names if name}.values())


def completed(typed: str, names: Sequence[str]) -> str:
    """A few letters stand for the one name that has them."""
    letters = fold(typed)
    starting = [name for name in names if fold(name).startswith(letters)]
    matches = starting or [name for name in names if letters in fold(name)]
    return matches[0] if letters and len(matches) == 1 else typed.strip()
