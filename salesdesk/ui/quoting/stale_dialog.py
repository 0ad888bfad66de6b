"""The book changed under an offer: honour the date, or take the fresh quote."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from salesdesk.desk.recheck import StaleOffer
from salesdesk.quoting.deal import Deal
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.dialogs import Dialog
from salesdesk.ui.common.formats import chance
from salesdesk.ui.common.widgets import button, card, label, row
from salesdesk.ui.quoting import wording
from salesdesk.ui.quoting.answers import prepare
from salesdesk.ui.quoting.sampler import Sampler


class StaleDialog(Dialog):
    def __init__(
        self, parent: QWidget, stale: StaleOffer, chosen: Callable[[Deal], object]
    ) -> None:
        super().__init__(parent, tr("The book has changed"))
        self._stale, self._chosen = stale, chosen
        self._formats = wording.formats_of(stale.advice.situation)
        self.honour = button(tr("Honour this date"), lambda: self._choose(stale.honoured))
        self.take_fresh = button(tr("Use the fresh date"), lambda: self._choose(stale.fresh))
        self.cost = label(self._what_changed(), wrap=True)
        self._sides = row()
        back = button(tr("Back"), self.reject)
        heading = label(tr("The book has changed since this date was worked out"), "heading")
        self.set_content(
            heading,
            self.cost,
            self._sides,
            label(wording.raw_chance_note(stale.advice.situation), "small"),
            foot=[row(None, back)],
        )
        self.setMinimumWidth(700)
        self.resize(700, 22 * self.fontMetrics().height())
        back.setFocus()

        def work_out(_: Progress) -> None:
            prepare(stale.advice, stale.honoured.offer)
            prepare(stale.advice, stale.fresh.offer)

        Sampler(self).run(
            work_out,
            lambda _: self._show_sides(),
            lambda error: self.cost.setText(str(error)),
            sampled=stale.advice.is_sampled,
        )

    def _what_changed(self) -> str:
        stale = self._stale
        on_time = stale.advice.on_time_forecast(stale.honoured.offer)
        before, now = chance(stale.on_time_before), chance(on_time)
        sentences = [tr("Its chance of being on time is {now}.", now=now)]
        if on_time < stale.on_time_before and before != now:
            fell = tr("Its chance of being on time has fallen from {before} to {now}.")
            sentences = [fell.format(before=before, now=now)]
        cost = stale.fresh.worth - stale.honoured.worth
        if round(cost, self._formats.decimals) > 0:
            costs = tr("Against the fresh date, expect {cost} more in lateness and delays.")
            sentences.append(costs.format(cost=self._formats.money(cost)))
        return " ".join(sentences)

    def _show_sides(self) -> None:
        stale = self._stale
        self._sides.addWidget(self._side(tr("The date you named"), stale.honoured, self.honour), 1)
        self._sides.addWidget(self._side(tr("A fresh quote"), stale.fresh, self.take_fresh), 1)

    def _side(self, title: str, deal: Deal, choose: QPushButton) -> QFrame:
        advice = self._stale.advice
        offer, worth = deal.offer, self._formats.money(deal.worth + deal.surcharge)
        headline = self._formats.promise(deal.due, long=True)
        lines = [
            tr("{chance} on time", chance=chance(advice.on_time_forecast(offer))),
            tr("Worth {worth} if they order", worth=worth),
            wording.why(advice, offer),
            wording.key_account_note(advice, offer),
        ]
        lines += [
            tr(
                "Then {day}, {chance} on time",
                day=self._formats.promise(each.due),
                chance=chance(advice.on_time_forecast(each.offer)),
            )
            for each in sorted(deal.later, key=lambda each: each.offer.on_time_probability)[:3]
        ]
        warning = wording.minimum_warning(advice, offer)
        return card(
            label(title, "muted"),
            label(headline, "title", wrap=True),
            *(label(line, wrap=True) for line in lines if line),
            label(warning, "risk", wrap=True),
            None,
            choose,
        )

    def _choose(self, deal: Deal) -> None:
        self.accept()
        self._chosen(deal)
