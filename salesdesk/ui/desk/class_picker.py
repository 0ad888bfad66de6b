"""Choosing the kind of customer: a button each, or a list where there are many."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.icons import dot_icon
from salesdesk.ui.common.theme import series_colour
from salesdesk.ui.common.widgets import button, no_mnemonic, tooltip

_BUTTONS = 6
_COLUMNS = 3


class ClassPicker(QWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.name: str | None = None
        self.names: list[str] = []
        # All are made at once and hidden as needed, which keeps their place in the tab order.
        self.buttons = [self._button(index) for index in range(_BUTTONS)]
        self._list: Choice[str | None] = Choice()
        self._list.setAccessibleName(tr("Kind of customer"))
        self._list.activated.connect(lambda: self.choose(self._list.value))
        for index in range(9):
            shortcut = QShortcut(self)
            shortcut.setKeys([QKeySequence(f"{index + 1}"), QKeySequence(f"Alt+{index + 1}")])
            shortcut.activated.connect(partial(self.choose_number, index))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for index, each in enumerate(self.buttons):
            grid.addWidget(each, *divmod(index, _COLUMNS))
        grid.addWidget(self._list, 2, 0, 1, _COLUMNS)

    def set_classes(self, names: list[str]) -> None:
        if names == self.names:
            return
        self.names = names
        metrics = self.fontMetrics()
        for index, each in enumerate(self.buttons):
            each.setHidden(len(names) > _BUTTONS or index >= len(names))
            for name in names[index : index + 1]:
                room = (4.6 if len(names) > 2 else 8) * metrics.height()
                shown = metrics.elidedText(name, Qt.TextElideMode.ElideRight, round(room))
                each.setText(f"{no_mnemonic(shown)}  {index + 1}")
                each.setIcon(dot_icon(series_colour(index)))
                each.setAccessibleName(name)
                each.setToolTip(
                    tooltip(name, tr("Press {n}, or Alt+{n} while typing", n=index + 1))
                )
        numbered = [(name, f"{index}  {name}") for index, name in enumerate(names, 1)]
        self._list.set_options([(None, tr("Kind of customer…")), *numbered])
        self._list.setHidden(len(names) <= _BUTTONS)
        self.show_choice(self.name)

    def choose(self, name: str | None) -> None:
        self.show_choice(name)
        self.chosen.emit()

    def choose_number(self, index: int) -> None:
        if index < len(self.names):
            self.choose(self.names[index])

    def show_choice(self, name: str | None) -> None:
        self.name = name if name in self.names else None
        self._list.show_value(self.name)
        for each, offered in zip(self.buttons, self.names, strict=False):
            each.setChecked(offered == self.name)
        # Together they are one stop for Tab, like radio buttons.
        stop = self.names.index(self.name) if self.name else 0
        for index, each in enumerate(self.buttons):
            policy = Qt.FocusPolicy.StrongFocus if index == stop else Qt.FocusPolicy.ClickFocus
            each.setFocusPolicy(policy)
        if stop < _BUTTONS and any(each.hasFocus() for each in self.buttons):
            self.buttons[stop].setFocus()

    def _button(self, index: int) -> QPushButton:
        result = button("", lambda: self.choose_number(index))
        result.setCheckable(True)
        result.setProperty("tight", True)
        result.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return result
