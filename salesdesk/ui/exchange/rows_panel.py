"""Where the user says which rows count."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from salesdesk.exchange import Answer, FileTable, Layout, RowChoice, address
from salesdesk.model.checks import fold
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import clear, column, form, label, no_mnemonic

_COUNT: list[tuple[RowChoice | None, str]] = [
    (None, tr("Ask")),
    ("include", tr("Import")),
    ("skip", tr("Leave out")),
]


class RowsPanel(QWidget):
    answered = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.hidden_rows, self.old_orders = Choice(_COUNT), Choice(_COUNT)
        self.column = Choice[int | None]([(None, "—")])
        self.column.setMinimumContentsLength(8)
        self.column.setAccessibleName(tr("Column to filter by"))
        self.boxes: dict[str, QCheckBox] = {}
        self._table: FileTable | None = None
        self._values: dict[int, list[str]] = {}
        self._only: dict[int, tuple[str, ...]] = {}
        self._list = column(spacing=4)
        self._form = form(
            (tr("Hidden or struck out"), self.hidden_rows),
            (tr("Three years overdue"), self.old_orders),
        )
        caption = label(tr("Keep only the rows with the ticked values in:"), wrap=True)
        self.setLayout(column(self._form, caption, self.column, self._list))
        self.column.activated.connect(self._list_values)
        for option, choice in (("hidden-rows", self.hidden_rows), ("old-orders", self.old_orders)):
            choice.activated.connect(
                lambda _, o=option, c=choice: self.answered.emit([Answer(o, c.value or "")])
            )

    def show_layout(self, table: FileTable, layout: Layout, values: dict[int, list[str]]) -> None:
        self.hidden_rows.show_value(layout.hidden_rows)
        self.old_orders.show_value(layout.old_orders)
        self._form.setRowVisible(self.hidden_rows, bool(table.hidden_rows))
        self._form.setRowVisible(self.old_orders, layout.file_type == "orders")
        self._only = layout.only
        if table is not self._table:
            # A remembered filter can be changed, however many values its column has today.
            self._table, self._values = (
                table,
                {at: list(kept) for at, kept in layout.only.items()} | values,
            )
            names = [(at, table.column_name(at)[:40]) for at in sorted(self._values)]
            self.column.set_options([(None, "—"), *names])
            self.column.show_value(next(iter(layout.only), None))
            self._list_values()

    def _list_values(self) -> None:
        clear(self._list)
        self.boxes = {}
        if (at := self.column.value) is None:
            return
        kept = self._only.get(at, ())
        for text in {fold(each): each for each in (*kept, *self._values[at])}.values():
            box = self.boxes[text] = QCheckBox(no_mnemonic(text[:36]))
            box.setChecked(not kept or fold(text) in map(fold, kept))
            box.clicked.connect(lambda _, box=box: self._ticked(at, box))
            self._list.addWidget(box)

    def _ticked(self, at: int, changed: QCheckBox) -> None:
        ticked = [text for text, box in self.boxes.items() if box.isChecked()]
        if not ticked or self._table is None:
            changed.setChecked(True)
            return
        values = ["", *ticked] if len(ticked) < len(self.boxes) else [""]
        self.answered.emit([Answer("only", f"{address(self._table, at)}={v}") for v in values])
