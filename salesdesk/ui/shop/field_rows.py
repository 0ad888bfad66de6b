"""A list of records as rows of fields under shared headings. The wizard uses it too."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import column, icon_button, label, row


class FieldRow:
    """The fields of one record, from left to right. It may have fewer than there are columns."""

    def __init__(self, *fields: QWidget) -> None:
        self.fields = fields
        self.buttons: list[QPushButton] = []


R = TypeVar("R", bound=FieldRow)


class FieldRows(QWidget, Generic[R]):
    edited = Signal()

    def __init__(
        self,
        headings: Sequence[str],
        *add_buttons: QPushButton,
        movable: bool = False,
        fewest: int = 1,
        remove: Callable[[R], object] | None = None,
        removable: bool = True,
    ) -> None:
        """`remove` is called in place of taking a row out."""
        super().__init__()
        self.rows: list[R] = []
        self._headings, self._add_buttons = headings, add_buttons
        self._movable, self._fewest, self._remove = movable, fewest, remove or self._take_out
        self._removable, self._grid = removable, QGridLayout()
        self._grid.setSpacing(6)
        self._grid.setColumnStretch(0, 1)
        self._labels = [label(heading, "small") for heading in headings]
        for index, heading in enumerate(self._labels):
            self._grid.addWidget(heading, 0, index, Qt.AlignmentFlag.AlignBottom)
        self._layout = column(self._grid, row(*add_buttons, None))
        self.setLayout(self._layout)
        self._arrange()

    def show_rows(self, rows: Iterable[R]) -> None:
        for old in self.rows:
            self._discard(old)
        self.rows = [self._adopted(each) for each in rows]
        self._arrange()

    def add(self, new: R, index: int | None = None) -> None:
        self.rows.insert(len(self.rows) if index is None else index, self._adopted(new))
        self._arrange()
        self.focus_on(new)
        self.edited.emit()

    def focus_on(self, chosen: R) -> None:
        first = chosen.fields[0]
        first.setFocus()
        if isinstance(first, QLineEdit):
            first.selectAll()

    def _adopted(self, new: R) -> R:
        for field, heading in zip(new.fields, self._headings, strict=False):
            field.setAccessibleName(field.accessibleName() or " ".join(heading.split()))
            if isinstance(field, QDoubleSpinBox):
                field.valueChanged.connect(self.edited)
            elif isinstance(field, QComboBox):
                field.activated.connect(self.edited)
            elif isinstance(field, QLineEdit):
                field.editingFinished.connect(self.edited)
        if self._movable:
            new.buttons += [
                icon_button("up", tr("Move up"), partial(self._move, new, -1)),
                icon_button("down", tr("Move down"), partial(self._move, new, 1)),
            ]
        if self._removable:
            new.buttons.append(icon_button("close", tr("Remove"), partial(self._remove, new)))
        return new

    def _move(self, moved: R, places: int) -> None:
        index = self.rows.index(moved)
        self.rows.insert(index + places, self.rows.pop(index))
        self._arrange()
        self.edited.emit()

    def _take_out(self, old: R) -> None:
        # Or the focus would pass to a field, where Undo takes back its typing.
        for each in self._add_buttons[:1]:
            each.setFocus()
        self.rows.remove(old)
        self._discard(old)
        self._arrange()
        self.edited.emit()

    def _discard(self, old: R) -> None:
        for widget in (*old.fields, *old.buttons):
            # Losing the focus would count as an edit.
            widget.blockSignals(True)
            self._grid.removeWidget(widget)
            widget.hide()
            widget.deleteLater()

    def _arrange(self) -> None:
        for heading in self._labels:
            heading.setVisible(bool(self.rows))
        chain: list[QWidget] = []
        for line, each in enumerate(self.rows, 1):
            for index, widget in (
                *enumerate(each.fields),
                *enumerate(each.buttons, len(self._labels)),
            ):
                self._grid.removeWidget(widget)
                self._grid.addWidget(widget, line, index)
                widget.show()
                chain += [widget] * (widget.focusPolicy() != Qt.FocusPolicy.NoFocus)
            if self._removable:
                each.buttons[-1].setEnabled(len(self.rows) > self._fewest)
            if self._movable:
                each.buttons[0].setEnabled(line > 1)
                each.buttons[1].setEnabled(line < len(self.rows))
        # Qt puts new widgets last in the window's tab order.
        for first, second in pairwise([*self._add_buttons[:1], *chain, *self._add_buttons]):
            QWidget.setTabOrder(first, second)


def typed_name(field: QLineEdit) -> str:
    return " ".join(field.text().split())
