"""The timeline, the plot and the answer for one situation and one inquiry.

It knows no store and no clock, so the live desk, training and the presentation all use it.
In a shop of one machine every call takes effect at once. Otherwise the answer follows: see `busy`.
"""

import dataclasses
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.order_book import by_order
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.risk import Forecast, without_forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common import widgets
from salesdesk.ui.common.formats import days
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import Part, action, card, column, holder, row
from salesdesk.ui.quoting import answers
from salesdesk.ui.quoting.answers import BoardFigures, Move
from salesdesk.ui.quoting.book_view import BookView
from salesdesk.ui.quoting.date_buttons import DateButtons
from salesdesk.ui.quoting.gain_plot import GainPlot
from salesdesk.ui.quoting.offer_card import OfferCard
from salesdesk.ui.quoting.sampler import Sampler

_PLOT, _DATES, _LINES = 1, 2, 3
_ROOMY_LINES = 33


class QuoteBoard(QWidget):
    deal_changed = Signal()
    answered = Signal()
    """`standing`, `deal` and all that is on show are up to date."""

    def __init__(
        self, *, above: Part = None, below: Part = None, tools: Part = None, alerts: Part = None
    ) -> None:
        """`above` and `below` frame the answer on the right. `tools` sit over the timeline,
        and `alerts` over those, where they take no room from the date.
        """
        super().__init__()
        self.situation: Situation | None = None
        self.advice: Advice | None = None
        self.deal: Deal | None = None
        """As it was first shown, which is what the customer has been told.

        It is never one for another inquiry: while a new date is worked out, it is None.
        """
        self.way_out: Deal | None = None
        """In place of `deal`, where the advice is to decline: the date that the card names."""
        self.standing: list[Forecast] = []
        self.prompt = (
            tr("Ready"),
            tr("Choose the class of customer, or press its number (with Alt while typing)."),
        )
        """The headline and text shown while there is no inquiry."""
        self._inquiry: Inquiry | None = None
        self.keeps_plot_room = False
        """Otherwise the timeline takes the plot's room while there is no inquiry."""
        self._revealing, self._has_tools, self._shows_lines = True, tools is not None, False
        self._moves: list[Move] = []
        self._forecast_for: Situation | None = None
        self._sampler, self.waiting = Sampler(self), Notice()
        self._first_safe = Sampler(self)
        self._sampler.slow.connect(self._say_waiting)

        self.book_view, self.plot, self.card = BookView(), GainPlot(), OfferCard()
        self.timeline = self.book_view.timeline
        self.summary = widgets.ShortLabel(role="heading")
        self.dates = DateButtons()
        for each in (self.plot, self.dates):
            each.picked.connect(self.try_lead_time)
        self.card.stepped.connect(self.step)
        self.card.best_wanted.connect(self.requote)
        self.card.safe_wanted.connect(lambda: self._move(answers.safe_deal))
        self.step_actions = [
            action(self, tr("Earlier date"), lambda: self.step(-1), "Alt+Left"),
            action(self, tr("Later date"), lambda: self.step(1), "Alt+Right"),
            action(self, tr("Best date"), self.requote, "Alt+Up"),
        ]
        self._lay_out(above, below, tools, alerts)

    @property
    def busy(self) -> bool:
        """Whether the date is still being worked out. The plot follows it."""
        return self._sampler.busy

    @property
    def named(self) -> Deal | None:
        """The date on show, whatever the advice."""
        return self.deal or self.way_out

    def when_ready(self, call: Callable[[], object]) -> None:
        """Call now, or once the date is on show. Another inquiry calls that off."""
        self._sampler.when_idle(call)

    def set_situation(self, situation: Situation, *, keep_date: bool = False) -> None:
        """With `keep_date`, a date on show stays and only its figures move."""
        self.situation = situation
        self._advise()
        if self._forecast_for is None and situation.is_sampled():
            self.book_view.show_rows(situation, without_forecast(situation))
            self.summary.setText(trn("{n} open", "{n} open", len(by_order(situation.book.orders))))
            self.card.show_message(*self.prompt)
        if keep_date:
            self._show_as_it_stands()
        else:
            self.requote()

    def set_inquiry(self, inquiry: Inquiry | None) -> None:
        self.next_inquiry(inquiry)
        self._advise()
        self.requote()

    def next_inquiry(self, inquiry: Inquiry | None) -> None:
        """For the next `set_situation`, so that a change of both is worked out once."""
        if inquiry != self._inquiry:
            self._sampler.drop_deferred()
        self._inquiry = inquiry

    def change_texts(self, change: Callable[[Inquiry], Inquiry]) -> None:
        """Names and notes bear on no figure, so the date on show stays."""
        if self._inquiry and (inquiry := change(self._inquiry)) != self._inquiry:
            self._inquiry = inquiry
            self.deal = self.deal and dataclasses.replace(self.deal, inquiry=inquiry)
            self._advise()
            self._show_as_it_stands()

    def set_revealing(self, revealing: bool) -> None:
        """False hides the advice, for training. A date that has been chosen stays."""
        self._revealing = revealing
        self._show_as_it_stands()

    def requote(self) -> None:
        self.deal, self._moves = None, [answers.best_deal if self._revealing else _no_deal]
        self._work_out()

    def try_lead_time(self, lead_time: float) -> None:
        self._moves = []
        self._move(lambda advice, _: advice.deal(advice.near(lead_time)))

    def step(self, direction: int) -> None:
        self._move(partial(answers.stepped_deal, direction))

    def put_forward(self, deal: Deal | None) -> None:
        self.deal, self._moves = deal, [lambda *_: deal]
        self._work_out()

    def add_lines(self, table: QWidget) -> None:
        self._lower.addWidget(table)

    def show_lines(self, shown: bool) -> None:
        """They take the plot's place, and more room than it has."""
        self._shows_lines = shown
        self._share_room()
        self.left_side.setSizes([340, 300] if shown else [440, 200])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_room()
        self.summary.setHidden(self._has_tools and self.width() < 62 * self.fontMetrics().height())

    def _move(self, move: Move) -> None:
        if self.advice:
            self._moves.append(move)
            self._work_out()

    def _advise(self) -> None:
        situation, inquiry = self.situation, self._inquiry
        self.advice = Advice(situation, inquiry) if situation and inquiry else None

    def _show_as_it_stands(self) -> None:
        if self._moves or (self.advice and self.deal):
            self._work_out()
        else:
            self.requote()

    def _work_out(self) -> None:
        situation, advice = self.situation, self.advice
        if situation is None:
            return
        standing = self.standing if self._forecast_for is situation else None
        question = situation, standing, advice, self.deal, tuple(self._moves)
        self.way_out = None
        self.plot.stop()
        self._first_safe.cancel()
        if advice is None:
            self.card.show_message(*self.prompt)
        self._sampler.run(
            lambda _: answers.work_out(*question),
            partial(self._show, situation),
            self._show_problem,
            sampled=advice.is_sampled if advice else situation.is_sampled() and standing is None,
        )

    def _show(self, situation: Situation, answer: BoardFigures) -> None:
        advice, offer, moved = self.advice, answer.offer, bool(self._moves)
        self.standing, self._forecast_for = answer.standing, situation
        self.deal, self._moves = answer.deal, []
        self.way_out = answer.way_out if self._revealing else None
        self.waiting.say(None)
        if advice is None:
            self.card.show_message(*self.prompt)
        elif offer and self.deal:
            self.card.show_offer(advice, self.deal, offer, revealing=self._revealing)
            if self._revealing and advice.best and self.deal.deadline is None:
                self._first_safe.run(
                    lambda _: advice.first_safe,
                    lambda safe: self.card.show_first_safe(advice, offer, safe),
                    lambda _: None,
                    sampled=advice.is_sampled,
                )
        elif self._revealing:
            self.card.show_decline(advice)
        else:
            hint = tr("Click a date, or step with Alt+Left and Alt+Right.")
            self.card.show_message(tr("Your date?"), hint, steps=True)
        self._share_room()
        if advice and self._revealing and not self._shows_lines:
            self.plot.show_offer(advice, offer)
        else:
            self.plot.show_nothing()
        if advice and not self._revealing:
            self.dates.show_offer(advice, offer)
        self.book_view.show_rows(situation, answer.rows)
        self.summary.setText(self._summary(answer))
        if moved:
            self.deal_changed.emit()
        self.answered.emit()

    def _show_problem(self, error: SalesdeskError) -> None:
        self.deal, self._moves = None, []
        self.waiting.say(None)
        self.card.show_message(tr("No forecast"), str(error))
        self.plot.show_nothing()
        self.deal_changed.emit()

    def _say_waiting(self, reason: str) -> None:
        if self._forecast_for is None:
            self.waiting.say(reason)
        # A date for the last inquiry must not stay long enough to be read out.
        if self.advice and self._moves:
            self.card.show_message(tr("One moment"), reason)

    def _share_room(self) -> None:
        for_inquiry = _PLOT if self._revealing else _DATES
        self._lower.setCurrentIndex(
            _LINES if self._shows_lines else for_inquiry if self.advice else 0
        )
        # Where both would be squeezed past reading, the timeline gets the plot's room.
        cramped = self.height() < _ROOMY_LINES * self.fontMetrics().height()
        if plot_card := self.left_side.widget(1):
            has_plot = not cramped and (self.advice or self.keeps_plot_room)
            plot_card.setHidden(not (has_plot or self._shows_lines))

    def _summary(self, answer: BoardFigures) -> str:
        orders = by_order(each.order for each in self.standing)
        held = sum(deliveries[0].status == "held" for deliveries in orders)
        at_risk = sum(each.on_time < self.timeline.at_risk_below for each in self.standing)
        facts = [
            trn("{n} open", "{n} open", len(orders) - held),
            trn("{n} held", "{n} held", held) if held else "",
            tr("{days} of work", days=days(answer.days_of_work)),
            trn("{n} at risk", "{n} at risk", at_risk) if at_risk else "",
        ]
        return " · ".join(filter(None, facts))

    def _lay_out(self, above: Part, below: Part, tools: Part, alerts: Part) -> None:
        head = row((self.summary, 100), None, *filter(None, [tools]))
        self._lower = QStackedWidget()
        hint = tr("With an inquiry, the dates that you could offer show here.")
        self._lower.addWidget(widgets.empty_state("", hint))
        self._lower.addWidget(holder(column(self.plot.legend, (self.plot, 1), spacing=2)))
        self._lower.addWidget(self.dates)
        self.left_side = QSplitter(
            Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10
        )
        self.left_side.addWidget(
            card(head, self.waiting, (self.book_view, 1), spacing=4, margin=10)
        )
        self.left_side.addWidget(card(self._lower, margin=10))
        self.left_side.setStretchFactor(0, 2)
        self.left_side.setStretchFactor(1, 1)
        self.left_side.setSizes([440, 200])
        self.left_side.setMinimumHeight(12 * self.fontMetrics().height())
        upper = [above, widgets.rule()] if above else []
        answer = widgets.scrolled(holder(column(*upper, self.card, None, spacing=10)))
        self.right_side = card((answer, 1), *filter(None, [below]), margin=14)
        self.right_side.setFixedWidth(max(25 * self.fontMetrics().height(), 390))
        left = column(*filter(None, [alerts]), (self.left_side, 1))
        self.setLayout(row((left, 1), self.right_side, spacing=10))


def _no_deal(advice: Advice, deal: Deal | None) -> None:
    return None
