"""An inquiry's price, and the margin and late cost that follow from it unless they are adjusted."""

from datetime import datetime

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.margins import usual_margin_share
from salesdesk.model.rfq import Rfq
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import OptionalNumber, parse_number
from salesdesk.ui.common.formats import Formats, percent, trimmed
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import ShortLabel, button, column, form, holder, row, tooltip


class MoneyFields(QWidget):
    """`price` is for the form to place."""

    edited = Signal()

    def __init__(self, beside: QWidget) -> None:
        super().__init__()
        self.price = OptionalNumber(tr("Price"))
        self.margin = OptionalNumber(tr("Margin"))
        self.late_cost = OptionalNumber(tr("Cost of a late day"))
        self.summary, self.warning = ShortLabel(role="muted"), Notice()
        self.adjust = button(tr("Adjust"), self.toggle, "link")
        self._fold = holder(
            form(
                (tr("Margin, or % of price"), self.margin),
                (tr("Cost of a late day"), self.late_cost),
            )
        )
        self._fold.hide()
        head = row((self.summary, 1), self.adjust, beside)
        self.setLayout(column(head, self._fold, self.warning, spacing=4))
        for field in (self.price, self.margin, self.late_cost):
            field.textEdited.connect(self.edited)

    def toggle(self) -> None:
        self._fold.setVisible(self._fold.isHidden())
        if not self._fold.isHidden():
            self.margin.setFocus()

    def raise_by(self, inquiry: Inquiry, extra: float) -> None:
        """Its costs stay, so all of that is margin."""
        if inquiry.price is not None:
            self.price.setText(trimmed(inquiry.price + extra))
        self.margin.setText(trimmed(inquiry.revenue + extra))
        self._fold.show()
        self.price.setFocus()
        self.edited.emit()

    def show_nothing(self) -> None:
        for field in (self.price, self.margin, self.late_cost):
            field.setPlaceholderText("")
        self.summary.clear()
        self.warning.say(None)

    def applied_to(self, rfq: Rfq, scenario: Scenario, now: datetime) -> tuple[Rfq, Inquiry]:
        """Raises `InputError`."""
        text = self.margin.text().strip()
        rfq = replace(rfq, price=self.price.value(), late_cost=self.late_cost.value())
        if text.endswith("%"):
            rfq = replace(rfq, margin_share=parse_number(tr("Margin"), text[:-1]) / 100)
        else:
            rfq = replace(rfq, revenue=self.margin.value())
        inquiry = rfq.inquiry(scenario, now)
        source, priced = tr("as adjusted"), any(line.unit_price for line in inquiry.lines)
        if not text and inquiry.price is not None and not priced:
            share = usual_margin_share(scenario, inquiry.class_name)
            rfq, source = (
                replace(rfq, margin_share=share),
                tr("assumed {share}", share=percent(share)),
            )
            inquiry = replace(inquiry, revenue=share * inquiry.price)
        elif not text:
            listed = all(scenario.find_product(line.product) for line in inquiry.lines)
            source = tr("usual") if not priced else tr("listed") if listed else tr("by line")
        self._show(inquiry, Formats(scenario), source)
        return rfq, inquiry

    def show_rfq(self, rfq: Rfq, scenario: Scenario) -> None:
        for field, amount in (
            (self.price, rfq.price),
            (self.margin, rfq.revenue),
            (self.late_cost, rfq.late_cost),
        ):
            field.setText("" if amount is None else trimmed(amount))
        share = rfq.margin_share
        if share is not None and share != usual_margin_share(scenario, rfq.class_name):
            self.margin.setText(f"{trimmed(100 * share, 4)}%")
        self._fold.setVisible(bool(self.margin.text() or self.late_cost.text()))

    def _show(self, inquiry: Inquiry, formats: Formats, source: str) -> None:
        price, margin = inquiry.price, formats.money(inquiry.revenue)
        self.price.setPlaceholderText("" if price is None else trimmed(price))
        self.margin.setPlaceholderText(trimmed(inquiry.revenue))
        self.late_cost.setPlaceholderText(trimmed(inquiry.late_cost))
        self.summary.setText(tr("Margin {margin} ({source})", margin=margin, source=source))
        meaning = tr(
            "Without a price, the margin is the class's usual one for these hours. With a price "
            "and no products, it is the class's share of the price: see the Shop page."
        )
        self.summary.setToolTip(tooltip(self.summary.text(), meaning))
        too_high = price is not None and inquiry.revenue > price
        warning = tr(
            "The margin, {margin}, is above the price, {price}. One of them must be wrong.",
            margin=margin,
            price=formats.money(price or 0.0),
        )
        self.warning.say(warning if too_high else None, alarm=True)
