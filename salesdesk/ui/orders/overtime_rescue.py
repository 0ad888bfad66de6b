"""Overtime as the other way to save the orders at risk."""

from functools import partial

import shiboken6
from PySide6.QtCore import Signal

from salesdesk.desk.overtime import add_overtime
from salesdesk.quoting.overtime_offers import Rescue, rescue
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button
from salesdesk.ui.quoting.shift_wording import rescue_offer


class OvertimeRescue(Notice):
    booked = Signal()

    def __init__(self, session: Session) -> None:
        self.book_button = button(tr("Book the overtime"), self._book)
        super().__init__(self.book_button)
        self._session, self.runner = session, Runner(self)
        self._found: Rescue | None = None

    def look(self, situation: Situation) -> None:
        self.withdraw()
        if any(centre.overtime for centre in situation.scenario.work_centres):
            limit = self._session.state.settings.at_risk_below
            self.runner.start(
                partial(rescue, situation, limit), self._show, self._session.show_failure
            )

    def withdraw(self) -> None:
        self.runner.cancel()
        self._show(None)

    def _show(self, found: Rescue | None) -> None:
        self._found = found
        self.say(found and rescue_offer(found))

    def _book(self) -> None:
        def stored(_: object) -> None:
            session.announce_last_action()
            if shiboken6.isValid(self):
                self.booked.emit()

        if found := self._found:
            self.withdraw()
            session, orders = self._session, ", ".join(found.saved)
            session.act(partial(add_overtime, shifts=found.plan.shifts, order=orders), stored)
