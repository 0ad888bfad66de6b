"""Putting an order on hold, and adding one that was promised elsewhere."""

from contextlib import suppress

from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.desk import corrections
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.deliveries import split
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.quoting.deadlines import ready_at
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, form, label
from salesdesk.ui.desk.deliberate_dialog import DeliberateDialog
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.quoting.order_wording import step_name
from salesdesk.ui.quoting.wording import order_name


class HoldDialog(ActionDialog):
    def __init__(self, parent: QWidget, session: Session, order: Order) -> None:
        super().__init__(parent, session, tr("Put the order on hold"), tr("Put on hold"))
        self._order = order
        self.until = DateField(session.scenario.time.local(session.now()).date())
        self.reason = QLineEdit(placeholderText=tr("optional"), maxLength=LONGEST_TEXT)
        fields = form((tr("Expected to go on"), self.until), (tr("Why"), self.reason))
        meaning = tr(
            "Its work comes off the machines, and nothing starts until you lift the hold. "
            "The forecast counts on that date."
        )
        name = ShortLabel(order_name(order), "heading")
        self.lay_out(name, fields, label(meaning, "muted", wrap=True), None)

    def submit(self) -> None:
        session, reference, reason = self.session, self._order.reference, self.reason.text().strip()
        until = ready_at(session.scenario.time, session.now(), self.until.value())
        self.act(lambda edit: corrections.put_on_hold(edit, reference, until, reason))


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
        self.lay_out(self.form, (self.form.lines, 1), fields)
        self.form.lines.hide()
        self.form.lines_shown.connect(self._show_lines)
        self.form.edited.connect(self._list_steps)

    def submit(self) -> None:
        self.form.lines.commit_typing()
        inquiry, reference, step = self.form.inquiry(), self.reference.text(), self.step.value
        if inquiry is None:
            raise InputError(tr("Choose the class of customer."))
        due = self.due.promise(self.session.scenario.time, self.session.now())
        self.act(lambda edit: corrections.add_order(edit, inquiry, due, reference, step))

    def _show_lines(self, shown: bool) -> None:
        self.form.lines.setVisible(shown)
        self.resize(max(self.width(), 920), max(self.height(), 560))

    def _list_steps(self) -> None:
        # A field that is half typed is reported when the order is added.
        with suppress(InputError):
            if inquiry := self.form.inquiry():
                self.step.set_options(_numbered(split(inquiry)[0].steps))


def _numbered(steps: tuple[Step, ...]) -> list[tuple[int, str]]:
    return [(number, f"{number}. {step_name(step)}") for number, step in enumerate(steps, 1)]
