"""The customer wants it sooner: what to ask, how low to go, and whether to take their offer."""

from collections.abc import Callable
from datetime import date
from functools import cached_property, partial
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, check_range
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deadlines import Deadline
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.overtime_offers import OvertimeOffer, overtime_for
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.dialogs import Dialog
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.widgets import (
    action,
    button,
    button_for,
    card,
    column,
    form,
    holder,
    no_mnemonic,
    row,
    set_role,
)
from salesdesk.ui.quoting import answers, wording
from salesdesk.ui.quoting.fee_wording import HOPELESS, is_promisable, reply_to_offer
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.quoting.surcharge_plot import SurchargePlot
from salesdesk.ui.quoting.terms_panel import RoundsTable, TermsPanel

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
        offers_overtime: bool = False,
    ) -> None:
        """Unless `revealing`, it shows what the date does to the book, but no price or verdict."""
        super().__init__(parent, tr("Negotiate"))
        self.advice, self._formats = advice, wording.formats_of(advice.situation)
        self.terms: Negotiation | None = None
        self.deal: Deal | None = None
        self._revealing = revealing
        self._dragged_to: float | None = None
        self._paid_for: Negotiation | None = None
        self._usual_quote, self._pricing = Sampler(self), Sampler(self)
        self.overtime: OvertimeOffer | None = None
        self._last_search: tuple[Negotiation, OvertimeOffer | None] | None = None
        self._overtime_search, self._offers_overtime = Sampler(self), offers_overtime
        self._pricing.slow.connect(self._say_waiting)

        situation = advice.situation
        self.deadline = DateField(situation.time.local(situation.now).date())
        self.offered = OptionalNumber(tr("They offer extra"))
        self.offered.setPlaceholderText(tr("if they name an amount"))
        self.panel, self.rounds, self._changed = TermsPanel(), RoundsTable(), Notice()
        self.verdict, self.details = self.panel.verdict, self.panel.details
        self.reply, self.use_date = self.panel.reply, self.panel.use_date
        self._plot_room = column(spacing=4)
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
        self.panel.other_date_wanted.connect(self._use_paid_for)
        self.offered.textEdited.connect(self._price)
        for field in (self.deadline, self.offered):
            field.returnPressed.connect(self.note_round)
        action(self, tr("Earlier date"), lambda: self._step(-1), "Alt+Left")
        action(self, tr("Later date"), lambda: self._step(1), "Alt+Right")
        self.panel.book_overtime.clicked.connect(self._book_with_overtime)
        keys = "Ctrl+Shift+Return", "Ctrl+Shift+Enter"
        action(self, tr("Book with overtime"), self._book_with_overtime, *keys)
        for each in (self._usual_quote, self._pricing, self._overtime_search):
            self.finished.connect(each.cancel)
        self._find_usual_quote()
        if deadline is None:
            self._price()
        else:
            self.set_deadline(advice.lead_time_for(deadline))
        self.deadline.setFocus()

    @cached_property
    def plot(self) -> SurchargePlot:
        """Made with the first terms, because making it takes as long as all the rest."""
        plot = SurchargePlot(self.advice, self._fold_plot)
        plot.picked.connect(self.set_deadline)
        self.finished.connect(plot.stop)
        self._plot_room.addWidget(plot.legend)
        self._plot_room.addWidget(plot, 1)
        return plot

    @property
    def busy(self) -> bool:
        """Whether the terms are still being worked out. The plot follows them."""
        return self._usual_quote.busy or self._pricing.busy

    def set_deadline(self, lead_time: float) -> None:
        self._usual_quote.when_idle(partial(self._drag_to, lead_time))

    def follow(self, situation: Situation) -> None:
        """Price the same deadline again, after another rep has changed the book."""
        before = self.advice.situation
        if (situation.book, situation.scenario) == (before.book, before.scenario):
            return
        self.advice, self._last_search = self.advice.in_situation(situation), None
        self._pricing.drop_deferred()
        self._find_usual_quote()
        self.plot.set_advice(self.advice)
        self._changed.say(tr("The book has just changed. These figures are new."), alarm=True)
        self._deadline_typed()

    def note_round(self) -> None:
        """Keep the present terms in the list, to look back on in the next round."""
        self._when_priced(self._note_round)

    def _note_round(self) -> None:
        if self.terms:
            self.rounds.note(self.advice, self.terms, self.offered.value())

    def _lay_out(self) -> None:
        self.inputs = form(
            (tr("They need it by"), self.deadline), (tr("They offer extra"), self.offered)
        )
        self._left = left = card(self._changed, self.inputs, (ScrollIfNeeded(self.panel), 1))
        left.setFixedWidth(max(27 * self.fontMetrics().height(), 420))
        note = button(tr("Note this round (Enter)"), self.note_round, "link")
        self.history = holder(column(self.rounds, row(note, None), spacing=4))
        plot_room = holder(self._plot_room)
        plot_room.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        plot_room.setMinimumSize(200, 130)
        self.rounds.setMaximumHeight(7 * self.fontMetrics().height())
        self._right = right = card((plot_room, 1), self.history, spacing=4)
        self.lost_button = lost = button_for(self.outcomes["lost"])
        back = button(tr("Back"), self.reject)
        self.buttons = holder(row(back, None, lost, self.save_button, self.book_button))
        self.set_content((row(left, (right, 1)), 1), foot=[self.buttons], margin=12)
        self.resize(1000, 570)
        if not self._revealing:
            for part in (
                self.verdict,
                self.panel.advice_text,
                self.panel.sums,
                self.details,
                right,
            ):
                part.hide()
            left.setMaximumWidth(self.maximumWidth())
            self.resize(520, 420)

    def _fold_plot(self, is_priced: bool) -> None:
        """A flat plot says nothing. Once folded it stays so, or the dialog would jump about."""
        if self._revealing and not is_priced and not self._right.isHidden():
            if layout := self._left.layout():
                layout.addWidget(self.history)
            self._right.hide()
            self._left.setMaximumWidth(self.maximumWidth())
            self.resize(620, self.height())

    def _deadline_typed(self) -> None:
        self._dragged_to = None
        self._price()

    def _find_usual_quote(self) -> None:
        """Until this is done, even the list of dates would make the window wait."""
        advice = self.advice
        self._usual_quote.run(
            lambda _: advice.best, lambda _: None, self._show_problem, sampled=advice.is_sampled
        )

    def _when_priced(self, call: Callable[[], object]) -> None:
        self._usual_quote.when_idle(lambda: self._pricing.when_idle(call))

    def _drag_to(self, lead_time: float) -> None:
        situation = self.advice.situation
        self._dragged_to = nearest = self.advice.nearest_lead_time(lead_time)
        if day := situation.time.promise_after(situation.now, nearest).day:
            self.deadline.show_day(day)
        else:
            self.deadline.setText(trimmed(nearest))
        self._price()

    def _step(self, direction: int) -> None:
        def step() -> None:
            usual = self.advice.best.lead_time if self.advice.best else None
            named = self.terms.deadline if self.terms else usual
            start = named if self._dragged_to is None else self._dragged_to
            self.set_deadline(self.advice.step_from(start, direction))

        if self._dragged_to is None:
            self._when_priced(step)
        else:
            self._usual_quote.when_idle(step)

    def _use_paid_for(self) -> None:
        if self._paid_for:
            self.note_round()
            self.set_deadline(self._paid_for.deadline)

    def _price(self) -> None:
        self.terms = self.deal = None
        self._overtime_search.cancel()
        self._show_overtime(None, None)
        # A key that was pressed for other terms must not settle these.
        self._pricing.drop_deferred()
        advice, deadline = self.advice, self._dragged_to
        try:
            offered = self.offered.value()
            check_range(tr("Their offer"), offered or 0.0, 0, MOST_MONEY)
            typed = deadline is None and self.deadline.text().strip()
            wanted = self._typed_deadline() if typed else deadline
        except InputError as error:
            self._pricing.cancel()
            self._show_problem(error)
            return
        self._enable_outcomes(wanted is not None)
        self._pricing.run(
            lambda _: answers.bargain(advice, wanted, offered),
            partial(self._show_priced, offered),
            self._show_problem,
            sampled=advice.is_sampled,
        )

    def _typed_deadline(self) -> Deadline:
        """Working days are counted as a quote counts them: from tomorrow."""
        typed, time = self.deadline.value(), self.advice.situation.time
        if isinstance(typed, date) or not time.whole_days or not 1 <= typed <= MOST_DAYS:
            return typed
        return time.day_of(time.working_date_after(self.advice.situation.now, int(typed)))

    def _show_priced(self, offered: float | None, found: answers.Bargain) -> None:
        self.terms, self._paid_for = terms, _ = found
        if terms:
            is_for_sale = self._revealing and terms.offer.on_time_probability >= HOPELESS
            advised = self.advice.rush_fee(terms) if is_for_sale else 0.0
            amount = advised if offered is None else offered
            self.deal = self.advice.deal(terms.offer, amount, terms.deadline)
            self._show_terms(terms, self.deal)
        else:
            self._show_no_terms(None)
        self._show_reply(offered if self._revealing else None)
        if terms:
            # After the reply, which an offer of overtime may replace.
            self._look_for_overtime(terms, offered)
        self.plot.show_terms(terms, offered)
        self._enable_outcomes(self.deal is not None)

    def _look_for_overtime(self, terms: Negotiation, offered: float | None) -> None:
        advice = self.advice
        if self._last_search and self._last_search[0] == terms:
            # Only the amount has changed, and the search does not depend on that.
            self._overtime_found(terms, offered, self._last_search[1])
        elif self._offers_overtime and any(
            c.overtime for c in advice.situation.scenario.work_centres
        ):
            self._overtime_search.run(
                partial(overtime_for, advice, terms),
                partial(self._overtime_found, terms, offered),
                lambda error: self.panel.overtime.say(str(error), alarm=True),
                sampled=True,
            )

    def _overtime_found(
        self, terms: Negotiation, offered: float | None, offer: OvertimeOffer | None
    ) -> None:
        self._last_search = terms, offer
        self._show_overtime(offered, offer)
        if offer is None and not is_promisable(terms.offer):
            self.panel.overtime.say(tr("No overtime that the shop allows would make it safe."))

    def _show_overtime(self, offered: float | None, offer: OvertimeOffer | None) -> None:
        self.overtime = offer
        self.panel.show_overtime(offer, offered)
        is_needed = offer and self.terms and not self.advice.is_safe(self.terms.offer)
        set_role(self.book_button, "" if is_needed else "primary")

    def _book_with_overtime(self) -> None:
        """Only what is on show: a shift is not booked by a key that was pressed ahead."""
        if self.overtime and not self.result():
            self.accept()
            self.settled.emit("book", self.overtime.deal(self._overtime_price(self.overtime)))

    def _overtime_price(self, offer: OvertimeOffer) -> float:
        return offer.surcharge(self.offered.value())

    def _show_problem(self, error: SalesdeskError) -> None:
        self._show_no_terms(in_plain_words(error))
        self.plot.show_terms(None)
        self._enable_outcomes(False)

    def _say_waiting(self, reason: str) -> None:
        self.panel.show_message(tr("One moment"), reason)
        self.book_button.setText(tr("Book"))

    def _enable_outcomes(self, enabled: bool) -> None:
        for each in self.outcomes.values():
            each.setEnabled(enabled)

    def _show_no_terms(self, problem: str | None) -> None:
        self.panel.ask_for_deadline(self.advice, problem)
        self.book_button.setText(tr("Book"))

    def _show_terms(self, terms: Negotiation, deal: Deal) -> None:
        formats, safe = self._formats, is_promisable(terms.offer)
        self.panel.show_terms(self.advice, terms)
        extra = formats.signed_money(deal.surcharge) if deal.surcharge else tr("the usual price")
        caption = tr("Book {day} at {extra}") if safe else tr("Book {day} anyway, at {extra}")
        caption = caption.format(day=formats.promise(deal.due), extra=extra)
        self.book_button.setText(no_mnemonic(caption))

    def _show_reply(self, offered: float | None) -> None:
        text, alarm = reply_to_offer(self.advice, self.terms, offered, self._paid_for)
        self.reply.say(text if self._revealing else None, alarm=alarm)
        other, terms = self._paid_for, self.terms
        self.use_date.setVisible(bool(other and not (terms and terms.deadline == other.deadline)))

    def _settle(self, outcome: Outcome) -> None:
        def settle() -> None:
            if (deal := self.deal) and not self.result():
                self.accept()
                self.settled.emit(outcome, deal)

        self._when_priced(settle)
