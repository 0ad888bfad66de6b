"""The answer: the date, the chances, why, and how the money adds up."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from salesdesk.fitting.track_record import TrackRecord
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.offer import Offer
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import chance, clock_time, trimmed, working_days
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import (
    button,
    column,
    holder,
    icon_button,
    label,
    laid_out_once,
    row,
    rule,
    tooltip,
)
from salesdesk.ui.quoting import wording
from salesdesk.ui.quoting.cause_wording import cause_of_date, describe_deliveries
from salesdesk.ui.quoting.details import Details

# Less than this share of the margin is not worth telling the rep about.
_TRIFLE = 0.002
_MOST_DELIVERIES = 6


class OfferCard(QWidget):
    stepped = Signal(int)
    """The rep wants an earlier (−1) or a later (+1) date."""
    best_wanted = Signal()
    safe_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.date = label(role="hero", wrap=True)
        self.date.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.lead = label(role="muted", wrap=True)
        self.chances = label(role="heading", wrap=True)
        self.caveat, self.cause = label(role="small", wrap=True), label(wrap=True)
        self.basis, self._shown = label(role="small", wrap=True), 0.0
        self._track_record: TrackRecord | None = None
        self.shipping, self.key_account = label(role="strong", wrap=True), Notice()
        self.why, self.deliveries = label(wrap=True), label(wrap=True)
        self.quantities, self.hints = column(), column()
        self.warning = Notice()
        self.use_best = button(tr("Use best"), self.best_wanted.emit, "link")
        self.given_up = Notice(self.use_best)
        self.first_safe = button("", self.safe_wanted.emit, "link")
        self.first_safe.setToolTip(tooltip(tr("The earliest date that keeps every minimum")))
        self.ask_price = button(tr("Ask that price"), role="link")
        """For an owner that has the price to connect, and to show after `show_decline`."""
        self.offer_it = button(tr("Show its figures"), self.safe_wanted.emit, "link")
        self._steps = holder(
            row(
                icon_button(
                    "earlier", tr("Earlier date (Alt+Left)"), lambda: self.stepped.emit(-1)
                ),
                icon_button("later", tr("Later date (Alt+Right)"), lambda: self.stepped.emit(1)),
                spacing=0,
            )
        )
        self.figures: dict[str, QLabel] = {}
        self._captions: dict[str, QLabel] = {}
        self.details = Details()
        self._sums = holder(column(self._sums_grid(), self.details, spacing=2))
        lead = row((self.lead, 1), self._steps)
        chances = row((self.chances, 1), self.first_safe, spacing=4)
        head = column(self.date, self.shipping, lead, chances, self.basis, self.caveat, spacing=0)
        notices = self.warning, self.key_account, self.given_up
        self._extras = (
            self.shipping,
            self.chances,
            self.first_safe,
            self.offer_it,
            self.ask_price,
            self.basis,
            self.caveat,
            self.deliveries,
            self.cause,
            *notices,
            self._sums,
        )
        texts = self.deliveries, self.cause, self.why
        self.setLayout(
            column(
                head,
                self.quantities,
                *texts,
                row(self.ask_price, self.offer_it, None),
                *notices,
                self.hints,
                self._sums,
                spacing=7,
            )
        )

    def show_message(self, headline: str, text: str, *, steps: bool = False) -> None:
        self.date.setText(headline)
        self.why.setText(text)
        self.lead.setText(tr("Try a date") if steps else "")
        for part in self._extras:
            part.hide()
        self.why.show()
        self._steps.setVisible(steps)

    def show_decline(self, advice: Advice) -> None:
        safe = advice.best_or_safe
        headline, terms = wording.what_would_pay(advice)
        self.show_message(headline, wording.why_decline(advice), steps=True)
        self.lead.setText(tr("Better to decline as it stands"))
        _say(self.shipping, terms)
        _say(self.cause, cause_of_date(advice, safe) if advice.is_sampled else "")
        self.offer_it.show()

    def show_first_safe(self, advice: Advice, shown: Offer, safe: Offer | None) -> None:
        if safe and abs(safe.lead_time - shown.lead_time) > 0.05:
            day = wording.formats_of(advice.situation).promise(advice.promise(safe))
            self.first_safe.setText(tr("First safe: {day}", day=day))
            self.first_safe.show()

    def show_track_record(self, record: TrackRecord | None) -> None:
        """What the chance rests on. A training game has none."""
        self._track_record, has_chance = record, not self.chances.isHidden()
        _say(self.basis, record.basis(self._shown) if record and has_chance else "")

    def show_offer(self, advice: Advice, deal: Deal, offer: Offer, *, revealing: bool) -> None:
        """`offer` is the deal as it stands now. Unless `revealing`, only its date is shown."""
        with laid_out_once(self):
            self._show_offer(advice, deal, offer, revealing)

    def _show_offer(self, advice: Advice, deal: Deal, offer: Offer, revealing: bool) -> None:
        formats = wording.formats_of(advice.situation)
        local, day = (
            advice.situation.time.local(deal.due.at),
            advice.situation.time.day_of(deal.due),
        )
        facts = [working_days(offer.lead_time)]
        if deal.due.day:
            # As a saved quote will state it.
            count = advice.situation.time.working_dates_until(advice.situation.now, deal.due)
            facts = [working_days(count) if count else tr("today")]
        if not advice.is_sampled:
            facts.append(wording.place_in_line(offer.position))
        if deal.due.day is None:
            facts.insert(0, tr("by {time}", time=clock_time(local)))
        elif local.date() != day and (local.hour or local.minute):
            facts.insert(0, tr("by {time} next morning", time=clock_time(local)))
        self.show_message(formats.day(day, long=True), wording.why(advice, offer), steps=True)
        if deal.later:
            facts.append(tr("one of {n} deliveries", n=len(deal.parts)))
        self.lead.setText(" · ".join(facts))
        if advice.inquiry.transit_days:
            ships = formats.promise(advice.ships_by(deal.due))
            _say(self.shipping, tr("Delivered by then. Ships {day}.", day=ships))
        for part in (self.chances, self.why, self._sums):
            part.setVisible(revealing)
        if not revealing:
            return
        agreed = deal.deadline is not None
        own = replace(offer, on_time_probability=advice.deliveries(offer)[0].on_time)
        lines = describe_deliveries(advice, offer)
        more = tr("And {n} more, in the timeline.", n=len(lines) - _MOST_DELIVERIES)
        _say(
            self.deliveries,
            "\n".join(lines[:_MOST_DELIVERIES] + [more] * bool(lines[_MOST_DELIVERIES:])),
        )
        accepts = 1.0 if agreed else offer.acceptance_probability
        self._shown = advice.on_time_forecast(own)
        on_time = tr("{chance} on time", chance=chance(self._shown))
        accept = tr("Negotiated") if agreed else tr("{chance} accept", chance=chance(accepts))
        self.chances.setText(f"{accept} · {on_time}")
        self.show_track_record(self._track_record)
        _say(self.caveat, wording.raw_chance_note(advice.situation))
        _say(self.cause, cause_of_date(advice, offer) if advice.is_sampled else "")
        self.warning.say(wording.minimum_warning(advice, offer), alarm=True)
        self.key_account.say(wording.key_account_note(advice, offer))
        self._show_sums(advice, advice.total(offer), deal.surcharge, accepts)
        if not agreed:
            self._show_given_up(advice, offer)

    def _sums_grid(self) -> QGridLayout:
        rows = {
            "revenue": (
                tr("Margin"),
                tr("The order's margin: its price less material and the like."),
            ),
            "surcharge": (tr("Rush fee"), tr("What the customer pays on top for the date.")),
            "late": (tr("Lateness risk"), tr("The expected cost of delivering this order late.")),
            "displacement": (
                tr("Delay to other orders"),
                tr("Displacement: the expected cost of delaying other orders."),
            ),
            "congestion": (
                tr("Later work crowded out"),
                tr("Congestion: what its shop time would earn from later inquiries."),
            ),
            "worth": (tr("Worth if they order"), tr("The sum of the lines above.")),
            "gain": (tr("Expected gain"), tr("The worth times the chance that they accept (z₁).")),
        }
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        for key, (caption, meaning) in rows.items():
            if key == "worth":
                grid.addWidget(rule(), grid.rowCount(), 0, 1, 2)
            line = grid.rowCount()
            self._captions[key] = label(caption, "strong" if key == "gain" else "")
            self._captions[key].setToolTip(tooltip(meaning))
            self.figures[key] = label(role="strong" if key == "gain" else "")
            grid.addWidget(self._captions[key], line, 0)
            grid.addWidget(self.figures[key], line, 1, Qt.AlignmentFlag.AlignRight)
        return grid

    def _show_sums(self, advice: Advice, offer: Offer, surcharge: float, accepts: float) -> None:
        money = wording.formats_of(advice.situation).money
        amounts = {
            "revenue": offer.revenue,
            "surcharge": surcharge,
            "late": -offer.late_cost,
            "displacement": -offer.displacement_cost,
            "congestion": -offer.congestion_cost,
            "worth": offer.worth + surcharge,
            "gain": accepts * (offer.worth + surcharge),
        }
        for key, amount in amounts.items():
            self.figures[key].setText(money(amount))
        gain = tr("Expected gain, at {chance}") if accepts < 0.995 else tr("Expected gain")
        self._captions["gain"].setText(gain.format(chance=chance(accepts)))
        for part in (self._captions["surcharge"], self.figures["surcharge"]):
            part.setVisible(surcharge > 0)
        self.details.set_text(
            tr(
                "Policy {policy}, congestion weight {weight}. z₁ = {z1}. The FCFS SMDP earns "
                "{profit} a working day. If no later order were put ahead, the chance of being on "
                "time would be {raw}.",
                raw=chance(offer.on_time_probability),
                policy=advice.situation.policy.upper(),
                weight=trimmed(advice.situation.solution.weight_under(advice.situation.policy)),
                z1=money(advice.expected_gain),
                profit=money(advice.situation.solution.profit_per_day),
            )
        )

    def _show_given_up(self, advice: Advice, offer: Offer) -> None:
        formats = wording.formats_of(advice.situation)
        loss = advice.expected_gain - offer.expected_gain
        if abs(loss) <= _TRIFLE * abs(offer.revenue):
            return
        best = formats.promise(advice.promise(advice.best)) if advice.best else tr("declining")
        self.given_up.say(
            tr("Against {best}, this gives up {loss}.", loss=formats.money(loss), best=best)
            if loss > 0
            else tr("{gain} more than {best}, at more risk.", gain=formats.money(-loss), best=best)
        )


def _say(text: QLabel, sentence: str) -> None:
    text.setText(sentence)
    text.setVisible(bool(sentence))
