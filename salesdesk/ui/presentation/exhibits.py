"""The desk's own widgets, as two slides show them. They work, but can book nothing."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from salesdesk.demonstration.examples import rows_around_offer
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.widgets import card, column, holder, label, row, scrolled
from salesdesk.ui.quoting import answers, wording
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.quoting.offer_card import OfferCard
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.quoting.timeline import Timeline

# As many as a slide holds whole: nobody scrolls on a projector.
_MOST_ROWS = 8


class InquiryExhibit(QWidget):
    def __init__(self, advice: Advice) -> None:
        super().__init__()
        self._advice, self._sampler = advice, Sampler(self)
        self._deal: Deal | None = None
        self.offer: Offer | None = None
        self.timeline, self.card = Timeline(name_share=0.42), OfferCard()
        self.card.stepped.connect(self.step)
        self.card.best_wanted.connect(lambda: self._move(answers.best_deal))
        terms = tr(
            "Work crowded out is what this order's shop time could earn from later inquiries."
        )
        texts = column(self.card, None, label(terms, "muted", wrap=True))
        answer = card(scrolled(holder(texts)), margin=12)
        answer.setFixedWidth(23 * self.fontMetrics().height())
        self.left_out = label(role="muted")
        bars = (
            tr("Bars: steps of work and waits.") if advice.is_sampled else tr("Bar: expected work.")
        )
        key = row(label(f"{bars}   {tr('◆ Due.')}", "muted"), None, self.left_out)
        self.setLayout(
            row((card((self.timeline, 1), key, spacing=2, margin=8), 1), answer, spacing=10)
        )
        self._move(answers.best_deal)

    @property
    def busy(self) -> bool:
        return self._sampler.busy

    def step(self, direction: int) -> None:
        self._sampler.when_idle(lambda: self._move(partial(answers.stepped_deal, direction)))

    def _move(self, move: answers.Move) -> None:
        advice, deal = self._advice, self._deal
        self._sampler.run(
            lambda _: answers.work_out(advice.situation, None, advice, deal, [move]),
            self._show,
            self._failed,
            sampled=advice.is_sampled,
        )

    def _failed(self, error: SalesdeskError) -> None:
        self.card.show_message(tr("No date can be given"), str(error), steps=True)

    def _show(self, answer: answers.BoardFigures) -> None:
        advice, rows = self._advice, answer.rows
        self._deal, self.offer = answer.deal, answer.offer
        if answer.deal and answer.offer:
            self.card.show_offer(advice, answer.deal, answer.offer, revealing=True)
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
