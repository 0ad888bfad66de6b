"""Notices over the timeline: a book that looks stale, stopped machines, orders at risk."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from salesdesk.desk.sample import renew_sample
from salesdesk.floor.shop_floor import Work
from salesdesk.model.order_book import Stop
from salesdesk.quoting.overdue_steps import as_probably_started, stale_steps
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import working_days
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, button_for, column
from salesdesk.ui.desk.order_actions import OrderActions
from salesdesk.ui.quoting.order_wording import describe_stop, step_name
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.quoting.wording import order_name

_MOST_STOPS = 2


class Alerts(QWidget):
    def __init__(self, session: Session, actions: OrderActions) -> None:
        super().__init__()
        self._session, self._stops, self._sampler = session, actions.stops, Sampler(self)
        self._situation: Situation | None = None
        self._at_risk = 0
        self._renew = button(tr("Renew the sample"), lambda: session.act(renew_sample), "link")
        self.stale = Notice(button_for(actions.catch_up, role="link"), self._renew)
        self._change = button(tr("Change…"), lambda: self._for_first(self._stops.change), "link")
        self._end = button("", lambda: self._for_first(self._stops.end), "link")
        self._all_stops = button(tr("Stops"), role="link")
        self._all_stops.setMenu(self._stops.menu)
        self.stopped = Notice(self._change, self._end, self._all_stops)
        self.risky = Notice(button_for(actions.risks, tr("New dates…"), "link"))
        self.setLayout(column(self.stale, self.stopped, self.risky, spacing=6))
        self.hide()

    def show_for(self, situation: Situation, rows: list[Forecast]) -> None:
        if situation is self._situation:
            return
        self._situation, limit = situation, self._session.state.settings.at_risk_below
        self._at_risk = sum(r.on_time < limit and r.order.status == "open" for r in rows)
        self._show_stops(situation)
        self._sampler.run(
            lambda _: stale_steps(situation.scenario, situation.book, situation.now),
            lambda stale: self._show_warnings(situation, stale),
            self._session.show_failure,
            sampled=situation.is_sampled(),
        )

    def _show_stops(self, situation: Situation) -> None:
        stops = self._stops.stops
        lines = [describe_stop(stop, situation) for stop in stops[:_MOST_STOPS]]
        if more := len(stops[_MOST_STOPS:]):
            lines.append(trn("And {n} more stop.", "And {n} more stops.", more))
        self.stopped.say(" ".join(lines))
        self._all_stops.setVisible(len(stops) > 1)
        for each in (self._change, self._end):
            each.setVisible(len(stops) == 1)
        self._end.setText(self._stops.end_caption(stops[0]) if stops else "")

    def _for_first(self, call: Callable[[Stop], object]) -> None:
        for stop in self._stops.stops[:1]:
            call(stop)

    def _show_warnings(self, situation: Situation, stale: list[Work]) -> None:
        self._renew.setVisible(self._session.state.settings.sample)
        self.stale.say(_stale_warning(situation, stale) if stale else None, alarm=True)
        count = self._at_risk
        warning = trn("{n} order is late or at risk.", "{n} orders are late or at risk.", count)
        self.risky.say(warning if count and not stale else None, alarm=True)
        self.setHidden(all(each.isHidden() for each in (self.stale, self.stopped, self.risky)))


def _stale_warning(situation: Situation, stale: list[Work]) -> str:
    order, first = stale[0][0], as_probably_started(stale[0][1])
    if len(stale) > 1:
        news = tr("{n} steps should have ended long ago.", n=len(stale))
    else:
        sentence = (
            tr("{order} has been at {step} for {days}. Is it finished?")
            if not order.inquiry.is_one_job
            else tr("{order} has been running for {days}. Is it finished?")
        )
        news = sentence.format(
            order=order_name(order)[:40],
            step=step_name(first.step),
            days=working_days(
                situation.book.days_under_way(first, situation.scenario, situation.now)
            ),
        )
    return f"{news} " + tr("Until the book is caught up, every date shown may be wrong.")
