"""Small corrections: a time, a breakdown, an order promised elsewhere."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.desk import breakdowns, corrections
from salesdesk.desk.edit import Edit
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.date_fields import DateField, MomentField
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import form, label
from salesdesk.ui.desk.inquiry_form import InquiryForm


class MomentDialog(ActionDialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        question: str,
        suggested: datetime,
        action: Callable[[Edit, datetime], object],
    ) -> None:
        super().__init__(parent, session, tr("Correct the book"), tr("Record"))
        self._action = action
        self.moment = MomentField(session.scenario.time, suggested)
        self.lay_out(label(question, wrap=True), form((tr("Shop time"), self.moment)))

    def submit(self) -> None:
        action, moment = self._action, self.moment.value()
        self.act(lambda edit: action(edit, moment))


class PauseDialog(ActionDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, tr("Pause for a breakdown"), tr("Pause"))
        time, now = session.scenario.time, session.now()
        current = session.state.book.pause_at(now)
        self.since = MomentField(time, current.since if current else now)
        self.until = MomentField(time, current.until if current else time.after(now, 1.0))
        self.reason = QLineEdit(current.reason if current else "", maxLength=LONGEST_TEXT)
        meaning = tr("Quotes and risks allow for the stop. Work resumes by itself at that time.")
        self.lay_out(
            form(
                (tr("Stopped since"), self.since),
                (tr("Expected back"), self.until),
                (tr("Reason"), self.reason),
            ),
            label(meaning, "muted", wrap=True),
        )

    def submit(self) -> None:
        since, until, reason = self.since.value(), self.until.value(), self.reason.text().strip()
        self.act(lambda edit: breakdowns.pause(edit, until, reason, since))


class AddOrderDialog(ActionDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, tr("Add an order promised elsewhere"), tr("Add"))
        self.form = InquiryForm(session)
        self.due = DateField(session.scenario.time.local(session.now()).date())
        self.reference = QLineEdit(placeholderText=tr("the next number"), maxLength=LONGEST_TEXT)
        self.lay_out(
            self.form, form((tr("Promised for"), self.due), (tr("Reference"), self.reference))
        )

    def submit(self) -> None:
        inquiry, reference = self.form.inquiry(), self.reference.text()
        if inquiry is None:
            raise InputError(tr("Choose the kind of customer."))
        due = self.due.promise(self.session.scenario.time, self.session.now())
        self.act(lambda edit: corrections.add_order(edit, inquiry, due, reference))
