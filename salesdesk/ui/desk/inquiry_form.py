"""Who asks, and for what."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.inquiry import Inquiry, make_inquiry
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import OptionalNumber
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.theme import class_colour
from salesdesk.ui.common.widgets import ShortLabel, button, column, form, holder, row
from salesdesk.ui.desk.class_picker import ClassPicker
from salesdesk.ui.desk.customer_field import CustomerField
from salesdesk.ui.desk.item_lines import ItemLines


class InquiryForm(QWidget):
    edited = Signal()
    """Something that bears on the quote. The customer's name does not."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.customer = CustomerField(session)
        self.classes, self.items = ClassPicker(), ItemLines()
        self.overrides = {
            "size": OptionalNumber(tr("Size, in usual jobs")),
            "revenue": OptionalNumber(tr("Revenue (margin)")),
            "late_cost": OptionalNumber(tr("Cost of a late day")),
            "price": OptionalNumber(tr("Price to the customer")),
        }
        self.totals = ShortLabel(role="muted")
        self.adjust = button(tr("Adjust"), self.toggle_overrides, "link")
        fields = self.overrides.values()
        self._fold = holder(form(*((field.accessibleName(), field) for field in fields)))
        self._fold.hide()
        totals = row((self.totals, 1), self.adjust)
        self.setLayout(
            column(self.customer, self.classes, self.items, totals, self._fold, spacing=6)
        )
        self.customer.recognised.connect(self._customer_recognised)
        for signal in (self.classes.chosen, self.items.edited, *(f.textEdited for f in fields)):
            signal.connect(self.edited)
        self.follow_shop()

    def follow_shop(self) -> None:
        scenario = self._session.scenario
        names = [customer_class.name for customer_class in scenario.classes]
        self.classes.set_classes(names, [class_colour(scenario, name) for name in names])
        self.items.set_products([product.name for product in scenario.products])
        self.items.setHidden(not scenario.products)

    def inquiry(self) -> Inquiry | None:
        """None until a class is chosen. Raises `InputError` for a field that makes no sense."""
        scenario = self._session.scenario
        self.totals.clear()
        if self.classes.name is None:
            return None
        inquiry = make_inquiry(
            scenario,
            self.classes.name,
            customer=self.customer.text(),
            items=self.items.items() if scenario.products else (),
            size=self.overrides["size"].value(),
            revenue=self.overrides["revenue"].value(),
            late_cost=self.overrides["late_cost"].value(),
            price=self.overrides["price"].value(),
        )
        self._show_totals(inquiry)
        return inquiry

    def reset(self) -> None:
        for field in (self.customer, *self.overrides.values()):
            field.clear()
        self.items.reset()
        self._fold.hide()
        self.classes.choose(None)

    def toggle_overrides(self) -> None:
        self._fold.setVisible(self._fold.isHidden())
        if not self._fold.isHidden():
            self.overrides["size"].setFocus()

    def _customer_recognised(self, class_name: str) -> None:
        if class_name in self.classes.names and class_name != self.classes.name:
            self.classes.choose(class_name)

    def _show_totals(self, inquiry: Inquiry) -> None:
        scenario = self._session.scenario
        for key, field in self.overrides.items():
            usual = getattr(inquiry, key)
            field.setPlaceholderText("" if usual is None else trimmed(usual))
        hours = inquiry.size * scenario.processing.mean * scenario.time.hours_a_day
        facts = [
            tr("Size {size}", size=trimmed(inquiry.size)),
            tr("{hours} h", hours=trimmed(hours, 1)),
        ]
        if inquiry.price is not None:
            facts.append(tr("price {price}", price=self._session.formats.money(inquiry.price)))
        if any(self.overrides[key].text().strip() for key in ("revenue", "late_cost")):
            facts.append(tr("adjusted"))
        self.totals.setText(" · ".join(facts))
