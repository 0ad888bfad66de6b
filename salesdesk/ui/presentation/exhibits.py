"""The desk's own widgets, as two slides show them. They work, but can book nothing."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from salesdesk.demonstration.examples import rows_around_offer
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.risk import forecast, forecast_with
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.widgets import card, column, holder, label, row, scrolled
from salesdesk.ui.quoting import wording
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.quoting.offer_card import OfferCard
from salesdesk.ui.quoting.timeline import Timeline

# As many as a slide holds whole: nobody scrolls on a projector.
_MOST_ROWS = 8


class InquiryExhibit(QWidget):
    def __init__(self, advice: Advice) -> None:
        super().__init__()
        self._advice, self._standing = advice, forecast(advice.situation)
        self.timeline, self.card = Timeline(), OfferCard()
        self.card.stepped.connect(self.step)
        self.card.best_wanted.connect(lambda: self._show(advice.best))
        terms = tr(
            "Displacement is the cost of delaying other orders. Congestion is what this order's "
            "shop time could earn from later inquiries."
        )
        texts = column(self.card, None, label(terms, "muted", wrap=True))
        answer = card(scrolled(holder(texts)), margin=12)
        answer.setFixedWidth(23 * self.fontMetrics().height())
        self.left_out = label(role="muted")
        key = row(label(tr("Bar: expected work.   ◆ Due."), "muted"), None, self.left_out)
        self.setLayout(
            row((card((self.timeline, 1), key, spacing=2, margin=8), 1), answer, spacing=10)
        )
        self._show(advice.best)

    def step(self, direction: int) -> None:
        lead_time = self.offer.lead_time if self.offer else None
        self._show(self._advice.near(self._advice.step_from(lead_time, direction)))

    def _show(self, offer: Offer | None) -> None:
        advice, rows = self._advice, self._standing
        self.offer = offer
        if offer:
            rows = forecast_with(advice, offer)
            self.card.show_offer(advice, advice.deal(offer), offer, revealing=True)
        else:
            self.card.show_message(tr("Better to decline"), wording.why_decline(advice), steps=True)
        self.timeline.show_rows(advice.situation, rows_around_offer(rows, _MOST_ROWS))
        more = len(rows) - len(self.timeline.rows)
        self.left_out.setText(
            trn("{n} order not shown", "{n} orders not shown", more) if more else ""
        )


class NegotiationExhibit(NegotiationDialog):
    def __init__(self, advice: Advice, terms: Negotiation) -> None:
        super().__init__(None, advice, terms.deadline, can_save=False)
        self.setWindowFlags(Qt.WindowType.Widget)
        self.inputs.setRowVisible(self.offered, False)
        self.deadline.setReadOnly(True)
        self.deadline.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.deadline.clearFocus()
        # A plot's pens keep their width in pixels, however much the slide is enlarged.
        self.plot.boldness = 1.8
        for part in (self.buttons, self.history, self.details):
            part.hide()
        for each in (*self.actions(), *self.deadline.actions()):
            each.setVisible(False)
        if layout := self.layout():
            layout.setContentsMargins(0, 0, 0, 0)

    def step(self, direction: int) -> None:
        self._step(direction)

    def showEvent(self, event: QShowEvent) -> None:
        """The plot spaces its dates by its width, which is known only now."""
        QWidget.showEvent(self, event)
        self.plot.show_terms(self.terms)
