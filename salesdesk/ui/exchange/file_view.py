"""The file's own table. A click on a heading, or Space in a column, says what the column holds."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent
from PySide6.QtWidgets import QMenu

from salesdesk.exchange import (
    FIELDS,
    Answer,
    FileTable,
    Layout,
    ignore,
    read_as,
    step_answers,
    tidy,
)
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import shortened
from salesdesk.ui.common.widgets import no_mnemonic
from salesdesk.ui.exchange.rows_view import RowsView

# The others are under “More”.
_COMMON = {
    *(
        "reference",
        "customer",
        "due",
        "hours",
        "product",
        "quantity",
        "price",
        "unit_price",
        "amount",
    ),
    *("status", "shipped", "centre", "step_number", "step", "wait", "outcome", "lead_time", "date"),
    *("job", "activity", "start", "end"),
}


class FileView(RowsView):
    answered = Signal(Answer)

    def __init__(self, name: str, scenario: Scenario) -> None:
        super().__init__(name)
        self._scenario, self._columns = scenario, list[int | None]()
        self._file: tuple[FileTable, Layout] | None = None
        self.setSelectionBehavior(self.SelectionBehavior.SelectItems)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.setCursor(Qt.CursorShape.PointingHandCursor)
        header.sectionClicked.connect(self._offer)

    def show_file(
        self,
        table: FileTable,
        layout: Layout,
        rows: Sequence[int],
        said: dict[int, str] | None = None,
    ) -> None:
        """`rows` count from 1. Beside what is `said` of them, the used columns come first."""
        self._file, every = (table, layout), range(len(table.headings))
        ordered = (
            list(every) if said is None else sorted(every, key=lambda at: at not in layout.used)
        )
        self._columns = [None, *ordered] if said is None else [None, None, *ordered]
        meanings = {at: FIELDS[layout.file_type][name].label for name, at in layout.columns.items()}
        meanings |= {
            at: tr("Time at {step}", step=name) for at, name in layout.step_columns.items()
        }
        headings = [
            f"{shortened(table.column_name(at))}\n{meanings.get(at, '—')} ▾" for at in ordered
        ]

        def texts(place: int) -> list[str]:
            number = rows[place]
            cells = table.rows[number - 1]
            own = [
                str(number),
                *(tidy(cells[at])[:300] if at < len(cells) else "" for at in ordered),
            ]
            return own if said is None else [said.get(number, ""), *own]

        first = [tr("Row")] if said is None else [tr("Understood as"), tr("Row")]
        scrolled_to = self.horizontalScrollBar().value()
        self.show_rows([*first, *headings], len(rows), texts, (len(first) - 1,))
        self.rows.faint = {
            place for place, at in enumerate(self._columns) if at not in (*layout.used, None)
        }
        self.horizontalScrollBar().setValue(scrolled_to)

    def menu_for(self, column: int) -> QMenu:
        assert self._file
        (table, layout), menu = self._file, QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        is_unused = column not in {*layout.columns.values(), *layout.step_columns}
        self._add(menu, ignore(table, column)._replace(label=tr("Not used")), is_unused)
        more = QMenu(tr("More"), menu)
        for name, field in FIELDS[layout.file_type].items():
            is_read = layout.columns.get(name) == column
            own = menu if name in _COMMON or is_read else more
            self._add(own, read_as(table, column, name, field.label), is_read)
        if layout.file_type == "orders":
            steps = QMenu(tr("One step's time"), menu)
            for answer in step_answers(table, column, self._scenario):
                self._add(
                    steps, answer, answer.value.endswith(f"={layout.step_columns.get(column)}")
                )
            menu.addMenu(steps)
        menu.addMenu(more)
        return menu

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._offer(self.currentIndex().column())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._offer(self.columnAt(event.x()))

    def _add(self, menu: QMenu, answer: Answer, is_chosen: bool) -> None:
        action = menu.addAction(no_mnemonic(answer.label))
        action.setCheckable(True)
        action.setChecked(is_chosen)
        action.triggered.connect(lambda: self.answered.emit(answer))

    def _offer(self, place: int) -> None:
        if place >= 0 and (column := self._columns[place]) is not None:
            below = QPoint(max(self.columnViewportPosition(place), 0), 0)
            self.menu_for(column).popup(self.viewport().mapToGlobal(below))
