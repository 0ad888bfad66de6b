"""One centre's work list at a time, where its steps are started and finished."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from salesdesk.desk import finishing
from salesdesk.desk.edit import Edit
from salesdesk.quoting.work_list import Task, WorkLists
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, button, column, no_mnemonic, row
from salesdesk.ui.orders import documents, wording
from salesdesk.ui.orders.columns import task_columns
from salesdesk.ui.orders.rows_table import RowsTable
from salesdesk.ui.orders.step_dialogs import PiecesDialog
from salesdesk.ui.quoting.wording import order_name


class WorkList(QWidget):
    """Enter finishes nothing, and a finished step leaves no row chosen for a second click."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._lists: WorkLists = []
        self._storing = False
        self.centre: Choice[str] = Choice()
        self.centre.setAccessibleName(tr("Work centre"))
        self.centre.setMinimumContentsLength(16)
        self.summary, self.hint = ShortLabel(role="muted"), ShortLabel(role="muted")
        self.table: RowsTable[Task] = RowsTable(
            tr("Work list"), lambda task: (task.order.reference, task.operation.id)
        )
        self.start_button = button(tr("Start"), self._start)
        self.count_button = button(tr("Count…"), self._count)
        self.finish_button = button(tr("Finish step"), self._finish, "primary")
        self.machines = QMenu(self)
        pdf = button(tr("Save as PDF…"), lambda: documents.save_work_lists(session, self, "pdf"))
        csv = button(tr("Save as CSV…"), lambda: documents.save_work_lists(session, self, "csv"))
        head = row(self.centre, (self.summary, 1), pdf, csv)
        foot = row((self.hint, 1), self.start_button, self.count_button, self.finish_button)
        self.shifts = Notice()
        self.setLayout(column(head, self.shifts, (self.table, 1), foot))
        self.setFocusProxy(self.table)
        self.centre.activated.connect(self._show_centre)
        self.table.choice_changed.connect(self._update_buttons)
        session.connection_changed.connect(self._update_buttons)
        self._update_buttons()

    def show_lists(self, lists: WorkLists) -> None:
        names = [centre.name for centre, _ in lists]
        if names != [centre.name for centre, _ in self._lists]:
            self.centre.set_options([(name, name) for name in names])
        self.centre.setVisible(len(names) > 1)
        self._lists = lists
        self._show_centre()

    def _show_centre(self) -> None:
        centre, tasks = self._lists[self.centre.currentIndex()]
        self.summary.setText(wording.work_summary(centre, tasks))
        session = self._session
        today = session.scenario.time.local(session.now()).date()
        self.shifts.say("\n".join(wording.extra_shifts(centre, session.formats, today)))
        self.table.show_rows(task_columns(self._session.formats), tasks)

    def _update_buttons(self) -> None:
        task = self.table.chosen
        usable = not self._storing and not self._session.offline
        # A button that is disabled while it has the focus would pass it to the other one.
        if self.start_button.hasFocus() or self.finish_button.hasFocus():
            self.table.setFocus()
        self.start_button.setEnabled(bool(usable and task and task.can_start))
        self.finish_button.setEnabled(bool(usable and task and task.state != "coming"))
        self.count_button.setEnabled(self.finish_button.isEnabled())
        self.hint.setText(wording.task_summary(task) if task else wording.top_down())

    def _finish(self) -> None:
        if task := self.table.chosen:
            self._act(
                partial(
                    finishing.finish_step, reference=task.order.reference, step=task.operation.id
                )
            )

    def _count(self) -> None:
        if task := self.table.chosen:
            PiecesDialog(self, self._session, task.order, task.operation.id).open()

    def _start(self) -> None:
        """Where it would take another order's machine, the rep says which."""
        if (task := self.table.chosen) is None:
            return
        centre, tasks = self._lists[self.centre.currentIndex()]
        running = {each.machine: each.order for each in tasks if each.state == "running"}
        if len(running) < centre.machines:
            self._start_on(task, None)
            return
        self.machines.clear()
        for machine, order in running.items():
            caption = tr(
                "On machine {n}, and put {order} back in the queue",
                n=machine,
                order=order_name(order)[:40],
            )
            self.machines.addAction(no_mnemonic(caption), partial(self._start_on, task, machine))
        self.machines.popup(self.start_button.mapToGlobal(self.start_button.rect().bottomLeft()))

    def _start_on(self, task: Task, machine: int | None) -> None:
        order, step = task.order, task.operation.id
        self._act(lambda edit: finishing.set_running(edit, order.reference, None, machine, step))

    def _act(self, change: Callable[[Edit], object]) -> None:
        def stored(_: object) -> None:
            self._storing = False
            self.table.clearSelection()
            self._update_buttons()
            self._session.announce_last_action()

        def refused(error: SalesdeskError) -> None:
            self._storing = False
            self._update_buttons()
            self._session.show_failure(error)

        self._storing = True
        self._update_buttons()
        self._session.act(change, stored, refused)
