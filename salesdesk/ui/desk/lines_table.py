"""The table of an RFQ's lines."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView, QWidget

from salesdesk.desk import shop
from salesdesk.model.checks import MOST_LINES, check_count
from salesdesk.model.lines import LineWork, RfqLine, as_product, line_work
from salesdesk.model.rfq import WITH_BREAKS, LineWithBreaks
from salesdesk.model.routes import ProductStep, tidy
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import style_table
from salesdesk.ui.common.widgets import ShortLabel, action, button, button_for, column, row
from salesdesk.ui.desk.known_part import KnownPart
from salesdesk.ui.desk.lines_model import COLUMNS, LinesDelegate, LinesModel
from salesdesk.ui.desk.pasted_lines import read_pasted
from salesdesk.ui.desk.typed_lines import TypedLine, as_typed
from salesdesk.ui.shop.steps_editor import StepsDialog

_HINTS = {
    "part": tr("Any text. A listed product fills in the rest. Ctrl+V pastes from a spreadsheet."),
    "quantity": tr("10/50/100 gives a price and a lead time for each."),
    "unit_price": tr("One for each quantity, as in 164/118/109. Grey figures are suggested."),
    "unit_margin": tr("The price less material and the like. Grey figures are assumed."),
    "route": tr("One of the shop's routes. Steps… gives the line its own, as for an assembly."),
    "setup_hours": tr("Hours for all its set-ups, or a time such as 90 min."),
    "hours_each": tr("Hours a piece, over all its steps, or a time such as 12 min."),
    "lots": tr("Each lot has its own set-ups, and can run on another machine."),
    "deliveries": tr("“20 by 3 Feb; 40 by 7 Apr”, or “10 every 2 weeks from 3 Feb”."),
}
_OWN_KEYS = Qt.Key.Key_Escape, Qt.Key.Key_F2
_IDLE_MILLISECONDS = 300
_STRETCHED = ("part", "deliveries")
# In lines of text.
_WIDTHS = {
    "route": 6.6,
    "lots": 2.6,
    "setup_hours": 3.6,
    "hours_each": 3.6,
}


class LinesTable(QWidget):
    edited = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._class_name = session, ""
        self.model, self.table = LinesModel(self), QTableView()
        self.known = KnownPart(session)
        self.hint = ShortLabel(role="small")
        self.steps_action = action(self, tr("Steps…"), self.edit_steps, "F4")
        self.keep_button = button(tr("Keep as product"), self.keep_as_product, "link")
        self._lay_out()
        # The first reading of headings loads their word lists, which would stall the first paste.
        Runner(self, _IDLE_MILLISECONDS).start(
            lambda _: read_pasted("Part no.\n-", ()), lambda _: None, lambda _: None
        )
        self.model.edited.connect(self.edited)
        self.known.taken.connect(self.take_as_before)
        self.edited.connect(self._show_hint)
        self.table.selectionModel().currentChanged.connect(self._show_hint)

    def show_lines(self, lines: Sequence[TypedLine], at: int = 0, key: str = "part") -> None:
        self.model.show_lines(lines)
        self.table.setColumnHidden(COLUMNS.index("route"), not self._session.scenario.routes)
        self.table.setCurrentIndex(self.model.index(at, COLUMNS.index(key)))
        self._fit_columns()

    def reset(self) -> None:
        self.show_lines([])
        self.model.earlier.clear()
        self.known.look_up("")

    def commit_typing(self) -> None:
        """A cell is taken when its field loses the focus, which a shortcut does not cause."""
        if self.table.state() == QTableView.State.EditingState:
            self.table.setFocus()

    def lines(self, class_name: str) -> tuple[LineWithBreaks, ...]:
        """Raises `InputError` for the first line that makes no sense."""
        self._class_name = class_name
        made: dict[int, list[LineWork]] = {}
        lines, problems = [], []
        check_count("lines", sum(map(bool, self.model.lines)), MOST_LINES)
        for index in self._rows:
            try:
                lines.append(self._read(index))
                made[index] = self._works(lines[-1])
            except InputError as error:
                problems.append(tr("Line {n}, {error}", n=index + 1, error=in_plain_words(error)))
        self.model.show_filled_in(made)
        self._fit_columns()
        if problems:
            raise InputError(problems[0])
        return tuple(lines)

    def set_lots(self, line: int, lots: int) -> None:
        self.model.setData(self.model.index(self._rows[line], COLUMNS.index("lots")), lots)

    def set_prices(self, by_line: dict[int, list[RfqLine]]) -> None:
        self.model.remember()
        for line, breaks in by_line.items():
            typed = self.model.lines[self._rows[line]]
            cells, typed.margins_follow = typed.cells, True
            cells["unit_price"] = as_typed(each.unit_price for each in breaks)
            cells["unit_margin"] = as_typed(round(each.unit_margin or 0.0, 2) for each in breaks)
        self._replace_lines(self.model.lines[:-1], self.table.currentIndex().row())

    def take_as_before(self, before: LineWithBreaks) -> None:
        """Its work and prices. Prices for other quantities than those typed would mislead."""
        self.commit_typing()
        self.model.remember()
        line, known = self.model.lines[index := self._chosen_row()], TypedLine.of(before)
        del known.cells["deliveries"]
        if line.cells.get("quantity", "").strip() not in ("", known.cells["quantity"]):
            for key in WITH_BREAKS:
                del known.cells[key]
        line.cells, line.steps, line.margins_follow = line.cells | known.cells, known.steps, True
        self._replace_lines(self.model.lines[:-1], index)

    def paste(self) -> None:
        """Into the rows from the chosen one on. Cells that it does not cover stay."""
        at, lines = self.table.currentIndex(), self.model.lines[:-1]
        shown = range(max(at.column(), 0), len(COLUMNS))
        columns = [COLUMNS[index] for index in shown if not self.table.isColumnHidden(index)]
        try:
            pasted = read_pasted(QApplication.clipboard().text(), columns)
        except InputError as error:
            self._session.show_failure(error)
            return
        self.model.remember()
        for index, line in enumerate(pasted.lines, first := max(at.row(), 0)):
            if index < len(lines):
                lines[index].cells |= line.cells
            else:
                lines.append(line)
        self._replace_lines(lines, first)
        if pasted.unused:
            self.hint.setText(tr("Columns left out: {names}", names=", ".join(pasted.unused)))

    def remove(self) -> None:
        index, lines = self.table.currentIndex().row(), self.model.lines[:-1]
        self.model.remember()
        self._replace_lines(lines[:index] + lines[index + 1 :], index)

    def undo(self) -> None:
        if self.model.earlier:
            self._replace_lines(self.model.earlier.pop(), self.table.currentIndex().row())

    def edit_steps(self) -> None:
        self.commit_typing()
        scenario, index = self._session.scenario, self._chosen_row()
        line = self.model.lines[index]
        route = scenario.usual_route(self._class_name)
        usual = route.by_the_piece(1.0, 0.0) if route else (ProductStep(setup_hours=1),)
        steps = line.steps or tuple(s if s.wait else replace(s, setup_hours=1) for s in usual)
        with suppress(InputError):
            steps = self._works(self._read(index))[0].steps

        def use(chosen: tuple[ProductStep, ...]) -> None:
            self.model.remember()
            line.steps, line.cells["route"] = chosen, ""
            self.edited.emit()

        tidied = [
            replace(s, setup_hours=tidy(s.setup_hours), hours_each=tidy(s.hours_each))
            for s in steps
        ]
        title = tr("Steps of {part}", part=line.cells.get("part", "")[:60])
        if line:
            StepsDialog(self, scenario, tidied, use, title).open()

    def keep_as_product(self) -> None:
        self.commit_typing()
        session, scenario = self._session, self._session.scenario
        try:
            asked = self._works(self._read(self._chosen_row()))[0].asked
            product = as_product(scenario, scenario.class_or_stand_in(self._class_name), asked)
        except InputError as error:
            session.show_failure(InputError(in_plain_words(error)))
            return
        question = tr("The shop lists “{name}” already. Replace it?", name=product.name)
        if not scenario.find_product(product.name) or confirm(
            self, question, tr("Replace"), tr("Keep it")
        ):
            session.act(
                partial(shop.keep_product, product=product),
                lambda _: session.announce_last_action(),
            )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or self.table.state() == QTableView.State.EditingState:
            return False
        keys = {
            QKeySequence.StandardKey.Paste: self.paste,
            QKeySequence.StandardKey.Undo: self.undo,
            QKeySequence.StandardKey.Delete: self._clear_cell,
        }
        command = next((call for key, call in keys.items() if event.matches(key)), None)
        if event.type() == QEvent.Type.ShortcutOverride:
            # Or a digit would choose a class, Esc clear the inquiry and Undo change the book.
            modifiers = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
            is_typed = event.text() and not event.modifiers() & modifiers
            event.setAccepted(bool(is_typed or command or event.key() in _OWN_KEYS))
            return event.isAccepted()
        if event.type() == QEvent.Type.KeyPress and command:
            command()
            return True
        return False

    def _clear_cell(self) -> None:
        self.model.setData(self.table.currentIndex(), "")

    def _replace_lines(self, lines: Sequence[TypedLine], at: int) -> None:
        self.show_lines(lines, max(min(at, len(lines) - 1), 0))
        self.table.setFocus()
        self.edited.emit()

    def _chosen_row(self) -> int:
        """Tabbing through a line ends on the empty one below it."""
        index = self.table.currentIndex().row()
        return index if self.model.lines[index] else max(index - 1, 0)

    @property
    def _rows(self) -> list[int]:
        """Those that are filled."""
        return [index for index, typed in enumerate(self.model.lines) if typed]

    def _read(self, index: int) -> LineWithBreaks:
        return self.model.lines[index].read(self._session.scenario.time, self._session.now())

    def _works(self, line: LineWithBreaks) -> list[LineWork]:
        scenario = self._session.scenario
        own = scenario.class_or_stand_in(self._class_name)
        return [line_work(scenario, own, n) for n in line.priced_breaks(scenario, own)]

    def _show_hint(self) -> None:
        self.hint.setText(_HINTS.get(COLUMNS[self.table.currentIndex().column()], _HINTS["part"]))
        self.known.look_up(self.model.lines[self._chosen_row()].cells.get("part", ""))

    def _fit_columns(self) -> None:
        """Those that may hold several figures are as wide as these need."""
        metrics, header = self.fontMetrics(), self.table.horizontalHeader()
        for index, key in enumerate(COLUMNS):
            width = max(header.sectionSizeHint(index), _WIDTHS.get(key, 4.4) * metrics.height())
            for filled in self._rows[:30] if key in WITH_BREAKS else ():
                text = self.model.index(filled, index).data()
                width = max(width, min(metrics.horizontalAdvance(text) + 26, 11 * metrics.height()))
            if key not in _STRETCHED:
                header.resizeSection(index, round(width))

    def _lay_out(self) -> None:
        table, line = self.table, self.fontMetrics().height()
        style_table(table, tr("Lines"))
        table.setModel(self.model)
        table.setItemDelegate(delegate := LinesDelegate(self._session, table))
        delegate.cells_pasted.connect(self.paste)
        table.setShowGrid(True)
        table.setTabKeyNavigation(True)
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)
        trigger = QTableView.EditTrigger
        table.setEditTriggers(trigger.AllEditTriggers & ~trigger.CurrentChanged)
        table.verticalHeader().show()
        table.installEventFilter(self)
        header = table.horizontalHeader()
        header.setMinimumSectionSize(2 * line)
        for key in _STRETCHED:
            header.setSectionResizeMode(COLUMNS.index(key), QHeaderView.ResizeMode.Stretch)
        foot = row(
            (self.hint, 1),
            button_for(self.steps_action, role="link"),
            button(tr("Paste"), self.paste, "link"),
            self.keep_button,
            button(tr("Remove"), self.remove, "link"),
        )
        self.setLayout(column((table, 1), self.known, foot, spacing=4))
        self.setFocusProxy(table)
