"""An inquiry's price, and the margin and late cost that follow from it unless they are adjusted."""

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.margins import usual_margin_share
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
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

    def reset(self) -> None:
        for field in (self.price, self.margin, self.late_cost):
            field.clear()
        self._fold.hide()

    def show_nothing(self) -> None:
        for field in (self.price, self.margin, self.late_cost):
            field.setPlaceholderText("")
        self.summary.clear()
        self.warning.say(None)

    def applied_to(self, inquiry: Inquiry, scenario: Scenario) -> Inquiry:
        """`inquiry` has the price already. Raises `InputError`."""
        price, margin, late_cost = (
            inquiry.price,
            self._typed_margin(inquiry),
            self.late_cost.value(),
        )
        source, priced = tr("as adjusted"), any(line.unit_price for line in inquiry.lines)
        if margin is None and price is not None and not priced:
            share = usual_margin_share(scenario, inquiry.class_name)
            margin, source = share * price, tr("assumed {share}", share=percent(share))
        elif margin is None:
            listed = all(scenario.find_product(line.product) for line in inquiry.lines)
            source = tr("usual") if not priced else tr("listed") if listed else tr("by line")
            margin = inquiry.revenue
        late_cost = inquiry.late_cost if late_cost is None else late_cost
        inquiry = replace(inquiry, revenue=margin, late_cost=late_cost)
        self._show(inquiry, Formats(scenario), source)
        return inquiry

    def _typed_margin(self, inquiry: Inquiry) -> float | None:
        text = self.margin.text().strip()
        if not text.endswith("%"):
            return self.margin.value()
        if inquiry.price is None:
            raise InputError(tr("Type the price, of which the margin is a share."))
        return parse_number(tr("Margin"), text[:-1]) / 100 * inquiry.price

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
