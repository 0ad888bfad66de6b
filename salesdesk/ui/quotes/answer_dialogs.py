"""A customer's answer: what they order, or why they do not."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.desk.edit import Edit
from salesdesk.desk.recheck import StaleOffer
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.history import LossReason, Quote
from salesdesk.model.orders import Order
from salesdesk.model.quote_orders import OrderedChoice, QuotedOrder, ordered_from
from salesdesk.model.quote_terms import QuotedBreak
from salesdesk.quoting.deal import Deal
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.action_dialog import ActionDialog
from salesdesk.ui.common.dialogs import Dialog, FormDialog
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import Formats, shortened, trimmed
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, form, label, row
from salesdesk.ui.quoting.stale_dialog import StaleDialog

LOSS_REASONS: dict[LossReason, str] = {
    "price": tr("The &price"),
    "date": tr("The &date"),
    "cancelled": tr("They &called it off"),
    "no_answer": tr("They &never answered"),
    "": tr("Not &known"),
}


class OrderDetails(NamedTuple):
    chosen: Deal | None
    """Other terms than those quoted, which the rep has seen priced."""
    choice: OrderedChoice
    reference: str
    their_order: str


class OrderDialog(ActionDialog):
    """The quantities that they order, and the order's numbers."""

    revision_wanted = Signal(dict)
    """With the numbers that were typed, as keys of an `Rfq`."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        quote: Quote,
        book: Callable[[Edit, OrderDetails], Order],
        chosen: Deal | None = None,
    ) -> None:
        super().__init__(parent, session, tr("Book the order"), tr("Book"))
        self._quote, self._book, self._chosen = quote, book, chosen
        self.order: Order | None = None
        formats = session.formats
        self.quantities = {} if chosen else _quantity_fields(quote, formats)
        self.faster: Choice[int | None] = Choice(
            [(None, "".join(map(formats.term, quote.stated_terms[:1])))]
            + [
                (n, f"{formats.term(each.term)}, {formats.signed_money(each.rush_fee)}")
                for n, each in enumerate(quote.faster)
            ]
        )
        self.their_order = QLineEdit(quote.inquiry.their_order, maxLength=LONGEST_TEXT)
        self.reference = QLineEdit(quote.rfq.reference if quote.rfq else "", maxLength=LONGEST_TEXT)
        self.reference.setPlaceholderText(tr("the desk's next"))
        rows = _captioned(quote, self.quantities)
        rows += [(tr("They choose"), self.faster)] * bool(quote.faster and not chosen)
        rows += [(tr("Their PO"), self.their_order), (tr("Our job number"), self.reference)]
        self.due, self.sum = label(role="title", wrap=True), label(role="muted", wrap=True)
        self.other = button(tr("Another quantity…"), self._revise, "link")
        self.lay_out(self.due, self.sum, form(*rows), row(self.other, None))
        self.other.setVisible(bool(quote.inquiry.lines) and not chosen)
        for field in self.quantities.values():
            field.activated.connect(self._show_date)
        self.faster.activated.connect(self._show_date)
        self._show_date()
        rows[0][1].setFocus()

    def submit(self) -> None:
        details = OrderDetails(
            self._chosen, self._choice, self.reference.text(), self.their_order.text()
        )
        self._store(details)

    def refuse(self, error: SalesdeskError) -> None:
        if isinstance(error, StaleOffer):
            self.submit_button.setEnabled(True)
            StaleDialog(self, error, self._store_at).open()
        else:
            super().refuse(error)

    @property
    def _choice(self) -> OrderedChoice:
        return OrderedChoice(
            tuple(each.value for each in self.quantities.values()), self.faster.value
        )

    def _store_at(self, deal: Deal) -> None:
        self._store(
            OrderDetails(deal, OrderedChoice(), self.reference.text(), self.their_order.text())
        )

    def _store(self, details: OrderDetails) -> None:
        def book(edit: Edit) -> None:
            self.order = self._book(edit, details)

        self.act(book)

    def _show_date(self) -> None:
        session, formats, deal = self.session, self.session.formats, self._chosen
        try:
            inquiry, dues, fee, at_latest = (
                QuotedOrder(deal.inquiry, deal.dues, deal.surcharge)
                if deal
                else ordered_from(session.scenario, self._quote, self._choice, session.now())
            )
        except InputError as error:
            self.refuse(error)
            return
        day = formats.promise(dues[0], long=True)
        self.due.setText(tr("First due {day}", day=day) if dues[1:] else tr("Due {day}", day=day))
        price = "" if inquiry.price is None else formats.money(inquiry.price + fee, 2)
        later = [tr("{day} if that is not safe", day=formats.promise(due)) for due in at_latest[:1]]
        self.sum.setText(" · ".join(filter(None, [inquiry.customer, price, *later])))
        if self._quote.expired(session.now()):
            self.problem.say(tr("This quote has expired. You need not keep to it."))

    def _revise(self) -> None:
        self.reject()
        numbers = {"their_order": self.their_order.text(), "reference": self.reference.text()}
        self.revision_wanted.emit(numbers)


class QuantityDialog(FormDialog):
    """Which of a quote's quantities they want to talk about."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        quote: Quote,
        use: Callable[[OrderedChoice], object],
    ) -> None:
        super().__init__(parent, tr("Which quantity?"), tr("Negotiate"))
        self._use, self.quantities = use, _quantity_fields(quote, session.formats)
        self.lay_out(form(*_captioned(quote, self.quantities)))

    def submit(self) -> None:
        self._use(OrderedChoice(tuple(each.value for each in self.quantities.values())))
        self.accept()


class LossDialog(Dialog):
    """One key records it: a reason's letter, or Enter for none."""

    def __init__(self, parent: QWidget, lose: Callable[[LossReason], object]) -> None:
        super().__init__(parent, tr("Lost"))

        def record(reason: LossReason) -> None:
            self.accept()
            lose(reason)

        reasons = [button(text, partial(record, reason)) for reason, text in LOSS_REASONS.items()]
        reasons[-1].setDefault(True)
        reasons[-1].setFocus()
        why = label(tr("Why was it lost?"), "heading")
        self.set_content(why, *reasons, foot=[row(None, button(tr("Cancel"), self.reject))])
        self.setMinimumWidth(300)


def _quantity_fields(quote: Quote, formats: Formats) -> dict[int, Choice[float]]:
    """By line, for those that have breaks."""

    def caption(each: QuotedBreak) -> str:
        price = formats.price_each(each.unit_price) if each.unit_price else ""
        term = "" if each.terms[1:] else formats.term(each.terms[0])
        return " · ".join(filter(None, [trimmed(each.quantity, 3), price, term]))

    return {
        index: Choice([(each.quantity, caption(each)) for each in breaks])
        for index, breaks in enumerate(quote.breaks)
        if breaks[1:]
    }


def _captioned(quote: Quote, fields: dict[int, Choice[float]]) -> list[tuple[str, QWidget]]:
    return [(shortened(quote.inquiry.lines[n].product), field) for n, field in fields.items()]
