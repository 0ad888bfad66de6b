"""Recording one step of an order: its finish, its pieces, or where it really is."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from salesdesk.desk import finishing
from salesdesk.desk.edit import Edit
from salesdesk.floor.shop_floor import ShopFloor, mean_days
from salesdesk.model.orders import Operation, Order
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.date_fields import MomentField
from salesdesk.ui.common.fields import Choice, OptionalNumber
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, form, label
from salesdesk.ui.quoting.order_wording import describe_operation, machine_name, step_name
from salesdesk.ui.quoting.wording import order_name


class StepDialog(ActionDialog):
    """About one step of an order, which the rep chooses where several could be meant."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        order: Order,
        title: str,
        steps: Sequence[Operation],
    ) -> None:
        super().__init__(parent, session, title, tr("Record"))
        self._order = order
        self.step = Choice([(each, describe_operation(order, each)) for each in steps])

    def _fields_with_step(self, *fields: tuple[str, QWidget]) -> QFormLayout:
        layout = form((tr("Step"), self.step), *fields)
        layout.setRowVisible(self.step, self.step.count() > 1)
        return layout

    def _choose(self, step_id: int | None) -> None:
        self.step.show_value(self._order.find(step_id or 0) or self._order.present)


class FinishDialog(StepDialog):
    def __init__(
        self, parent: QWidget, session: Session, order: Order, step: int | None = None
    ) -> None:
        super().__init__(parent, session, order, tr("Record a finish"), order.current)
        self._choose(step)
        self.moment = MomentField(
            session.scenario.time, self._usual_end(), session.now(), past=True
        )
        self.whole = QCheckBox(tr("The &whole order was finished then"))
        if order.shipped_at:
            question = tr("When did {order} arrive?")
        elif order.inquiry.is_one_job:
            question = tr("When was {order} finished?")
        else:
            question = tr("When did {order} finish {step}?")
        name = tr("this step") if order.current[1:] else step_name(order.present.step)
        question = question.format(order=order_name(order), step=name)
        fields = self._fields_with_step((tr("Shop time"), self.moment))
        self.lay_out(label(question, wrap=True), fields, self.whole)
        self.whole.setHidden(sum(not each.state.done for each in order.operations) < 2)
        if order.delivery:
            self.whole.setText(tr("The &whole delivery was finished then"))

    def submit(self) -> None:
        order, at, step = self._order, self.moment.moment(), self.step.value.id
        if self.whole.isChecked():
            self.act(lambda edit: finishing.ship(edit, order.reference, at))
        else:
            self.act(lambda edit: finishing.finish_step(edit, order.reference, at, step))

    def _usual_end(self) -> datetime:
        session, step = self.session, self.step.value
        if step.state.started_at is None or self.step.count() > 1:
            return session.now()
        floor = ShopFloor(session.scenario, session.state.book)
        return min(session.now(), floor.end_of_step(step, mean_days(session.scenario, step)))


class PiecesDialog(StepDialog):
    def __init__(
        self, parent: QWidget, session: Session, order: Order, step: int | None = None
    ) -> None:
        work = [each for each in order.current if not each.step.wait] or order.current
        super().__init__(parent, session, order, tr("Count the pieces"), work)
        self._choose(step)
        self.pieces_done, self.of = OptionalNumber(tr("Pieces done")), OptionalNumber(tr("Out of"))
        fields = self._fields_with_step(
            (tr("Pieces done"), self.pieces_done), (tr("Out of"), self.of)
        )
        meaning = label(tr("The forecast then counts only the rest of this step."), "muted")
        self.lay_out(ShortLabel(order_name(order), "heading"), fields, meaning)
        self.step.activated.connect(self._show_count)
        self._show_count()
        self.pieces_done.setFocus()

    def submit(self) -> None:
        reference, step = self._order.reference, self.step.value.id
        done, of = self.pieces_done.value(), self.of.value()
        if done is None or of is None:
            raise InputError(tr("Type how many pieces are done, and out of how many."))
        self.act(lambda edit: finishing.count_pieces(edit, reference, done, of, step))

    def _show_count(self) -> None:
        of = finishing.pieces_of(self._order, self.step.value)
        self.of.setText(trimmed(of, 6) if of else "")


class WhereaboutsDialog(StepDialog):
    """The desk assumes that a free machine takes the top of its list. This says otherwise."""

    def __init__(
        self, parent: QWidget, session: Session, order: Order, step: int | None = None
    ) -> None:
        super().__init__(parent, session, order, tr("Say where the order is"), order.operations)
        self._choose(step)
        self.machine: Choice[int | None] = Choice()
        self._first, now = self.step.value, session.now()
        self._suggested = min(self._first.state.started_at or now, now)
        self.since = MomentField(session.scenario.time, self._suggested, now, past=True)
        self._fields = self._fields_with_step(
            (tr("Running on"), self.machine), (tr("Running since"), self.since)
        )
        meaning = tr("An order that was thought to be on that machine goes back to the queue.")
        name = ShortLabel(order_name(order), "heading")
        self.lay_out(name, self._fields, label(meaning, "muted", wrap=True), None)
        self.step.activated.connect(self._list_machines)
        self.machine.activated.connect(self._show_since)
        self._list_machines()

    def submit(self) -> None:
        order, step, machine = self._order, self.step.value, self.machine.value
        since: datetime | None = self.since.moment()
        if since == self._suggested and not (step.running and step == self._first):
            since = None

        def record(edit: Edit) -> None:
            finishing.set_step(edit, order.reference, step.id)
            if machine:
                finishing.set_running(edit, order.reference, since, machine, step.id)

        self.act(record)

    def _list_machines(self) -> None:
        chosen, scenario = self.step.value, self.session.scenario
        options: list[tuple[int | None, str]] = []
        if not chosen.running:
            options.append((None, tr("No machine yet: it is in the queue")))
        if not chosen.step.wait:
            centre = scenario.centres[scenario.centre_index(chosen.step.at)]
            taken = {
                each.state.machine: order.reference
                for order, each in self.session.state.book.running
                if each.step.at == chosen.step.at
            }
            for number in range(1, centre.machines + 1):
                name = machine_name(scenario, centre.name, number)
                state = tr("now {order}", order=taken[number]) if number in taken else tr("free")
                options.append((number, f"{name} ({state})"))
        self.machine.set_options(options)
        is_here = chosen in self._order.current and not chosen.step.wait
        self.machine.show_value(chosen.state.machine if is_here else None)
        self._fields.setRowVisible(
            self.machine, len(options) > 1 and not self._order.inquiry.is_one_job
        )
        self._show_since()

    def _show_since(self) -> None:
        self._fields.setRowVisible(self.since, self.machine.value is not None)
