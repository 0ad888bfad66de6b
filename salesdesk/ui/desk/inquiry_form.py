"""Who asks, and for what. Only the class is needed; the rest has usual values."""

from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from salesdesk.model.history import Customer
from salesdesk.model.inquiry import Inquiry, hours_of, make_inquiry, steps_of
from salesdesk.model.routes import Step
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice, OptionalNumber
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.theme import class_colour
from salesdesk.ui.common.widgets import ShortLabel, button, column, holder, row, tooltip
from salesdesk.ui.desk.class_picker import ClassPicker
from salesdesk.ui.desk.customer_field import CustomerField
from salesdesk.ui.desk.item_lines import ItemLines
from salesdesk.ui.desk.money_fields import MoneyFields
from salesdesk.ui.desk.steps_editor import StepsDialog
from salesdesk.ui.desk.work_fields import HoursField, MaterialField, with_hours_by_step
from salesdesk.ui.quoting.order_wording import describe_step, hours


class InquiryForm(QWidget):
    edited = Signal()
    """Something that bears on the quote. The customer's name does not."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._own_steps: tuple[Step, ...] = ()
        self._known: Customer | None = None
        self._chosen_meanwhile = False
        self.customer = CustomerField(session)
        self.classes, self.items = ClassPicker(), ItemLines()
        self.hours = HoursField()
        self.material = MaterialField(session.scenario.time, session.now())
        self.transit = OptionalNumber(tr("Days in transit"))
        self.transit.setToolTip(
            tooltip(tr("Working days; 0 if they collect. Remembered for the customer."))
        )
        self.route: Choice[str] = Choice()
        self.route.setAccessibleName(tr("Route"))
        self.steps = ShortLabel(role="small")
        self.steps_button = button(tr("Steps…"), self.edit_steps, "link")
        self.key_account = QCheckBox(tr("Key account"))
        self.key_account.setToolTip(tooltip(tr("Never declined. Remembered for the customer.")))
        self.money = MoneyFields(self.key_account)
        self.price = self.money.price
        self._lay_out()
        self.customer.recognised.connect(self._customer_recognised)
        self.classes.chosen.connect(self._class_chosen)
        self.route.activated.connect(lambda: self._use_steps(()))
        typed = self.hours.textEdited, self.material.edited, self.transit.textEdited
        chosen = self.classes.chosen, self.key_account.clicked
        for signal in (*typed, *chosen, self.items.edited, self.money.edited):
            signal.connect(self.edited)
        self.follow_shop()

    def follow_shop(self) -> None:
        scenario = self._session.scenario
        names = [customer_class.name for customer_class in scenario.classes]
        self.classes.set_classes(names, [class_colour(scenario, name) for name in names])
        self.items.set_products([product.name for product in scenario.products])
        self.items.setHidden(not scenario.products)
        routes = [(route.name, route.name) for route in scenario.routes]
        self.route.set_options([("", tr("Usual route")), *routes])
        self._route_row.setHidden(not scenario.work_centres)
        self.transit.setPlaceholderText(trimmed(scenario.usual_transit))

    def inquiry(self) -> Inquiry | None:
        """None until a class is chosen. Raises `InputError` for a field that makes no sense."""
        session, scenario = self._session, self._session.scenario
        self.money.show_nothing()
        self.steps.clear()
        if self.classes.name is None:
            return None
        transit = self.transit.value()
        inquiry = self._work(
            self.classes.name,
            customer=self.customer.text(),
            price=self.price.value(),
            ready=self.material.ready(scenario.time, session.now()),
            transit=scenario.usual_transit if transit is None else transit,
            always_quote=self.key_account.isChecked(),
        )
        self._show_work(inquiry)
        return self.money.applied_to(inquiry, scenario)

    def reset(self) -> None:
        self._own_steps, self._known = (), None
        self.customer.reset()
        for field in (self.hours, self.material, self.transit):
            field.clear()
        self.hours.setPlaceholderText("")
        self.key_account.setChecked(False)
        self.route.show_value("")
        self.route.setItemText(0, tr("Usual route"))
        self.items.reset()
        self.money.reset()
        self.classes.choose(None)

    def edit_steps(self) -> None:
        scenario = self._session.scenario
        name = self.classes.name or scenario.classes[0].name
        try:
            steps = steps_of(scenario, self._work(name, transit=0.0))
        except InputError:
            steps = self._own_steps or steps_of(scenario, make_inquiry(scenario, name, transit=0.0))
        StepsDialog(self, scenario, steps, self._use_steps).open()

    def _work(self, class_name: str, **details: Any) -> Inquiry:
        scenario = self._session.scenario
        items = self.items.items() if scenario.products else ()
        make = partial(make_inquiry, scenario, class_name, items=items, route=self.route.value)
        typed, steps = self.hours.value(scenario.time.hours_a_day), self._own_steps
        if len(typed) > 1:
            steps = with_hours_by_step(steps or steps_of(scenario, make(transit=0.0)), typed)
        return make(steps=steps, hours=typed[0] if len(typed) == 1 else None, **details)

    def _use_steps(self, steps: tuple[Step, ...]) -> None:
        self._own_steps = steps
        if steps:
            self.hours.clear()
            self.route.show_value("")
        self.edited.emit()

    def _class_chosen(self) -> None:
        """A class chosen while the name is being looked up outranks the remembered one."""
        self._chosen_meanwhile = self.customer.busy

    def _customer_recognised(self, customer: Customer | None) -> None:
        """None takes back what the last known name brought with it, unless the rep changed that."""
        before, self._known = self._known, customer
        chosen, self._chosen_meanwhile = self._chosen_meanwhile, False
        if customer == before:
            return
        if before and self.transit.text() == _transit_text(before):
            self.transit.clear()
        if before and before.always_quote:
            self.key_account.setChecked(False)
        if customer:
            self.transit.setText(self.transit.text() or _transit_text(customer))
            self.key_account.setChecked(self.key_account.isChecked() or customer.always_quote)
            if customer.class_name in self.classes.names and not chosen:
                self.classes.show_choice(customer.class_name)
        self.edited.emit()

    def _show_work(self, inquiry: Inquiry) -> None:
        scenario, formats = self._session.scenario, self._session.formats
        self.hours.setPlaceholderText(hours(hours_of(scenario, inquiry)))
        steps = [describe_step(step, formats, scenario) for step in inquiry.steps]
        self.steps.setText(" › ".join(steps))
        self.steps.setToolTip(tooltip(*steps))
        if not self.route.value:
            own = self._own_steps or not inquiry.route
            self.route.setItemText(
                0, tr("Own steps") if own else tr("{route} (usual)", route=inquiry.route)
            )

    def _lay_out(self) -> None:
        grid = QGridLayout()
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(1)
        fields = [
            (tr("Hours"), self.hours, 5),
            (tr("Price"), self.price, 4),
            (tr("Material ready"), self.material, 6),
            (tr("Transit days"), self.transit, 4),
        ]
        for index, (caption, field, width) in enumerate(fields):
            grid.addWidget(ShortLabel(caption, "small"), 0, index)
            grid.addWidget(field, 1, index)
            grid.setColumnStretch(index, width)
        self._route_row = holder(
            column(row((self.route, 1), self.steps_button), self.steps, spacing=2)
        )
        parts = self.customer, self.classes, self.items, grid, self._route_row, self.money
        self.setLayout(column(*parts, spacing=5))
        order = [self.items.lines[0][1], *(field for _, field, _ in fields), self.route]
        money = self.money.adjust, self.key_account, self.money.margin, self.money.late_cost
        for first, second in pairwise([*order, self.steps_button, *money]):
            self.setTabOrder(first, second)


def _transit_text(customer: Customer) -> str:
    return "" if customer.transit_days is None else trimmed(customer.transit_days)
