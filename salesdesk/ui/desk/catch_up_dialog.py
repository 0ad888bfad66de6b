"""Bringing a book that nobody has kept up back in line with the shop, in one action."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from salesdesk.desk import finishing
from salesdesk.floor.shop_floor import StepEnd
from salesdesk.quoting.overdue_steps import steps_due_to_end
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import style_table
from salesdesk.ui.common.widgets import action, button, label, row
from salesdesk.ui.desk.catch_up_table import ENDED, ORDER, STEP, CatchUpModel, EndedDelegate
from salesdesk.ui.desk.deliberate_dialog import DeliberateDialog

# The list is worked out in Python, which would hold up the first painting of the dialog.
_AFTER_PAINTING_MILLISECONDS = 80


class CatchUpDialog(DeliberateDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, tr("Catch up"), tr("Record"))
        self.model, self.table = CatchUpModel(session, self), QTableView()
        self.meaning = label(tr("Working out what should have ended…"), wrap=True)
        self._unreadable: InputError | None = None
        self._lay_out()
        self.model.dataChanged.connect(self._show_count)
        # Nothing is confirmed before its list is on show.
        self.submit_button.setEnabled(False)
        situation = session.situation()
        Runner(self, _AFTER_PAINTING_MILLISECONDS).start(
            lambda _: steps_due_to_end(situation.scenario, situation.book, situation.now),
            self._show,
            lambda error: self.problem.say(str(error), alarm=True),
        )

    def submit(self) -> None:
        # A time that is still being typed is taken when its field loses the focus.
        self.table.setFocus()
        unreadable, self._unreadable = self._unreadable, None
        if unreadable:
            raise unreadable
        ends = self.model.ticked
        for end in ends:
            if end.at > self.session.now():
                message = tr(
                    "Order {order}: that end is in the future. Untick a step that is not done."
                )
                raise InputError(message.format(order=end.order.reference))
        self.act(lambda edit: finishing.catch_up(edit, ends))

    def _time_refused(self, error: InputError | None) -> None:
        """It holds back the next confirmation, which may be the click that ended the typing."""
        self._unreadable = error
        self.problem.say(str(error) if error else None, alarm=True)

    def _lay_out(self) -> None:
        table, line = self.table, self.fontMetrics().height()
        style_table(table, tr("Steps that should have ended"))
        table.setModel(self.model)
        delegate = EndedDelegate(self.session, self.model)
        delegate.refused.connect(self._time_refused)
        self.model.dataChanged.connect(lambda: self._time_refused(None))
        table.setItemDelegateForColumn(ENDED, delegate)
        table.horizontalHeader().setSectionResizeMode(ORDER, QHeaderView.ResizeMode.Stretch)
        table.setColumnWidth(STEP, 17 * line)
        table.setColumnWidth(ENDED, 13 * line)
        table.clicked.connect(lambda index: index.column() == ENDED and table.edit(index))
        for text, call, keys in (
            (tr("Tick or untick"), self._toggle, ["Space"]),
            (tr("Change the time"), self._edit_time, ["F2", "Return", "Enter"]),
        ):
            action(table, text, call, *keys).setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        ticks = row(
            button(tr("Tick &all"), lambda: self.model.tick_all(True), "link"),
            button(tr("Tick &none"), lambda: self.model.tick_all(False), "link"),
            None,
            label(tr("Space ticks. Enter changes a time. Ctrl+Enter records."), "small"),
        )
        self.lay_out(self.meaning, (table, 1), ticks)
        self.resize(800, 500)

    def _show(self, ends: list[StepEnd]) -> None:
        self.model.show_ends(ends)
        self.meaning.setText(
            tr(
                "These steps would have ended by now, had each taken its usual time. Untick those "
                "that have not, and correct any time that you know."
            )
            if ends
            else tr("No step should have ended by now. The book is up to date.")
        )
        self.table.selectRow(0)
        self.table.setFocus()
        self.submit_button.setEnabled(True)
        self._show_count()

    def _show_count(self) -> None:
        count = len(self.model.ticked)
        record = trn("Record {n} step", "Record {n} steps", count)
        self.submit_button.setText(record if count else tr("All still under way"))

    def _toggle(self) -> None:
        if self.table.currentIndex().isValid():
            self.model.toggle(self.table.currentIndex().row())

    def _edit_time(self) -> None:
        if self.table.currentIndex().isValid():
            index = self.table.currentIndex().siblingAtColumn(ENDED)
            self.table.setCurrentIndex(index)
            self.table.edit(index)
