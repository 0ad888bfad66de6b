"""Previews a quote's document, and saves it as a PDF or copies it as text. Then it is kept."""

from collections.abc import Callable
from functools import partial

import shiboken6
from msgspec.structs import replace
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QWidget

from salesdesk.desk.sent_documents import keep_as_sent, read_logo
from salesdesk.model.checks import LONGEST_TEXT, MOST_MONEY, check_range, check_text
from salesdesk.model.history import Quote
from salesdesk.model.quote_terms import FasterTerm, QuoteDocument
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.faster_dates import faster_dates
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import Dialog, choose_save_path
from salesdesk.ui.common.fields import Choice, OptionalNumber
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, form, label, row
from salesdesk.ui.quotes.document import as_text, quote_document
from salesdesk.ui.quotes.document_pdf import write_quote_pdf
from salesdesk.ui.quoting.sampler import Sampler

_FASTER_DATES = 3


class DocumentDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, quote: Quote) -> None:
        super().__init__(parent, tr("Quote document"))
        self._session, self._quote = session, quote
        self._faster: tuple[FasterTerm, ...] = ()
        self.shown: Quote | None = None
        """With its document."""
        self.revision = Choice([(n, q.label) for n, q in enumerate([*quote.earlier, quote])][::-1])
        self.price = OptionalNumber(tr("Price, before any rush fee"))
        self.description = QLineEdit(
            quote.description, placeholderText=tr("Order as discussed"), maxLength=LONGEST_TEXT
        )
        self._fields = form(
            (tr("Revision"), self.revision),
            (self.price.accessibleName(), self.price),
            (tr("Description"), self.description),
        )
        self._fields.setRowVisible(self.revision, bool(quote.earlier))
        self.offer_faster = QCheckBox(tr("Offer &faster dates, with their rush fees"))
        self._sampler, self._logo = Sampler(self), Runner(self)
        self.preview = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.preview.setAccessibleName(tr("Preview"))
        self.notice, self.hint = Notice(), label(role="small", wrap=True)
        self.copy_button = button(tr("&Copy as text"), lambda: self._when_complete(self._copy))
        self.pdf_button = button(
            tr("&Save PDF…"), lambda: self._when_complete(self._save), "primary"
        )
        buttons = row(button(tr("Close"), self.reject), None, self.copy_button, self.pdf_button)
        parts = self._fields, self.offer_faster, self.preview, self.hint
        self.set_content(*parts, foot=(self.notice, buttons))
        self.resize(620, 560)
        typed = self.price.textEdited, self.description.textEdited
        for signal in (*typed, self.offer_faster.toggled, self.revision.activated):
            signal.connect(self._compose)
        self._compose()
        self._find_faster()

    @property
    def document(self) -> QuoteDocument | None:
        return self.shown.document if self.shown else None

    @property
    def _chosen(self) -> Quote:
        return [*self._quote.earlier, self._quote][self.revision.value]

    @property
    def _is_draft(self) -> bool:
        return self._chosen is self._quote and self._quote.document is None

    @property
    def _may_be_faster(self) -> bool:
        quote = self._quote
        is_waiting = quote.status == "open" and not quote.expired(self._session.now())
        return self._is_draft and is_waiting and not (quote.later_dues or quote.breaks)

    def _find_faster(self) -> None:
        if self._may_be_faster:
            quote, situation = self._quote, self._session.situation()
            advice = Advice(situation.without_slots(quote.number), quote.inquiry)
            self._sampler.run(
                lambda _: faster_dates(advice, quote.stated_terms[0], _FASTER_DATES),
                self._show_faster,
                self._refuse,
                sampled=advice.is_sampled,
            )

    def _show_faster(self, faster: list[FasterTerm]) -> None:
        self._faster = tuple(faster)
        if not faster:
            self.offer_faster.setText(tr("No faster date is safe to offer"))
            self.offer_faster.setChecked(False)
            self.offer_faster.setEnabled(False)
        self._compose()

    def _compose(self) -> None:
        quote, is_draft = self._chosen, self._is_draft
        self._fields.setRowVisible(self.price, is_draft and quote.inquiry.price is None)
        self._fields.setRowVisible(self.description, is_draft and not quote.inquiry.lines)
        self.offer_faster.setVisible(self._may_be_faster)
        hint = tr("This is how it was sent. To change it, revise the quote.")
        if is_draft:
            hint = tr(
                "Once it is copied or saved, it is kept as sent. "
                "The logo, address and small print are under File, Settings."
            )
        self.hint.setText(hint if is_draft or quote.document else tr("This one was never sent."))
        try:
            self.shown = quote if quote.document else self._with_document(quote)
            self.notice.say(None)
        except InputError as error:
            self.shown = None
            self.notice.say(str(error))
        self.preview.setPlainText(as_text(self.document) if self.document else "")
        for each in (self.copy_button, self.pdf_button):
            each.setEnabled(self.shown is not None and (is_draft or quote.document is not None))

    def _with_document(self, quote: Quote) -> Quote:
        if not quote.stated_terms:
            raise InputError(tr("It was declined."))
        if self._is_draft:
            price = self.price.value() if quote.inquiry.price is None else quote.inquiry.price
            if price is None:
                raise InputError(tr("Type the price. The desk knows only this order's margin."))
            check_range(tr("Price"), price, 0, MOST_MONEY)
            check_text(tr("Description"), description := self.description.text().strip())
            quote = replace(
                quote,
                inquiry=replace(quote.inquiry, price=price),
                description=description,
                faster=self._faster * self.offer_faster.isChecked(),
            )
        document = quote_document(quote, self._session.scenario, self._session.state.settings)
        return replace(quote, document=document)

    def _when_complete(self, call: Callable[[], object]) -> None:
        if self.offer_faster.isChecked():
            self._sampler.when_idle(call)
        else:
            call()

    def _send(self, hand_over: Callable[[QuoteDocument], object]) -> None:
        """Nothing leaves the desk that it has not kept."""

        def kept(quote: Quote) -> None:
            if shiboken6.isValid(self) and quote.document:
                self._quote = quote
                self._compose()
                hand_over(quote.document)

        if self.shown and self._is_draft:
            keep = partial(keep_as_sent, sent=self.shown, logo=self._session.state.settings.logo)
            self._session.act(keep, kept, self._refuse)
        elif self.document:
            hand_over(self.document)

    def _refuse(self, error: SalesdeskError) -> None:
        if shiboken6.isValid(self):
            self.notice.say(str(error), alarm=True)

    def _copy(self) -> None:
        def copy(document: QuoteDocument) -> None:
            QGuiApplication.clipboard().setText(as_text(document))
            self.notice.say(tr("Copied. Paste it into your email."))

        self._send(copy)

    def _save(self) -> None:
        name = f"{self._chosen.label} {self._quote.inquiry.customer[:40]}".strip() + ".pdf"
        if not (path := choose_save_path(self, tr("Save the quote"), name, tr("PDF (*.pdf)"))):
            return

        def write(document: QuoteDocument, logo: bytes) -> None:
            try:
                write_quote_pdf(document, logo, path)
            except InputError as error:
                self._refuse(error)
            else:
                self.notice.say(tr("Saved {path}", path=path))

        def with_logo(document: QuoteDocument) -> None:
            desk, name = self._session.desk, document.logo
            self._logo.start(
                lambda _: desk.read(read_logo, name), partial(write, document), self._refuse
            )

        self._send(with_logo)
