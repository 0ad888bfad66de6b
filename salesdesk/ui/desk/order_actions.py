"""What a rep can do to the book."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from salesdesk.desk import breakdowns, corrections, finishing
from salesdesk.desk.edit import Edit
from salesdesk.model.orders import Order
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.formats import working_days
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import action, no_mnemonic
from salesdesk.ui.desk.change_dialog import ChangeDialog
from salesdesk.ui.desk.order_dialogs import AddOrderDialog, MomentDialog, PauseDialog
from salesdesk.ui.desk.risk_dialog import RiskDialog
from salesdesk.ui.quoting.timeline import Timeline
from salesdesk.ui.quoting.wording import order_name


class OrderActions(QObject):
    """Those for one order apply to the row chosen in the timeline, or else to the running one."""

    def __init__(self, page: QWidget, session: Session, timeline: Timeline) -> None:
        super().__init__(page)
        self._page, self._session, self._timeline = page, session, timeline
        self.finish = action(page, tr("Finish the running order"), self._finish, "F8")
        self.finish_earlier = action(page, tr("Record a finish…"), self._finish_chosen, "Shift+F8")
        self.change = action(page, tr("Change date or size…"), self._change, "F2")
        self.mark_running = action(page, tr("Mark as the running order…"), self._mark_running)
        self.cancel = action(page, tr("Cancel the order…"), self._cancel)
        self.add = action(
            page,
            tr("Add an order promised elsewhere…"),
            self._opener(AddOrderDialog),
            "Ctrl+Shift+N",
        )
        self.risks = action(page, tr("Orders at risk…"), self._opener(RiskDialog), "Ctrl+R")
        self.pause = action(page, tr("Pause for a breakdown…"), self._opener(PauseDialog))
        self.resume = action(page, tr("Resume work"), lambda: self._do(breakdowns.resume))
        self.menu = QMenu(tr("&Orders"), page)
        self.menu.addAction(self.finish)
        self._subject = self.menu.addSection("")
        self.menu.addActions([self.finish_earlier, self.change, self.mark_running, self.cancel])
        self.menu.addSeparator()
        self.menu.addActions([self.add, self.risks, self.pause, self.resume])
        timeline.menu_wanted.connect(self.menu.popup)
        timeline.selection_changed.connect(self.update)

    def update(self) -> None:
        session, chosen = self._session, self._chosen()
        usable = not session.offline and self._page.isVisible()
        self._subject.setText(no_mnemonic(order_name(chosen)[:40]) if chosen else "")
        self.finish.setEnabled(usable and bool(session.state.book.running))
        for each in (self.finish_earlier, self.change, self.mark_running, self.cancel):
            each.setEnabled(usable and chosen is not None)
        for each in (self.add, self.pause):
            each.setEnabled(usable)
        self.resume.setEnabled(usable and session.state.book.pause_at(session.now()) is not None)

    def ask_finish(self, order: Order) -> None:
        scenario, suggested = self._session.scenario, self._session.now()
        if order.started_at:
            usual = scenario.time.after(
                order.started_at, order.inquiry.size * scenario.processing.mean
            )
            suggested = min(suggested, usual)
        question = tr("When was {order} finished?", order=order_name(order))
        self._ask(question, suggested, lambda edit, at: finishing.finish(edit, order.reference, at))

    def _chosen(self) -> Order | None:
        order = self._timeline.selected or next(iter(self._session.state.book.running), None)
        return order if order and order.status == "open" else None

    def _opener(self, dialog: Callable[[QWidget, Session], QDialog]) -> Callable[[], None]:
        return lambda: dialog(self._page, self._session).open()

    def _do(self, change: Callable[[Edit], object]) -> None:
        self._session.act(change, lambda _: self._session.announce_last_action())

    def _ask(
        self, question: str, suggested: datetime, record: Callable[[Edit, datetime], object]
    ) -> None:
        MomentDialog(self._page, self._session, question, suggested, record).open()

    def _finish(self) -> None:
        for running in self._session.state.book.running[:1]:
            self._session.act(
                partial(finishing.finish, reference=running.reference), self._finished
            )

    def _finished(self, order: Order) -> None:
        late = tr("{days} late", days=working_days(order.days_late)) if order.days_late else ""
        name = order_name(order)
        self._session.said.emit(
            tr("Finished {order}, {how}.", order=name, how=late or tr("on time"))
        )

    def _finish_chosen(self) -> None:
        if order := self._chosen():
            self.ask_finish(order)

    def _change(self) -> None:
        if order := self._chosen():
            ChangeDialog(self._page, self._session, order).open()

    def _mark_running(self) -> None:
        if order := self._chosen():
            self._ask(
                tr("Since when has {order} been running?", order=order_name(order)),
                min(order.started_at or self._session.now(), self._session.now()),
                lambda edit, since: finishing.set_running(edit, order.reference, since),
            )

    def _cancel(self) -> None:
        if order := self._chosen():
            question = tr("Cancel order {order}? You can undo this.", order=order_name(order))
            if confirm(self._page, question, tr("Cancel the order"), tr("Keep it")):
                self._do(partial(corrections.cancel, reference=order.reference))
