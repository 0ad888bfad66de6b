"""Saving a quote for a customer who will answer later: as a lead time, or as a firm date."""

from collections.abc import Callable
from datetime import datetime, timedelta

from PySide6.QtWidgets import QCheckBox, QRadioButton, QWidget

from salesdesk.model.history import Quote
from salesdesk.model.quote_terms import Term
from salesdesk.model.rfq import Rfq
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.breaks import with_breaks
from salesdesk.quoting.deadlines import last_moment
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.firm_date import firm_deal
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.formats import chance, working_days
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import form, label
from salesdesk.ui.quoting.sampler import Sampler


class SaveQuoteDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        advice: Advice,
        deal: Deal,
        save: Callable[[Deal, datetime, bool], object],
        revises: Quote | None = None,
    ) -> None:
        super().__init__(parent, tr("Save quote"), tr("Save"))
        self._session, self._advice, self._deal, self._save = session, advice, deal, save
        self._sampler, self._today = (
            Sampler(self),
            session.scenario.time.local(session.now()).date(),
        )
        self.terms: tuple[Deal, datetime] | None = None
        self.from_order = QRadioButton(tr("A &lead time from their order"))
        self.firm = QRadioButton(tr("A &firm date, if they order in time"))
        self.expiry, self.hold = DateField(self._today), QCheckBox(tr("&Hold its slot until then"))
        self.verdict, self.meaning = label(role="title", wrap=True), label(role="muted", wrap=True)
        self.meaning.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        expiry = form((tr("Good through"), self.expiry))
        self.lay_out(self.from_order, self.firm, expiry, self.hold, self.verdict, self.meaning)
        # A lead time that ends on the day they want would miss it with every day that they wait.
        is_firm = advice.meets_wanted(deal.offer)
        if revises and revises.terms:
            is_firm = not revises.is_from_order
            self.hold.setChecked(revises.held)
        (self.firm if is_firm else self.from_order).setChecked(True)
        self.firm.toggled.connect(self._kind_chosen)
        self.hold.toggled.connect(lambda held: self.firm.setChecked(True) if held else None)
        self.expiry.edited.connect(self._work_out)
        self.finished.connect(self._sampler.cancel)
        self._suggested = ""
        self._kind_chosen()
        self.expiry.setFocus()

    def submit(self) -> None:
        def save() -> None:
            if terms := self.terms:
                held = self.hold.isChecked()
                self.accept()
                self._save(*terms, held)
            else:
                self.refuse(InputError(self.meaning.text()))

        self._sampler.when_idle(save)

    def _kind_chosen(self) -> None:
        days, time = self._session.state.settings.quote_days, self._session.scenario.time
        if self.firm.isChecked():
            # The longer they may wait, the later the date must be.
            due = time.day_of(self._deal.due)
            days = min(days, max((due - self._today).days // 4, 0))
        else:
            self.hold.setChecked(False)
        if self.expiry.text() == self._suggested:
            last = time.day_of(time.end_of(self._today + timedelta(days)))
            self.expiry.show_day(max(last, self._today))
            self._suggested = self.expiry.text()
        self._work_out()

    def _work_out(self) -> None:
        advice, deal, is_firm = self._advice, self._deal, self.firm.isChecked()
        self.terms = None
        try:
            now, time = self._session.now(), self._session.scenario.time
            expires_at = last_moment(time, now, self.expiry.value(), tr("Good through"))
        except InputError as error:
            self._sampler.cancel()
            self._show_problem(error)
            return

        def work_out(progress: Progress) -> tuple[Deal, float]:
            if not is_firm:
                return deal, 0.0
            rfq = deal.rfq or Rfq()
            firm, dated = firm_deal(advice, deal, rfq, expires_at)
            return with_breaks(firm, dated, rfq, progress), firm.on_time_forecast(dated.offer)

        self.verdict.setText(tr("One moment"))
        self._sampler.run(
            work_out,
            lambda found: self._show(*found, expires_at),
            self._show_problem,
            sampled=is_firm,
        )

    def _show(self, deal: Deal, on_time: float, expires_at: datetime) -> None:
        session, formats, named = self._session, self._session.formats, self._deal
        self.terms = deal, expires_at
        if self.firm.isChecked():
            term = Term(firm=deal.due)
            said = [
                tr("{chance} on time, even if they order on the last day.", chance=chance(on_time))
            ]
            if deal.due != named.due:
                said.append(tr("{day} would not be safe then.", day=formats.promise(named.due)))
            if deal.surcharge != named.surcharge:
                said.append(tr("The rush fee was for that date, and is dropped."))
            usual = self._advice.customer_class.answer_days
            if usual > session.scenario.time.days_between(session.now(), expires_at):
                said.append(tr("Such customers take {days} to order.", days=working_days(usual)))
        else:
            in_weeks = session.state.settings.lead_time_in_weeks
            term = Term.from_order(session.scenario.time, session.now(), deal.due, in_weeks)
            said = [tr("When they order, it is dated from that day and checked again.")]
        if deal.breaks:
            said.append(tr("The other quantities get their own."))
        text = formats.term(term, long=True)
        self.verdict.setText(text[:1].upper() + text[1:])
        self.meaning.setText(" ".join(said))

    def _show_problem(self, error: SalesdeskError) -> None:
        self.verdict.clear()
        self.meaning.setText(in_plain_words(error))
