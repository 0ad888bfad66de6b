"""The customer wants it sooner: what to ask, how low to go, and whether to take their offer."""

from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.checks import MOST_MONEY, check_range
from salesdesk.quoting.advice import Advice, Deadline, Deal
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.dialogs import Dialog
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.formats import chance, trimmed
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import (
    action,
    button,
    button_for,
    card,
    column,
    form,
    holder,
    label,
    no_mnemonic,
    row,
)
from salesdesk.ui.quoting import wording
from salesdesk.ui.quoting.delay_table import DelayTable
from salesdesk.ui.quoting.surcharge_plot import SurchargePlot

Outcome = Literal["book", "save", "lost"]


class NegotiationDialog(Dialog):
    """Knows no store. It closes with `settled`, or is rejected if the rep goes back."""

    settled = Signal(str, object)
    """The `Outcome` and the `Deal`."""

    def __init__(
        self,
        parent: QWidget | None,
        advice: Advice,
        deadline: Deadline | None = None,
        *,
        can_save: bool = True,
        revealing: bool = True,
    ) -> None:
        """Unless `revealing`, it shows what the date does to the book, but no price or verdict."""
        super().__init__(parent, tr("Negotiate"))
        self.advice, self._formats = advice, wording.formats_of(advice.situation)
        self.terms: Negotiation | None = None
        self.deal: Deal | None = None
        self._revealing = revealing
        self._dragged_to: float | None = None
        self._paid_for: Negotiation | None = None

        situation = advice.situation
        self.deadline = DateField(situation.time.local(situation.now).date())
        self.offered = OptionalNumber(tr("They offer extra"))
        self.offered.setPlaceholderText(tr("if they name an amount"))
        self.verdict, self.advice_text = label(role="title", wrap=True), label(wrap=True)
        self.promise, self.details = label(role="muted", wrap=True), label(role="small", wrap=True)
        self.use_date = button(tr("Use that date"), self._use_paid_for, "link")
        self.warning, self.reply, self._changed = Notice(), Notice(self.use_date), Notice()
        self.delays, self.plot = DelayTable(), SurchargePlot(advice)
        headings = [tr("Round"), tr("Deadline"), tr("Ask"), tr("Lowest"), tr("Offered")]
        self.rounds = Table(tr("Rounds"), headings, (2, 3, 4), stretch=1)
        self.outcomes = {
            "book": action(
                self, tr("Book"), lambda: self._settle("book"), "Ctrl+Return", "Ctrl+Enter"
            ),
            "save": action(self, tr("Save quote…"), lambda: self._settle("save"), "Ctrl+S"),
            "lost": action(self, tr("Lost"), lambda: self._settle("lost"), "Ctrl+L"),
        }
        self.book_button = button_for(self.outcomes["book"], role="primary")
        self.save_button = button_for(self.outcomes["save"])
        self._lay_out()
        self.outcomes["save"].setVisible(can_save)
        self.save_button.setVisible(can_save)

        self.deadline.edited.connect(self._deadline_typed)
        self.offered.textEdited.connect(self._price)
        self.plot.picked.connect(self.set_deadline)
        for field in (self.deadline, self.offered):
            field.returnPressed.connect(self.note_round)
        action(self, tr("Earlier date"), lambda: self._step(-1), "Alt+Left")
        action(self, tr("Later date"), lambda: self._step(1), "Alt+Right")
        if deadline is None:
            self._price()
        else:
            self.set_deadline(advice.lead_time_for(deadline))
        self.deadline.setFocus()

    def set_deadline(self, lead_time: float) -> None:
        nearest = self.advice.near(lead_time)
        self._dragged_to = nearest.lead_time
        if day := self.advice.promise(nearest).day:
            self.deadline.show_day(day)
        else:
            self.deadline.setText(trimmed(nearest.lead_time))
        self._price()

    def follow(self, situation: Situation) -> None:
        """Price the same deadline again, after another rep has changed the book."""
        before = self.advice.situation
        if (situation.book, situation.scenario) == (before.book, before.scenario):
            return
        self.advice = Advice(situation, self.advice.inquiry)
        self.plot.set_advice(self.advice)
        self._changed.say(tr("The book has just changed. These figures are new."), alarm=True)
        self._deadline_typed()

    def note_round(self) -> None:
        """Keep the present terms in the list, to look back on in the next round."""
        if self.terms and self.deal:
            money, offered, rounds = self._formats.money, self.offered.value(), self.rounds.texts()
            cells = [
                self._formats.promise(self.deal.due),
                money(self._formats.rounded_up(self.terms.surcharge)),
                money(self._formats.rounded_up(self.terms.min_surcharge)),
                "" if offered is None else money(offered),
            ]
            if not rounds or rounds[-1][1:] != cells:
                self.rounds.set_rows([*rounds, [str(len(rounds) + 1), *cells]])
                self.rounds.scrollToBottom()

    def _lay_out(self) -> None:
        self.inputs = form(
            (tr("They need it by"), self.deadline), (tr("They offer extra"), self.offered)
        )
        texts = self.verdict, self.advice_text, self.promise, self.warning, self.reply
        left = card(
            self._changed, self.inputs, ScrollIfNeeded(*texts, (self.delays, 1), self.details)
        )
        left.setFixedWidth(max(27 * self.fontMetrics().height(), 420))
        note = button(tr("Note this round (Enter)"), self.note_round, "link")
        self.history = holder(column(self.rounds, row(note, None), spacing=4))
        right = card(self.plot.legend, (self.plot, 5), (self.history, 2), spacing=4)
        self.lost_button = lost = button_for(self.outcomes["lost"])
        back = button(tr("Back"), self.reject)
        self.buttons = holder(row(back, None, lost, self.save_button, self.book_button))
        self.set_content((row(left, (right, 1)), 1), foot=[self.buttons], margin=12)
        self.resize(1000, 570)
        if not self._revealing:
            for part in (self.verdict, self.advice_text, self.details, right):
                part.hide()
            left.setMaximumWidth(self.maximumWidth())
            self.resize(520, 420)

    def _deadline_typed(self) -> None:
        self._dragged_to = None
        self._price()

    def _step(self, direction: int) -> None:
        usual = self.advice.best.lead_time if self.advice.best else None
        self.set_deadline(
            self.advice.step_from(self.terms.deadline if self.terms else usual, direction)
        )

    def _use_paid_for(self) -> None:
        if self._paid_for:
            self.note_round()
            self.set_deadline(self._paid_for.deadline)

    def _price(self) -> None:
        self.terms = self.deal = offered = problem = None
        try:
            offered = self.offered.value()
            check_range(tr("Their offer"), offered or 0.0, 0, MOST_MONEY)
            if self._dragged_to is not None:
                self.terms = self.advice.negotiate(self._dragged_to)
            elif self.deadline.text().strip():
                self.terms = self.advice.negotiate(self.deadline.value())
        except InputError as error:
            problem = in_plain_words(error)
        if terms := self.terms:
            advised = self._formats.rounded_up(terms.surcharge) if self._revealing else 0.0
            amount = advised if offered is None else offered
            self.deal = self.advice.deal(terms.offer, amount, terms.deadline)
            self._show_terms(terms, self.deal)
        else:
            self._show_no_terms(problem)
        self._show_reply(offered if self._revealing and not problem else None)
        self.plot.show_terms(self.terms, offered)
        for each in self.outcomes.values():
            each.setEnabled(self.deal is not None)

    def _show_no_terms(self, problem: str | None) -> None:
        best = self.advice.best
        self.verdict.setText(tr("When do they need it?"))
        self.advice_text.setText(tr("Type or pick their deadline, or drag in the plot."))
        usual = self._formats.promise(self.advice.promise(best), long=True) if best else ""
        self.promise.setText(tr("The usual quote is {day}.", day=usual) if best else "")
        self.warning.say(problem, alarm=True)
        self.delays.set_rows([])
        self.details.clear()
        self.book_button.setText(tr("Book"))

    def _show_terms(self, terms: Negotiation, deal: Deal) -> None:
        formats, money = self._formats, self._formats.money
        ask, floor = formats.rounded_up(terms.surcharge), formats.rounded_up(terms.min_surcharge)
        if not ask:
            self.verdict.setText(tr("Accept at the usual price"))
            self.advice_text.setText(
                tr("A sure order on that date is worth as much as the usual quote.")
            )
        else:
            self.verdict.setText(tr("Ask {amount} more", amount=money(ask)))
            self.advice_text.setText(
                tr("Go no lower than {floor}: under that, let the order go.", floor=money(floor))
                if floor
                else tr("Go no lower than the usual price, which still beats losing the order.")
            )
        facts = [
            tr("Promise {day}", day=formats.promise(deal.due, long=True)),
            wording.place_in_line(terms.offer.position),
            tr("{chance} on time", chance=chance(terms.offer.on_time_probability)),
        ]
        self.promise.setText(" · ".join(facts))
        self.warning.say(wording.floor_warning(self.advice, terms.offer), alarm=True)
        self.delays.show_delays(self.advice.delays(terms.offer), formats)
        self.details.setText(
            tr(
                "The usual quote gains z₁ = {z1}. This date is worth z₂ = {z2}.",
                z1=money(terms.z1),
                z2=money(terms.z2),
            )
        )
        extra = formats.signed_money(deal.surcharge) if deal.surcharge else tr("the usual price")
        caption = tr("Book {day} at {extra}", day=formats.promise(deal.due), extra=extra)
        self.book_button.setText(no_mnemonic(caption))

    def _show_reply(self, offered: float | None) -> None:
        if offered is None:
            self.reply.say(None)
            return
        verdict = self.terms.verdict(offered) if self.terms else None
        sentence = {
            None: "",
            "take": tr("Take it."),
            "concede": tr("Take it only if they will go no higher."),
            "refuse": tr("Do not take it: the shop would be worse off."),
        }[verdict]
        self._paid_for = paid_for = self.advice.earliest_for(offered)
        amount = self._formats.money(offered)
        if paid_for:
            day = self._formats.promise(self.advice.promise(paid_for.offer))
            reach = tr(
                "The earliest date that {amount} pays for is {day} ({chance} on time).",
                amount=amount,
                day=day,
                chance=chance(paid_for.offer.on_time_probability),
            )
        else:
            reach = tr("{amount} pays for no date in full.", amount=amount)
        self.reply.say(f"{sentence} {reach}".strip(), alarm=verdict == "refuse")
        self.use_date.setVisible(bool(paid_for) and verdict != "take")

    def _settle(self, outcome: Outcome) -> None:
        deal = self.deal
        self.accept()
        self.settled.emit(outcome, deal)
