"""What a rep can do to the book."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from salesdesk.desk import corrections, finishing
from salesdesk.desk.overtime import overtime_ahead
from salesdesk.model.orders import Operation, Order
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.formats import working_days
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import action, button_for, no_mnemonic
from salesdesk.ui.desk.catch_up_dialog import CatchUpDialog
from salesdesk.ui.desk.change_dialog import ChangeDialog
from salesdesk.ui.desk.order_dialogs import AddOrderDialog, HoldDialog
from salesdesk.ui.desk.stops import StopActions
from salesdesk.ui.orders.new_dates_dialog import NewDatesDialog
from salesdesk.ui.orders.step_dialogs import FinishDialog, PiecesDialog, WhereaboutsDialog
from salesdesk.ui.quoting.book_view import BookView
from salesdesk.ui.quoting.order_wording import step_name, whereabouts
from salesdesk.ui.quoting.shift_wording import describe_shift
from salesdesk.ui.quoting.wording import order_name


class OrderActions(QObject):
    """Those for one order apply to the row chosen in the timeline or on the Orders page.

    In the timeline they otherwise apply to what a shop's one machine runs.
    """

    def __init__(self, page: QWidget, session: Session, view: BookView) -> None:
        super().__init__(page)
        self._page, self._session, self._timeline = page, session, view.timeline
        self._list_shown = False
        self._listed: Order | None = None
        self.stops = StopActions(page, session)
        self.finish = action(page, tr("Finish the step or order"), self._finish, "F8")
        self.finish.setAutoRepeat(False)
        self.finish_button = button_for(self.finish)
        self.count = action(
            page, tr("Count the pieces…"), self._for_chosen(PiecesDialog), "Ctrl+F8"
        )
        self.hold = action(page, tr("Put on hold…"), self._hold)
        self.cancel_delivery = action(
            page, tr("Cancel this delivery…"), lambda: self._cancel(False)
        )
        self._for_one = [
            action(page, tr("Record a finish…"), self._for_chosen(FinishDialog), "Shift+F8"),
            action(page, tr("Say where it is…"), self._for_chosen(WhereaboutsDialog), "Shift+F2"),
            action(
                page,
                tr("Change date, hours or steps…"),
                self._for_chosen(lambda *given: ChangeDialog(*given[:3])),
                "F2",
            ),
            self.count,
            self.hold,
            self.cancel_delivery,
            action(page, tr("Cancel the order…"), lambda: self._cancel(True)),
        ]
        self.catch_up = action(page, tr("Catch up…"), self._opener(CatchUpDialog), "Ctrl+Shift+C")
        self.add = action(
            page,
            tr("Add an order promised elsewhere…"),
            self._opener(AddOrderDialog),
            "Ctrl+Shift+N",
        )
        self.risks = action(page, tr("New dates…"), self._opener(NewDatesDialog), "Ctrl+R")
        self.add_stop = action(page, tr("Breakdown or planned stop…"), self.stops.change)
        self.menu = QMenu(tr("&Orders"), page)
        self.menu.addAction(self.finish)
        self._subject = self.menu.addSection("")
        self.menu.addActions(self._for_one)
        self.menu.addSeparator()
        self.menu.addActions([self.catch_up, self.add, self.risks, self.add_stop])
        self.menu.addMenu(self.stops.menu)
        self.menu.addSeparator()
        self.menu.addAction(view.switch)
        view.menu_wanted.connect(self.menu.popup)
        self._timeline.selection_changed.connect(self.update)
        session.list_shown.connect(self._follow_list)

    def update(self) -> None:
        session, chosen, finished = self._session, self._chosen(), self._to_finish()
        usable = not session.offline and (self._list_shown or self._page.isVisible())
        self._subject.setText(no_mnemonic(order_name(chosen)[:40]) if chosen else "")
        self.finish.setEnabled(usable and finished is not None)
        self.finish_button.setText(no_mnemonic(self._finish_caption(finished)))
        for each in self._for_one:
            each.setEnabled(usable and chosen is not None)
        self.hold.setText(tr("Lift the hold") if chosen and chosen.hold else tr("Put on hold…"))
        self.cancel_delivery.setVisible(bool(chosen and chosen.delivery))
        for each in (self.catch_up, self.add, self.add_stop):
            each.setEnabled(usable)
        self.stops.menu.setEnabled(usable and bool(self.stops.stops))

    def _follow_list(self, shown: bool, chosen: Order | None) -> None:
        self._list_shown, self._listed = shown, chosen
        self.update()

    def _chosen(self) -> Order | None:
        order = (
            self._listed
            if self._list_shown
            else self._timeline.selected or self._on_the_only_machine()
        )
        return order if order and order.status == "open" else None

    def _on_the_only_machine(self) -> Order | None:
        if self._session.scenario.work_centres:
            return None
        return next((row.order for row in self._timeline.rows if row.order.running), None)

    def _to_finish(self) -> Order | None:
        """As the timeline shows it, so that a step which the rep has not seen is never ended."""
        order = self._chosen()
        if self._session.scenario.work_centres or (
            order and any(s.state.started_at for s in order.current)
        ):
            return order
        return None if self._list_shown else self._on_the_only_machine()

    def _finish_caption(self, order: Order | None) -> str:
        if order is None:
            return tr("Finish a step") if self._session.scenario.work_centres else tr("Finish")
        reference = order.reference[:14]
        if order.inquiry.is_one_job:
            return tr("Finish {order}", order=reference)
        if order.shipped_at:
            return tr("{order} has arrived", order=reference)
        if (step := self._step_of(order)) is None:
            return tr("Finish a step of {order}…", order=reference)
        return tr("Finish {step} of {order}", step=step_name(step.step)[:14], order=reference)

    def _step_of(self, order: Order) -> Operation | None:
        """Its one present step, or that of the branch which is chosen in the timeline."""
        branch = None if self._list_shown else self._timeline.selected_steps
        meant = [each for each in order.current if branch is None or each.number in branch]
        return meant[0] if len(meant) == 1 else None

    def _opener(self, dialog: Callable[[QWidget, Session], QDialog]) -> Callable[[], None]:
        return lambda: dialog(self._page, self._session).open()

    def _for_chosen(
        self, dialog: Callable[[QWidget, Session, Order, int | None], QDialog]
    ) -> Callable[[], None]:
        def open_dialog() -> None:
            if order := self._chosen():
                step = self._step_of(order)
                dialog(self._page, self._session, order, step.id if step else None).open()

        return open_dialog

    def _finish(self) -> None:
        order = self._to_finish()
        # A second press while the first is stored, or not yet on show, is not meant for the next.
        if (
            order
            and not self._session.writing
            and self._session.state.book.find(order.reference) == order
        ):
            if (step := self._step_of(order)) is None:
                FinishDialog(self._page, self._session, order).open()
                return
            if order is self._timeline.selected:
                self._timeline.select(order.reference, self._timeline.selected_steps)
            ended = partial(finishing.finish_step, reference=order.reference, step=step.id)
            self._session.act(ended, partial(self._finished, step_name(step.step)))

    def _finished(self, step: str, order: Order) -> None:
        name = order_name(order)
        if order.status == "finished":
            late = tr("{days} late", days=working_days(order.days_late)) if order.days_late else ""
            said = tr("Finished {order}, {how}.", order=name, how=late or tr("on time"))
        else:
            now = self._session.state.book.find(order.reference) or order
            where = whereabouts(now, self._session.situation()) or tr("in the queue")
            said = tr(
                "Finished {step} of {order}. Now: {where}.", step=step, order=name, where=where
            )
        self._session.said.emit(said)

    def _hold(self) -> None:
        if (order := self._chosen()) and order.hold:
            lift = partial(corrections.lift_hold, reference=order.reference)
            self._session.act(lift, lambda _: self._session.announce_last_action())
        elif order:
            HoldDialog(self._page, self._session, order).open()

    def _cancel(self, whole: bool) -> None:
        if order := self._chosen():
            question = tr("Cancel order {order}? You can undo this.")
            if order.delivery and whole:
                question = tr("Cancel {order} and its order's other deliveries? You can undo this.")
            elif order.delivery:
                question = tr("Cancel the delivery {order}? You can undo this.")
            yes = tr("Cancel the order") if whole else tr("Cancel the delivery")
            if confirm(self._page, question.format(order=order_name(order)), yes, tr("Keep it")):
                cancel = partial(
                    corrections.cancel,
                    reference=order.reference,
                    all_deliveries=whole and bool(order.delivery),
                    overtime_too=self._calls_off_overtime(order),
                )
                self._session.act(cancel, lambda _: self._session.announce_last_action())

    def _calls_off_overtime(self, order: Order) -> bool:
        session, scenario = self._session, self._session.scenario
        shifts = [
            f"{name}: {describe_shift(scenario.centre(name), shift, session.formats)}"
            for name, shift in overtime_ahead(scenario, order.number, session.now())
        ]
        question = tr("Call off its overtime too? Dates promised since may count on it.")
        return bool(shifts) and confirm(
            self._page, "\n".join([question, "", *shifts]), tr("Call it off"), tr("Keep the shift")
        )
