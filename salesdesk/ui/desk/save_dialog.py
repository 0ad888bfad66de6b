"""Saving a quote for a customer who will answer later."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta

from PySide6.QtWidgets import QCheckBox, QWidget

from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import form, label


class SaveQuoteDialog(FormDialog):
    def __init__(
        self, parent: QWidget, session: Session, due: date, save: Callable[[datetime, bool], object]
    ) -> None:
        super().__init__(parent, tr("Save quote"), tr("Save"))
        self._session, self._save = session, save
        today = session.scenario.time.local(session.now()).date()
        # A quote must run out while there is still time to make the order.
        usual = min(session.state.settings.quote_days, (due - today).days // 2)
        self.expiry = DateField(today)
        self.expiry.show_day(today + timedelta(max(usual, 0)))
        self.hold = QCheckBox(tr("&Hold its slot until then"))
        meaning = tr(
            "A held slot counts as an order, so later quotes work round it. "
            "Without one, the date is checked again when the customer says yes."
        )
        self.lay_out(
            form((tr("Good through"), self.expiry)), self.hold, label(meaning, "muted", wrap=True)
        )

    def submit(self) -> None:
        working, now = self._session.scenario.time, self._session.now()
        last_day = working.day_of(self.expiry.promise(working, now))
        expires_at = datetime.combine(last_day, time(23, 59, 59), working.zone)
        if expires_at <= now:
            raise InputError(tr("The quote's expiry must be in the future."))
        held = self.hold.isChecked()
        self.accept()
        self._save(expires_at, held)
