"""What the desk says about a deadline, and the list of a negotiation's earlier rounds."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.order_list import part_text
from salesdesk.quoting.overtime_offers import OvertimeOffer
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import chance
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button, column, label, row, set_role
from salesdesk.ui.quoting import wording
from salesdesk.ui.quoting.delay_table import DelayTable
from salesdesk.ui.quoting.details import Details, Sums
from salesdesk.ui.quoting.fee_wording import (
    HOPELESS,
    basis_of_fee,
    fee_advice,
    is_promisable,
    surcharge_lines,
)
from salesdesk.ui.quoting.shift_wording import overtime_offer


class TermsPanel(QWidget):
    other_date_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.verdict = label(tr("When do they need it?"), "title", wrap=True)
        self.advice_text, self.promise = label(wrap=True), label(role="muted", wrap=True)
        self.use_date = button(tr("Use that date"), self.other_date_wanted.emit, "link")
        self.warning, self.reply = Notice(), Notice(self.use_date)
        self.book_overtime = button("", role="link")
        self.overtime, self._is_promisable = Notice(), True
        self.delays, self.sums, self.details = DelayTable(), Sums(), Details()
        self.show_overtime(None, None)
        self.setLayout(
            column(
                self.verdict,
                self.overtime,
                row(self.book_overtime, None),
                self.advice_text,
                self.promise,
                self.warning,
                self.reply,
                self.sums,
                (self.delays, 100),
                None,
                self.details,
            )
        )

    def show_terms(self, advice: Advice, terms: Negotiation) -> None:
        formats, offer = wording.formats_of(advice.situation), terms.offer
        fee, due = advice.rush_fee(terms), advice.promise(offer)
        said = fee_advice(
            formats,
            fee,
            terms,
            on_time=offer.on_time_probability,
            safe=offer.keeps_minimums,
            key_account=advice.is_key_account,
            basis=basis_of_fee(advice, terms, fee),
        )
        self._is_promisable = is_promisable(offer) and advice.is_safe(offer)
        self.verdict.setText(said.headline)
        self.advice_text.setText(said.text)
        facts = [tr("Promise {day}", day=formats.promise(due, long=True))]
        if advice.inquiry.transit_days:
            facts.append(tr("ships {day}", day=formats.promise(advice.ships_by(due))))
        facts.append(tr("{chance} on time", chance=chance(advice.on_time_forecast(offer))))
        lines = " · ".join(facts), wording.raw_chance_note(advice.situation)
        self.promise.setText("\n".join(filter(None, lines)))
        self.warning.say(wording.minimum_warning(advice, offer), alarm=True)
        self.delays.show_delays(advice.delays(offer), formats)
        is_priced = terms.is_rush and offer.on_time_probability >= HOPELESS
        is_priced &= all(fee != in_writing for _, in_writing in advice.quoted)
        self.sums.show_lines(surcharge_lines(advice, terms) if is_priced else [])
        self.details.set_text(
            tr(
                "The usual quote gains z₁ = {z1}. This date is worth z₂ = {z2}. "
                "The surcharge is z₁ − z₂.",
                z1=formats.money(terms.z1),
                z2=formats.money(terms.z2),
            )
        )

    def show_overtime(self, offer: OvertimeOffer | None, offered: float | None) -> None:
        self.overtime.say(offer and overtime_offer(offer, offered))
        self.book_overtime.setHidden(offer is None)
        set_role(self.book_overtime, "link" if self._is_promisable else "primary")
        if offer and not self._is_promisable:
            self.verdict.setText(tr("Only with overtime"))
            self.advice_text.setText(tr("Without it, the date is not safe."))
            if offered is not None:
                self.reply.say(None)
        if offer:
            self.name_overtime_price(offer, offer.surcharge(offered))

    def name_overtime_price(self, offer: OvertimeOffer, amount: float) -> None:
        extra = wording.formats_of(offer.advice.situation).signed_money(amount)
        caption = tr("Book with overtime, at {extra} (Ctrl+Shift+Enter)")
        self.book_overtime.setText(caption.format(extra=extra if amount else tr("the usual price")))

    def ask_for_deadline(self, advice: Advice, problem: str | None) -> None:
        self.show_message(tr("When do they need it?"), tr("Type or pick their deadline."))
        self.warning.say(problem, alarm=True)
        if problem:
            return
        if advice.quoted:
            usual, said = advice.quoted[-1][0], tr("Their quote is for {day}.")
        elif advice.best:
            usual, said = advice.best.lead_time, tr("The usual quote is {day}.")
        else:
            return
        situation, parts = advice.situation, part_text(advice.inquiry.lines)[:80]
        due = situation.time.promise_after(situation.now, usual)
        said = said.format(day=wording.formats_of(situation).promise(due, long=True))
        self.promise.setText(f"{parts}\n{said}".strip())

    def show_message(self, headline: str, text: str) -> None:
        self.verdict.setText(headline)
        self.advice_text.setText(text)
        self.promise.clear()
        for notice in (self.warning, self.reply):
            notice.say(None)
        self.delays.hide()
        self.sums.show_lines([])
        self.details.set_text("")


class RoundsTable(Table):
    def __init__(self) -> None:
        headings = [tr("Round"), tr("Deadline"), tr("Ask"), tr("Lowest"), tr("Offered")]
        super().__init__(tr("Rounds"), headings, (2, 3, 4), stretch=1)
        self.hide()

    def note(self, advice: Advice, terms: Negotiation, offered: float | None) -> None:
        formats, rounds = wording.formats_of(advice.situation), self.texts()
        cells = [
            formats.promise(advice.promise(terms.offer)),
            formats.money(advice.rush_fee(terms)),
            formats.money(formats.rounded_up(terms.min_surcharge)),
            "" if offered is None else formats.money(offered),
        ]
        if not rounds or rounds[-1][1:] != cells:
            self.set_rows([*rounds, [str(len(rounds) + 1), *cells]])
            self.show()
            self.scrollToBottom()
