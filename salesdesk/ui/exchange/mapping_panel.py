"""Where the user corrects which column is read as what."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.exchange.columns.fields import FIELDS
from salesdesk.exchange.columns.mapping import Layout
from salesdesk.exchange.tables.table import Table
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import button, clear, column, form, holder


class MappingPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice[int | None]] = {}
        self._layout = Layout("orders", {})
        self._form = form()
        self._holder = column()
        self.more_button = button(tr("More fields"), self._show_all, "link")
        box = column(self._holder, self.more_button, None)
        box.setContentsMargins(0, 0, 8, 0)
        self.setLayout(box)
        self.more_button.hide()

    @property
    def mapping(self) -> Layout:
        chosen = {name: choice.value for name, choice in self.choices.items()}
        columns = {name: at for name, at in chosen.items() if at is not None}
        return Layout(self._layout.file_type, columns, self._layout.sheet)

    def show_mapping(self, table: Table, layout: Layout, after: QWidget) -> None:
        """`after` is the widget that comes before these in the tab order."""
        self._layout, fields = layout, FIELDS[layout.file_type]
        options: list[tuple[int | None, str]] = [(None, "—")]
        options += [(at, table.column_name(at)[:60]) for at in range(len(table.headings))]
        clear(self._holder)
        self.choices = {name: Choice(options) for name in fields}
        self._form = form(*((fields[name].label, each) for name, each in self.choices.items()))
        self._holder.addWidget(holder(self._form))
        for name, choice in self.choices.items():
            choice.setMinimumContentsLength(12)
            choice.view().setMinimumWidth(260)
            choice.show_value(layout.columns.get(name))
            choice.activated.connect(lambda _, name=name: self._chosen(name))
            self._form.setRowVisible(choice, name in layout.columns or not fields[name].rare)
            QWidget.setTabOrder(after, choice)
            after = choice
        QWidget.setTabOrder(after, self.more_button)
        self.more_button.setVisible(any(field.rare for field in fields.values()))

    def _chosen(self, name: str) -> None:
        """A column means one thing, so whichever field had it lets go."""
        for other, choice in self.choices.items():
            if other != name and choice.value == self.choices[name].value:
                choice.show_value(None)
        self.changed.emit()

    def _show_all(self) -> None:
        for choice in self.choices.values():
            self._form.setRowVisible(choice, True)
        self.more_button.hide()
