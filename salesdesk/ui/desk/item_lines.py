"""The lines of an inquiry: product and quantity. Filling the last line opens another."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from salesdesk.model.checks import fold
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.widgets import clear, column, row

# What fits on the one page of a quote document.
MOST_LINES = 12


class ItemLines(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[tuple[QLineEdit, OptionalNumber]] = []
        self._names = QStringListModel(self)
        self._layout = column(spacing=4)
        self.setLayout(self._layout)
        self.reset()

    def set_products(self, names: list[str]) -> None:
        if names != self._names.stringList():
            self._names.setStringList(names)

    def reset(self) -> None:
        for product, quantity in self.lines[:1]:
            product.clear()
            quantity.clear()
        for _ in self.lines[1:]:
            if (item := self._layout.takeAt(1)) and (line := item.layout()):
                clear(line)
        del self.lines[1:]
        if not self.lines:
            self._add_line()

    def items(self) -> list[tuple[str, float]]:
        """A few letters stand for the one product that has them. No quantity means one."""
        found = []
        for product, quantity in self.lines:
            if product.text().strip():
                count = quantity.value()
                found.append((self._completed(product.text()), 1.0 if count is None else count))
        return found

    def _completed(self, typed: str) -> str:
        names = self._names.stringList()
        starting = [name for name in names if fold(name).startswith(fold(typed))]
        matches = starting or [name for name in names if fold(typed) in fold(name)]
        return matches[0] if len(matches) == 1 else typed.strip()

    def _add_line(self) -> None:
        hint = tr("Another product") if self.lines else tr("Product")
        product = QLineEdit(placeholderText=hint, maxLength=200)
        product.setAccessibleName(hint)
        completer = QCompleter(self._names, product)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        product.setCompleter(completer)
        quantity = OptionalNumber(tr("Quantity"))
        quantity.setPlaceholderText(tr("Quantity"))
        quantity.setFixedWidth(6 * self.fontMetrics().height())
        self._layout.addLayout(row((product, 1), quantity, spacing=4))
        if self.lines:
            self.setTabOrder(self.lines[-1][1], product)
            self.setTabOrder(product, quantity)
        self.lines.append((product, quantity))
        product.textEdited.connect(self._line_edited)
        quantity.textEdited.connect(self._line_edited)
        completer.activated.connect(self._line_edited)
        product.editingFinished.connect(
            lambda: (
                product.setText(self._completed(product.text())) if product.text().strip() else None
            )
        )

    def _line_edited(self) -> None:
        if self.lines[-1][0].text() and len(self.lines) < MOST_LINES:
            self._add_line()
        self.edited.emit()
