"""The timeline, the plot and the answer for one situation and one inquiry.

It knows no store and no clock, so the live desk, training and the presentation all use it.
"""

import dataclasses

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from salesdesk.model.inquiry import Inquiry
from salesdesk.quoting.advice import Advice, Deal
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.risk import Forecast, forecast, forecast_with
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common import widgets
from salesdesk.ui.common.formats import days
from salesdesk.ui.common.widgets import Part, action, card, column, holder, icon_button, label, row
from salesdesk.ui.quoting.gain_plot import GainPlot
from salesdesk.ui.quoting.offer_card import OfferCard
from salesdesk.ui.quoting.timeline import Timeline


class QuoteBoard(QWidget):
    deal_changed = Signal()

    def __init__(self, *, above: Part = None, below: Part = None, tools: Part = None) -> None:
        """`above` and `below` frame the answer on the right. `tools` sit over the timeline."""
        super().__init__()
        self.situation: Situation | None = None
        self.advice: Advice | None = None
        self.deal: Deal | None = None
        """As it was first shown, which is what the customer has been told."""
        self.standing: list[Forecast] = []
        self.prompt = (
            tr("Ready"),
            tr("Choose the kind of customer, or press its number (with Alt while typing)."),
        )
        """The headline and text shown while there is no inquiry."""
        self._inquiry: Inquiry | None = None
        self._revealing = True

        self.timeline, self.plot, self.card = Timeline(), GainPlot(), OfferCard()
        self.summary = widgets.ShortLabel(role="heading")
        self.plot.picked.connect(self.try_lead_time)
        self.card.stepped.connect(self.step)
        self.card.best_wanted.connect(self.requote)
        self.card.safe_wanted.connect(self._offer_safe_date)
        self.step_actions = [
            action(self, tr("Earlier date"), lambda: self.step(-1), "Alt+Left"),
            action(self, tr("Later date"), lambda: self.step(1), "Alt+Right"),
            action(self, tr("Best date"), self.requote, "Alt+Up"),
        ]
        self.zoom_actions = [
            action(self, tr("Zoom in"), lambda: self.timeline.zoom(1.4), "Ctrl++", "Ctrl+="),
            action(self, tr("Zoom out"), lambda: self.timeline.zoom(1 / 1.4), "Ctrl+-"),
            action(self, tr("Fit the timeline"), self.timeline.fit, "Ctrl+0"),
        ]
        self._lay_out(above, below, tools)

    def set_situation(self, situation: Situation, *, keep_date: bool = False) -> None:
        """With `keep_date`, a date on show stays and only its figures move."""
        self.situation, self.standing = situation, forecast(situation)
        self._advise()
        if keep_date:
            self._show_as_it_stands()
        else:
            self.requote()

    def set_inquiry(self, inquiry: Inquiry | None) -> None:
        self._inquiry = inquiry
        self._advise()
        self.requote()

    def next_inquiry(self, inquiry: Inquiry | None) -> None:
        """For the next `set_situation`, so that a change of both is worked out once."""
        self._inquiry = inquiry

    def rename_customer(self, name: str) -> None:
        if self._inquiry and self._inquiry.customer != name:
            self._inquiry = inquiry = replace(self._inquiry, customer=name)
            self.deal = self.deal and dataclasses.replace(self.deal, inquiry=inquiry)
            self._advise()
            self._show_as_it_stands()

    def set_revealing(self, revealing: bool) -> None:
        """False hides the advice, for training. A date that has been chosen stays."""
        self._revealing = revealing
        self._show(self.deal.offer if self.deal else None)

    def requote(self) -> None:
        best = self.advice.best if self.advice and self._revealing else None
        self.put_forward(self.advice.deal(best) if self.advice and best else None)

    def try_lead_time(self, lead_time: float) -> None:
        if self.advice:
            self.put_forward(self.advice.deal(self.advice.near(lead_time)))

    def step(self, direction: int) -> None:
        if self.advice:
            lead_time = self.deal.offer.lead_time if self.deal else None
            self.try_lead_time(self.advice.step_from(lead_time, direction))

    def put_forward(self, deal: Deal | None) -> None:
        self.deal = deal
        self._show(deal.offer if deal else None)
        self.deal_changed.emit()

    def _offer_safe_date(self) -> None:
        if self.advice and self.advice.earliest_safe:
            self.put_forward(self.advice.deal(self.advice.earliest_safe))

    def _advise(self) -> None:
        situation, inquiry = self.situation, self._inquiry
        self.advice = None
        if situation and inquiry:
            self.advice = Advice(situation, inquiry)

    def _show_as_it_stands(self) -> None:
        if self.advice and self.deal:
            negotiated = self.deal.deadline is not None
            self._show(self.advice.honouring(self.deal.due, negotiated=negotiated))
        else:
            self.requote()

    def _show(self, offer: Offer | None) -> None:
        situation, advice = self.situation, self.advice
        if situation is None:
            return
        rows = self.standing
        if advice is None:
            self.card.show_message(*self.prompt)
        elif offer and self.deal:
            rows = forecast_with(advice, offer)
            self.card.show_offer(advice, self.deal, offer, revealing=self._revealing)
        elif self._revealing:
            self.card.show_decline(advice)
        else:
            hint = tr("Click a date in the plot, or step with Alt+Left and Alt+Right.")
            self.card.show_message(tr("Your date?"), hint, steps=True)
        self._lower.setCurrentIndex(1 if advice else 0)
        if advice:
            self.plot.show_offer(advice, offer, revealing=self._revealing)
        self.timeline.show_rows(situation, rows)
        self.summary.setText(self._summary(situation))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # Where both would be squeezed past reading, the timeline gets the plot's room.
        if plot_card := self.left_side.widget(1):
            plot_card.setHidden(self.height() < 27 * self.fontMetrics().height())

    def _summary(self, situation: Situation) -> str:
        held = sum(each.order.status == "held" for each in self.standing)
        at_risk = sum(each.on_time < self.timeline.at_risk_below for each in self.standing)
        facts = [
            trn("{n} open", "{n} open", len(self.standing) - held),
            trn("{n} held", "{n} held", held) if held else "",
            tr("{days} of work", days=days(situation.days_of_work)),
            trn("{n} at risk", "{n} at risk", at_risk) if at_risk else "",
        ]
        return " · ".join(filter(None, facts))

    def _lay_out(self, above: Part, below: Part, tools: Part) -> None:
        zooms = [
            icon_button(name, each.text(), each.trigger)
            for name, each in zip(("zoom_in", "zoom_out", "fit"), self.zoom_actions, strict=True)
        ]
        head = row((self.summary, 1), *filter(None, [tools]), row(*zooms, spacing=0))
        key = label(
            tr("Bar: expected work.   ├─┤ 8 in 10 finishes.   ◆ Due.   Shaded: closed."), "small"
        )
        key.setMinimumWidth(1)
        self._lower = QStackedWidget()
        hint = tr("With an inquiry, this shows what each date would earn.")
        self._lower.addWidget(widgets.empty_state("", hint))
        self._lower.addWidget(holder(column(self.plot.legend, (self.plot, 1), spacing=2)))
        self.left_side = QSplitter(
            Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10
        )
        self.left_side.addWidget(card(head, (self.timeline, 1), key, spacing=4, margin=10))
        self.left_side.addWidget(card(self._lower, margin=10))
        self.left_side.setStretchFactor(0, 2)
        self.left_side.setStretchFactor(1, 1)
        self.left_side.setSizes([440, 200])
        self.left_side.setMinimumHeight(12 * self.fontMetrics().height())
        upper = [above, widgets.rule()] if above else []
        answer = widgets.scrolled(holder(column(*upper, self.card, None, spacing=10)))
        self.right_side = card((answer, 1), *filter(None, [below]), margin=14)
        self.right_side.setFixedWidth(max(25 * self.fontMetrics().height(), 390))
        self.setLayout(row((self.left_side, 1), self.right_side, spacing=10))
