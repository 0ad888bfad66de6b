"""Previews a quote's document, and saves it as a PDF or copies it as text."""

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

_FASTER_DATES = 3


class DocumentDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, quote: Quote) -> None:
        super().__init__(parent, tr("Quote document"))
        self._session, self._quote = session, quote
        self._faster = self._find_faster()
        self.document: QuoteDocument | None = None
        self.price = OptionalNumber(tr("Price, before any surcharge"))
        self.description = QLineEdit(
            placeholderText=tr("Order as discussed"), maxLength=LONGEST_TEXT
        )
        fields = form(
            (self.price.accessibleName(), self.price), (tr("Description"), self.description)
        )
        fields.setRowVisible(self.price, quote.inquiry.price is None)
        fields.setRowVisible(self.description, not quote.inquiry.lines)
        offer = tr("Offer &faster dates, with their surcharges")
        self.offer_faster = QCheckBox(
            offer if self._faster else tr("No faster date is safe to offer")
        )
        self.offer_faster.setEnabled(bool(self._faster))
        self.preview = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.preview.setAccessibleName(tr("Preview"))
        self.notice = Notice()
        self.copy_button = button(tr("&Copy as text"), self._copy)
        self.pdf_button = button(tr("&Save PDF…"), self._save, "primary")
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

    def _find_faster(self) -> list[FasterDate]:
        quote, situation = self._quote, self._session.situation()
        if quote.status == "open" and quote.due:
            advice = Advice(situation.without(quote.number), quote.inquiry)
            return faster_dates(advice, quote.due, _FASTER_DATES)
        return []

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
