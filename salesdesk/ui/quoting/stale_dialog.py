"""The book changed under an offer: honour the date, or take the fresh quote."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from salesdesk.desk.recheck import StaleOffer
from salesdesk.quoting.advice import Deal
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import Dialog
from salesdesk.ui.common.formats import chance
from salesdesk.ui.common.widgets import button, card, label, row
from salesdesk.ui.quoting import wording


class StaleDialog(Dialog):
    def __init__(
        self, parent: QWidget, stale: StaleOffer, chosen: Callable[[Deal], object]
    ) -> None:
        super().__init__(parent, tr("The book has changed"))
        self._stale, self._chosen = stale, chosen
        self._formats = wording.formats_of(stale.advice.situation)
        self.honour = button(tr("Honour this date"), lambda: self._choose(stale.honoured))
        self.take_fresh = button(tr("Use the fresh date"), lambda: self._choose(stale.fresh))
        self.take_fresh.setEnabled(stale.fresh is not None)
        loss = stale.worth_before - stale.honoured.offer.worth
        self.cost = label(
            tr(
                "Honouring the date now costs {loss} more than when it was quoted. "
                "Its chance of being on time was {before}.",
                loss=self._formats.money(max(loss, 0.0)),
                before=chance(stale.on_time_before),
            ),
            wrap=True,
        )
        sides = row(
            (self._side(tr("The date you named"), stale.honoured, self.honour), 1),
            (self._side(tr("A fresh quote"), stale.fresh, self.take_fresh), 1),
        )
        back = button(tr("Back"), self.reject)
        heading = label(tr("The book has changed since this date was worked out"), "heading")
        self.set_content(heading, self.cost, sides, foot=[row(None, back)])
        self.setMinimumWidth(700)
        back.setFocus()

    def _side(self, title: str, deal: Deal | None, choose: QPushButton) -> QFrame:
        advice = self._stale.advice
        if deal is None:
            headline, lines, warning = tr("Better to decline"), [wording.why_decline(advice)], ""
        else:
            offer = deal.offer
            headline = self._formats.promise(deal.due, long=True)
            worth = self._formats.money(offer.worth + deal.surcharge)
            lines = [
                tr("{chance} on time", chance=chance(offer.on_time_probability)),
                tr("Worth {worth} if they order", worth=worth),
                wording.why(advice, offer),
            ]
            warning = wording.floor_warning(advice, offer)
        return card(
            label(title, "muted"),
            label(headline, "title", wrap=True),
            *(label(line, wrap=True) for line in lines),
            label(warning, "risk", wrap=True),
            None,
            choose,
        )

    def _choose(self, deal: Deal | None) -> None:
        if deal:
            self.accept()
            self._chosen(deal)
