"""Choosing the class of customer: a button each, or a list where there are many."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.icons import key_icon
from salesdesk.ui.common.widgets import button, no_mnemonic, tooltip

_BUTTONS = 6
_MOST_COLUMNS = 3
_SPACING = 4
# A button's border, padding and key.
_BUTTON_CHROME = 32


class ClassPicker(QWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.name: str | None = None
        self.names: list[str] = []
        # All are made at once and hidden as needed, which keeps their place in the tab order.
        self.buttons = [self._button(index) for index in range(_BUTTONS)]
        self._list: Choice[str | None] = Choice()
        self._list.setAccessibleName(tr("Class of customer"))
        self._list.activated.connect(lambda: self.choose(self._list.value))
        for index in range(9):
            shortcut = QShortcut(self)
            shortcut.setKeys([QKeySequence(f"{index + 1}"), QKeySequence(f"Alt+{index + 1}")])
            shortcut.activated.connect(partial(self.choose_number, index))
        self._columns = 0
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(_SPACING)
        self._arrange()

    def set_classes(self, names: list[str], colours: list[str]) -> None:
        self.names = names
        for index, each in enumerate(self.buttons):
            each.setHidden(len(names) > _BUTTONS or index >= len(names))
        for number, (each, name) in enumerate(zip(self.buttons, names, strict=False), 1):
            each.setIcon(key_icon(str(number), colours[number - 1]))
            each.setAccessibleName(name)
            each.setToolTip(tooltip(name, tr("Press {n}, or Alt+{n} while typing", n=number)))
        numbered = [(name, f"{number}. {name}") for number, name in enumerate(names, 1)]
        self._list.set_options([(None, tr("Class of customer…")), *numbered])
        self._list.other_names = {name: [name] for name in names}
        self._list.setHidden(len(names) <= _BUTTONS)
        self._arrange()
        self.show_choice(self.name)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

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

    def _arrange(self) -> None:
        """As many to a row as leaves every name whole."""
        metrics = self.fontMetrics()
        captions = self.names[:_BUTTONS]
        widest = max(map(metrics.horizontalAdvance, captions), default=0) + _BUTTON_CHROME
        fitting = (self.width() + _SPACING) // (widest + _SPACING)
        columns = max(min(fitting, len(captions), _MOST_COLUMNS), 1)
        room = max(self.width() - _BUTTON_CHROME, 0)
        for each, caption in zip(self.buttons, captions, strict=False):
            each.setText(
                no_mnemonic(metrics.elidedText(caption, Qt.TextElideMode.ElideRight, room))
            )
        if columns != self._columns:
            self._columns = columns
            for widget in (*self.buttons, self._list):
                self._grid.removeWidget(widget)
            for index, each in enumerate(self.buttons):
                self._grid.addWidget(each, *divmod(index, columns))
            self._grid.addWidget(self._list, _BUTTONS, 0, 1, columns)
            for index in range(_MOST_COLUMNS):
                self._grid.setColumnStretch(index, int(index < columns))

    def _button(self, index: int) -> QPushButton:
        result = button("", lambda: self.choose_number(index))
        result.setCheckable(True)
        result.setProperty("tight", True)
        result.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return result
