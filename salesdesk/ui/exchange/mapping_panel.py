"""Where the user corrects which column is read as what."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from salesdesk.exchange.columns.layout import Layout
from salesdesk.exchange.columns.questions import Answer, read_as
from salesdesk.exchange.headings.fields import FIELDS
from salesdesk.exchange.tables.table import Table
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import button, clear, column, form, holder

_ROUTED = ("route", "centre", "step", "ready")


class MappingPanel(QWidget):
    answered = Signal(Answer)

    def __init__(self, routed: bool) -> None:
        super().__init__()
        self.choices: dict[str, Choice[int | None]] = {}
        self._common = _ROUTED if routed else ()
        self._shown: tuple[Table, str] | None = None
        self._form, self._holder = form(), column()
        self.more_button = button(tr("More fields"), self._show_all, "link")
        self.setLayout(column(self._holder, self.more_button))
        self.more_button.hide()

    def show_layout(self, table: Table, layout: Layout, after: QWidget) -> None:
        """`after` is the widget that comes before these in the tab order."""
        if self._shown != (table, layout.file_type):
            self._shown = table, layout.file_type
            self._build(table, layout, after)
        for name, choice in self.choices.items():
            choice.show_value(layout.columns.get(name))
            if name in layout.columns:
                self._form.setRowVisible(choice, True)

    def _build(self, table: Table, layout: Layout, after: QWidget) -> None:
        fields = FIELDS[layout.file_type]
        options: list[tuple[int | None, str]] = [(None, "—")]
        options += [(at, table.column_name(at)[:60]) for at in range(len(table.headings))]
        clear(self._holder)
        self.choices = {name: Choice(options) for name in fields}
        self._form = form(*((fields[name].label, each) for name, each in self.choices.items()))
        # A long caption goes above its field, and does not push every field out of the panel.
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._holder.addWidget(holder(self._form))
        for name, choice in self.choices.items():
            choice.setMinimumContentsLength(6)
            choice.view().setMinimumWidth(260)
            choice.activated.connect(lambda _, name=name: self._chosen(table, name))
            self._form.setRowVisible(choice, not fields[name].rare or name in self._common)
            QWidget.setTabOrder(after, choice)
            after = choice
        QWidget.setTabOrder(after, self.more_button)
        self.more_button.show()

    def _chosen(self, table: Table, name: str) -> None:
        at = self.choices[name].value
        self.answered.emit(
            Answer("column", f"{name}=") if at is None else read_as(table, at, name, "")
        )

    def _show_all(self) -> None:
        for choice in self.choices.values():
            self._form.setRowVisible(choice, True)
        self.more_button.hide()
