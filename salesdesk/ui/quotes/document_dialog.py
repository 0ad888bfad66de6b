"""Previews a quote's document, and saves it as a PDF or copies it as text."""

from collections.abc import Callable

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QWidget

from salesdesk.model.checks import LONGEST_TEXT, MOST_MONEY, check_range
from salesdesk.model.history import Quote
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.faster_dates import FasterDate, faster_dates
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import Dialog, choose_save_path
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, form, label, row
from salesdesk.ui.quotes.document import QuoteDocument, quote_document
from salesdesk.ui.quotes.document_pdf import write_quote_pdf
from salesdesk.ui.quoting.sampler import Sampler

_FASTER_DATES = 3


class DocumentDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, quote: Quote) -> None:
        super().__init__(parent, tr("Quote document"))
        self._session, self._quote = session, quote
        self._faster: list[FasterDate] = []
        self.document: QuoteDocument | None = None
        self.price = OptionalNumber(tr("Price, before any rush fee"))
        self.description = QLineEdit(
            placeholderText=tr("Order as discussed"), maxLength=LONGEST_TEXT
        )
        fields = form(
            (self.price.accessibleName(), self.price), (tr("Description"), self.description)
        )
        fields.setRowVisible(self.price, quote.inquiry.price is None)
        fields.setRowVisible(self.description, not quote.inquiry.lines)
        self.offer_faster = QCheckBox(tr("Offer &faster dates, with their rush fees"))
        self._sampler = Sampler(self)
        self.preview = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.preview.setAccessibleName(tr("Preview"))
        self.notice = Notice()
        self.copy_button = button(tr("&Copy as text"), lambda: self._when_complete(self._copy))
        self.pdf_button = button(
            tr("&Save PDF…"), lambda: self._when_complete(self._save), "primary"
        )
        buttons = row(button(tr("Close"), self.reject), None, self.copy_button, self.pdf_button)
        hint = label(tr("The logo, address and small print are under File, Settings."), "small")
        self.set_content(fields, self.offer_faster, self.preview, hint, foot=(self.notice, buttons))
        self.resize(580, 560)
        for signal in (
            self.price.textEdited,
            self.description.textEdited,
            self.offer_faster.toggled,
        ):
            signal.connect(self._compose)
        self._compose()
        self._find_faster()

    def _find_faster(self) -> None:
        quote, due = self._quote, self._quote.due
        if quote.status != "open" or due is None or quote.later_dues:
            self._show_faster([])
            return
        advice = Advice(self._session.situation().without_slots(quote.number), quote.inquiry)
        self._sampler.run(
            lambda _: faster_dates(advice, due, _FASTER_DATES),
            self._show_faster,
            lambda error: self.notice.say(str(error), alarm=True),
            sampled=advice.is_sampled,
        )

    def _show_faster(self, faster: list[FasterDate]) -> None:
        self._faster = faster
        if not faster:
            self.offer_faster.setText(tr("No faster date is safe to offer"))
            self.offer_faster.setChecked(False)
            self.offer_faster.setEnabled(False)
        self._compose()

    def _compose(self) -> None:
        session, price = self._session, self._quote.inquiry.price
        self.document = None
        try:
            if price is None and (price := self.price.value()) is None:
                raise InputError(tr("Type the price. The desk knows only this order's margin."))
            check_range(tr("Price"), price, 0, MOST_MONEY)
        except InputError as error:
            self.notice.say(str(error))
        else:
            self.notice.say(None)
            faster = self._faster if self.offer_faster.isChecked() else []
            self.document = quote_document(
                self._quote,
                session.scenario,
                session.state.settings,
                price,
                faster,
                self.description.text().strip(),
            )
        self.preview.setPlainText(self.document.as_text() if self.document else "")
        for each in (self.copy_button, self.pdf_button):
            each.setEnabled(self.document is not None)

    def _when_complete(self, call: Callable[[], object]) -> None:
        if self.offer_faster.isChecked():
            self._sampler.when_idle(call)
        else:
            call()

    def _copy(self) -> None:
        if self.document:
            QGuiApplication.clipboard().setText(self.document.as_text())
            self.notice.say(tr("Copied. Paste it into your email."))

    def _save(self) -> None:
        name = f"{self._quote.number} {self._quote.inquiry.customer[:40]}".strip() + ".pdf"
        path = choose_save_path(self, tr("Save the quote"), name, tr("PDF (*.pdf)"))
        if path and self.document:
            try:
                write_quote_pdf(self.document, path)
            except InputError as error:
                self.notice.say(str(error), alarm=True)
            else:
                self.notice.say(tr("Saved {path}", path=path))
