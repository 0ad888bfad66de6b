"""The desk's negotiation dialog, for a customer who has named their deadline."""

from PySide6.QtWidgets import QLabel, QWidget

from salesdesk.quoting.deal import Deal
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.overtime_offers import OvertimeOffer
from salesdesk.support.i18n import tr
from salesdesk.training.call import Call
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.widgets import label, no_mnemonic, set_role
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.quoting.shift_wording import overtime_on_offer


class CounterDialog(NegotiationDialog):
    """Settles with "book" to ask the price or take their last offer, and "lost" to let them go."""

    def __init__(
        self, parent: QWidget, call: Call, terms: Negotiation, said: str, *, revealing: bool
    ) -> None:
        self._call, self._wanted = call, terms.deadline
        super().__init__(parent, call.advice, can_save=False, revealing=revealing)
        self.inputs.insertRow(0, label(said, "strong", wrap=True))
        self.history.hide()
        self.deadline.setReadOnly(True)
        for each in self.deadline.actions():
            each.setVisible(False)
        self.lost_button.setText(tr("Let them go"))
        self.plot.deadline_caption = tr("Their deadline")
        if call.offered is None:
            self._ask_for_price(revealing)
        else:
            self.offered.setText(trimmed(call.offered))
            self.offered.setReadOnly(True)
        self.set_deadline(terms.deadline)
        self.offered.setFocus()

    def set_deadline(self, lead_time: float) -> None:
        """The customer will not move it."""
        super().set_deadline(self._wanted)

    def note_round(self) -> None:
        self.outcomes["book"].trigger()

    def _ask_for_price(self, revealing: bool) -> None:
        caption = self.inputs.labelForField(self.offered)
        if isinstance(caption, QLabel):
            caption.setText(tr("You ask extra"))
        self.offered.setAccessibleName(tr("You ask extra"))
        self.offered.setPlaceholderText(tr("as advised") if revealing else tr("nothing"))
        self.plot.offer_caption = tr("Your price")

    def _show_terms(self, terms: Negotiation, deal: Deal) -> None:
        super()._show_terms(terms, deal)
        amount = self._formats.money(deal.surcharge)
        if self._call.offered is not None:
            caption = tr("Take {amount} extra", amount=amount)
        elif deal.surcharge:
            caption = tr("Ask {amount} extra", amount=amount)
        else:
            caption = tr("Agree at the usual price")
        if self._call.overtime:
            caption = tr("{answer}, without overtime", answer=caption)
        self.book_button.setText(no_mnemonic(caption))

    def _look_for_overtime(self, terms: Negotiation, offered: float | None) -> None:
        """The call has searched already. An amount that the trainee asks is no offer of theirs."""
        if offer := self._call.overtime:
            self._show_overtime(self._call.offered, offer)
            if not self._revealing:
                self.panel.overtime.say(overtime_on_offer(offer))
            elif self.advice.is_safe(terms.offer):
                self.verdict.setText(tr("Better with overtime"))
                self.panel.advice_text.setText(tr("It makes the same date cheaper."))
            for each, is_advised in (
                (self.panel.book_overtime, self._revealing),
                (self.book_button, False),
            ):
                set_role(each, "primary" if is_advised else "")
            self.panel.name_overtime_price(offer, self._overtime_price(offer))

    def _overtime_price(self, offer: OvertimeOffer) -> float:
        return super()._overtime_price(offer) if self._revealing else self.offered.value() or 0.0

    def _show_reply(self, offered: float | None) -> None:
        super()._show_reply(None if self._call.offered is None else offered)
        self.use_date.hide()
