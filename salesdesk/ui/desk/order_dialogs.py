"""Small corrections: a finish, where an order really is, and an order promised elsewhere."""

from contextlib import suppress
from datetime import datetime

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from salesdesk.desk import corrections, finishing
from salesdesk.desk.edit import Edit
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.model.shop_floor import ShopFloor, mean_days
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.date_fields import DateField, MomentField
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, form, label
from salesdesk.ui.desk.deliberate_dialog import DeliberateDialog
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.quoting.order_wording import machine_name, step_name
from salesdesk.ui.quoting.wording import order_name


class FinishDialog(ActionDialog):
    def __init__(self, parent: QWidget, session: Session, order: Order) -> None:
        super().__init__(parent, session, tr("Record a finish"), tr("Record"))
        self._order, steps = order, order.inquiry.steps
        self.moment = MomentField(
            session.scenario.time, self._usual_end(), session.now(), past=True
        )
        self.whole = QCheckBox(tr("The &whole order was finished then"))
        question = (
            tr("When did {order} finish {step}?") if steps else tr("When was {order} finished?")
        )
        question = question.format(order=order_name(order), step=step_name(order.present_step))
        self.lay_out(label(question, wrap=True), form((tr("Shop time"), self.moment)), self.whole)
        self.whole.setHidden(order.step >= len(steps))

    def submit(self) -> None:
        order, at = self._order, self.moment.moment()
        if self.whole.isChecked():
            self.act(lambda edit: finishing.finish(edit, order.reference, at))
        else:
            self.act(lambda edit: finishing.finish_step(edit, order.reference, at, order.step))

    def _usual_end(self) -> datetime:
        session, order = self.session, self._order
        if order.started_at is None:
            return session.now()
        floor = ShopFloor(session.scenario, session.state.book)
        return min(session.now(), floor.end_of_step(order, mean_days(session.scenario, order)))


class WhereaboutsDialog(ActionDialog):
    """The desk assumes that a free machine takes the top of its list. This says otherwise."""

    def __init__(self, parent: QWidget, session: Session, order: Order) -> None:
        super().__init__(parent, session, tr("Say where the order is"), tr("Record"))
        self._order, now = order, session.now()
        self.step: Choice[int] = Choice(_numbered(order.inquiry.steps) or [(1, "")])
        self.step.show_value(order.step)
        self.machine: Choice[int | None] = Choice()
        self._suggested = min(order.started_at or now, now)
        self.since = MomentField(session.scenario.time, self._suggested, now, past=True)
        self._fields = form(
            (tr("At step"), self.step),
            (tr("Running on"), self.machine),
            (tr("Running since"), self.since),
        )
        self._fields.setRowVisible(self.step, len(order.inquiry.steps) > 1)
        meaning = tr("An order that was thought to be on that machine goes back to the queue.")
        name = ShortLabel(order_name(order), "heading")
        self.lay_out(name, self._fields, label(meaning, "muted", wrap=True), None)
        self.step.activated.connect(self._list_machines)
        self.machine.activated.connect(self._show_since)
        self._list_machines()

    def submit(self) -> None:
        order, step, machine = self._order, self.step.value, self.machine.value
        since: datetime | None = self.since.moment()
        if since == self._suggested and not (order.running and step == order.step):
            since = None

        def record(edit: Edit) -> None:
            finishing.set_step(edit, order.reference, step)
            if machine:
                finishing.set_running(edit, order.reference, since, machine)

        self.act(record)

    def _list_machines(self) -> None:
        order, scenario, steps = self._order, self.session.scenario, self._order.inquiry.steps
        step, here = steps[self.step.value - 1] if steps else None, self.step.value == order.step
        options: list[tuple[int | None, str]] = []
        if not (here and order.running):
            options.append((None, tr("No machine yet: it is in the queue")))
        if not (step and step.wait):
            at = step.at if step else ""
            centre = scenario.centres[scenario.centre_index(at)]
            taken = {
                o.machine: o.reference for o in self.session.state.book.running if o.centre == at
            }
            for number in range(1, centre.machines + 1):
                name = machine_name(scenario, centre.name, number)
                state = tr("now {order}", order=taken[number]) if number in taken else tr("free")
                options.append((number, f"{name} ({state})"))
        self.machine.set_options(options)
        self.machine.show_value(order.machine if here and not order.in_wait else None)
        self._fields.setRowVisible(self.machine, len(options) > 1 and bool(steps))
        self._show_since()

    def _show_since(self) -> None:
        self._fields.setRowVisible(self.since, self.machine.value is not None)


class AddOrderDialog(DeliberateDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, tr("Add an order promised elsewhere"), tr("Add"))
        self.form = InquiryForm(session)
        self.due = DateField(session.scenario.time.local(session.now()).date())
        self.step: Choice[int] = Choice([(1, tr("The first"))])
        self.reference = QLineEdit(placeholderText=tr("the next number"), maxLength=LONGEST_TEXT)
        fields = form(
            (tr("Promised for"), self.due),
            (tr("Now at step"), self.step),
            (tr("Reference"), self.reference),
        )
        fields.setRowVisible(self.step, bool(session.scenario.work_centres))
        self.lay_out(self.form, fields)
        self.form.edited.connect(self._list_steps)

    def submit(self) -> None:
        inquiry, reference, step = self.form.inquiry(), self.reference.text(), self.step.value
        if inquiry is None:
            raise InputError(tr("Choose the class of customer."))
        due = self.due.promise(self.session.scenario.time, self.session.now())
        self.act(lambda edit: corrections.add_order(edit, inquiry, due, reference, step))

    def _list_steps(self) -> None:
        # A field that is half typed is reported when the order is added.
        with suppress(InputError):
            if inquiry := self.form.inquiry():
                self.step.set_options(_numbered(inquiry.steps) or [(1, tr("The first"))])


def _numbered(steps: tuple[Step, ...]) -> list[tuple[int, str]]:
    return [(number, f"{number}. {step_name(step)}") for number, step in enumerate(steps, 1)]
