"""The date that the customer wants, the order's numbers and notes. Folded away until wanted."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from salesdesk.model.checks import LONGEST_NOTES, LONGEST_TEXT, refuse
from salesdesk.model.inquiry import TEXTS
from salesdesk.model.rfq import Rfq
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel
from salesdesk.ui.desk.typed_lines import wanted_day


class RfqDetails(QWidget):
    edited = Signal()
    """The wanted date. The texts bear on no figure."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.wanted = DateField(session.scenario.time.local(session.now()).date())
        self.wanted.setPlaceholderText(tr("soon"))
        self.wanted.edited.connect(self.edited)
        self.their_reference, self.their_order, self.reference = (
            QLineEdit(maxLength=LONGEST_TEXT) for _ in range(3)
        )
        self.notes = QLineEdit(
            maxLength=LONGEST_NOTES, placeholderText=tr("Notes, for the shop only")
        )
        self.notes.setAccessibleName(tr("Notes"))
        captioned = {
            tr("Their RFQ"): self.their_reference,
            tr("Wanted by"): self.wanted,
            tr("Their PO"): self.their_order,
            tr("Our job no."): self.reference,
        }
        self.fields = [*captioned.values(), self.notes]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(2)
        for index, (caption, field) in enumerate(captioned.items()):
            field.setAccessibleName(caption)
            grid.addWidget(ShortLabel(caption, "small"), 0, index)
            grid.addWidget(field, 1, index)
            grid.setColumnStretch(index, 6 if field is self.wanted else 4)
        grid.addWidget(self.notes, 2, 0, 1, len(captioned))
        self.hide()

    @property
    def texts(self) -> dict[str, str]:
        return {name: getattr(self, name).text() for name in (*TEXTS, "reference")}

    def wanted_day(self) -> date | None:
        text, session = self.wanted.text(), self._session
        try:
            return wanted_day(text, session.scenario.time, session.now()) if text.strip() else None
        except InputError as error:
            raise refuse(tr("Wanted by"), str(error)) from None

    def show_rfq(self, rfq: Rfq) -> None:
        for field in self.fields:
            field.clear()
        for name in self.texts:
            getattr(self, name).setText(" ".join(getattr(rfq, name).split()))
        if rfq.wanted:
            self.wanted.show_day(rfq.wanted)
        self.setVisible(any(field.text() for field in self.fields))
