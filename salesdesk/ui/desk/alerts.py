"""Notices over the timeline: a book that looks stale, a paused shop, orders at risk."""

from datetime import datetime

from PySide6.QtWidgets import QWidget

from salesdesk.desk.sample import renew_sample
from salesdesk.quoting.overdue_steps import stale_orders
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import working_days
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, button_for, column
from salesdesk.ui.desk.order_actions import OrderActions
from salesdesk.ui.quoting.wording import order_name

# After "Still running", the working days until the desk asks again.
_ASK_AGAIN_DAYS = 0.5


class Alerts(QWidget):
    def __init__(self, session: Session, actions: OrderActions) -> None:
        super().__init__()
        self._session, self._actions = session, actions
        self._confirmed: tuple[str, datetime] | None = None
        self.record = button(tr("It finished…"), self._record_finish, "link")
        self.still_running = button(tr("Still running"), self._confirm_running, "link")
        self._renew = button(tr("Renew the sample"), lambda: session.act(renew_sample), "link")
        self.stale = Notice(self.record, self.still_running, self._renew)
        self.paused = Notice(
            button_for(actions.pause, tr("Change…"), "link"),
            button_for(actions.resume, role="link"),
        )
        self.risky = Notice(button_for(actions.risks, tr("New dates…"), "link"))
        self.setLayout(column(self.stale, self.paused, self.risky, spacing=6))

    def show_for(self, situation: Situation, rows: list[Forecast]) -> None:
        settings, formats = self._session.state.settings, self._session.formats
        self._renew.setVisible(settings.sample)
        self.stale.say(self._stale_question(situation), alarm=True)
        pause = situation.book.pause_at(situation.now)
        self.paused.say(
            None
            if pause is None
            else tr(
                "The shop is paused until {when}. {reason}",
                when=formats.moment(pause.until),
                reason=pause.reason,
            )
        )
        count = sum(r.on_time < settings.at_risk_below and r.order.status == "open" for r in rows)
        warning = trn("{n} order is late or at risk.", "{n} orders are late or at risk.", count)
        self.risky.say(warning if count and self.stale.isHidden() else None, alarm=True)
        self._hide_if_silent()

    def _stale_question(self, situation: Situation) -> str | None:
        running = next(iter(stale_orders(situation.scenario, situation.book, situation.now)), None)
        if running is None:
            return None
        reference, ask_again = self._confirmed or ("", situation.now)
        if reference == running.reference and situation.now < ask_again:
            return None
        return tr(
            "{order} has been running for {days}. Is it finished? Until that is recorded, "
            "every date shown may be wrong.",
            order=order_name(running)[:40],
            days=working_days(
                situation.book.days_under_way(running, situation.time, situation.now)
            ),
        )

    def _record_finish(self) -> None:
        for running in self._session.state.book.running[:1]:
            self._actions.ask_finish(running)

    def _confirm_running(self) -> None:
        for running in self._session.state.book.running[:1]:
            again = self._session.scenario.time.after(self._session.now(), _ASK_AGAIN_DAYS)
            self._confirmed = (running.reference, again)
        self.stale.say(None)
        self._hide_if_silent()

    def _hide_if_silent(self) -> None:
        self.setHidden(all(each.isHidden() for each in (self.stale, self.paused, self.risky)))
