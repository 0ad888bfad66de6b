"""Who asks, and for what. Only the class is needed; the rest has usual values."""

import math
from contextlib import suppress
from itertools import pairwise
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from salesdesk.model.deliveries import check_wanted
from salesdesk.model.history import Customer, Quote
from salesdesk.model.inquiry import Inquiry, listed_line, make_inquiry
from salesdesk.model.lines import RfqLine
from salesdesk.model.rfq import LineWithBreaks, Rfq
from salesdesk.model.routes import Step, piece_steps, work_hours
from salesdesk.model.step_graph import branches
from salesdesk.quoting.deadlines import with_ready
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice, OptionalNumber
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.theme import class_colour
from salesdesk.ui.common.widgets import ShortLabel, button, column, holder, row, tooltip
from salesdesk.ui.desk.class_picker import ClassPicker
from salesdesk.ui.desk.customer_field import CustomerField
from salesdesk.ui.desk.known_part import KnownPart
from salesdesk.ui.desk.lines_table import LinesTable
from salesdesk.ui.desk.money_fields import MoneyFields
from salesdesk.ui.desk.part_field import PartField
from salesdesk.ui.desk.rfq_details import RfqDetails
from salesdesk.ui.desk.typed_lines import TypedLine, as_typed
from salesdesk.ui.desk.work_fields import HoursField, MaterialField, with_hours_by_step
from salesdesk.ui.quotes.wording import revising
from salesdesk.ui.quoting.order_wording import describe_step, hours
from salesdesk.ui.shop.steps_editor import StepsDialog


class InquiryForm(QWidget):
    edited = Signal()
    """Something that bears on the quote. The customer's name does not."""
    lines_shown = Signal(bool)
    """`lines` needs room, which its owner finds for it, or no longer does."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._own_steps: tuple[Step, ...] = ()
        self._known: Customer | None = None
        self._chosen_meanwhile = False
        self.customer = CustomerField(session)
        self.classes, self.item, self.lines = ClassPicker(), PartField(session), LinesTable(session)
        self.has_lines = False
        self.rfq: Rfq | None = None
        """What `inquiry` last made its inquiry from."""
        self.revises: Quote | None = None
        self.revising = Notice(button(tr("Make it a new quote"), self._make_new, "link"))
        self.details, self.known_part = RfqDetails(session), KnownPart(session)
        self.details_button = button(tr("RFQ…"), self.toggle_details, "link")
        self.details_button.setToolTip(
            tooltip(tr("Wanted date, RFQ, PO and job numbers, notes (Ctrl+Shift+R)"))
        )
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
        typed = (
            self.hours.textEdited,
            self.material.edited,
            self.transit.textEdited,
            self.details.edited,
        )
        chosen = self.classes.chosen, self.key_account.clicked
        for signal in (*typed, *chosen, self.item.edited, self.lines.edited, self.money.edited):
            signal.connect(self.edited)
        self.item.more.clicked.connect(self.open_lines)
        self.item.breaks_typed.connect(self.open_lines)
        self.known_part.taken.connect(self._take_as_before)
        self.item.cells_pasted.connect(self.open_lines)
        self.item.cells_pasted.connect(self.lines.paste)
        self.follow_shop()

    def follow_shop(self) -> None:
        scenario = self._session.scenario
        names = [customer_class.name for customer_class in scenario.classes]
        self.classes.set_classes(names, [class_colour(scenario, name) for name in names])
        routes = [(route.name, route.name) for route in scenario.routes]
        self.route.set_options([("", tr("Usual route")), *routes])
        self.transit.setPlaceholderText(trimmed(scenario.usual_transit))
        self._show_work_fields()

    def inquiry(self) -> Inquiry | None:
        """None until a class is chosen. Raises `InputError` for a field that makes no sense."""
        session, scenario = self._session, self._session.scenario
        self.rfq = None
        self.money.show_nothing()
        self.steps.clear()
        self.hours.setPlaceholderText("")
        self.known_part.look_up("" if self.has_lines else self.item.name())
        if self.classes.name is None:
            return None
        rfq = replace(
            self.with_texts(self._work(self.classes.name)),
            wanted=self.details.wanted_day(),
            transit=self.transit.value(),
            always_quote=self.key_account.isChecked(),
        )
        if rfq.transit is None and rfq.steps:
            rfq = replace(rfq, transit=scenario.usual_transit)
        rfq = with_ready(
            rfq, scenario.time, session.now(), self.material.typed(scenario.time, session.now())
        )
        rfq, inquiry = self.money.applied_to(rfq, scenario, session.now())
        check_wanted(scenario, inquiry, session.now())
        self._show_work(inquiry)
        self.rfq = rfq
        return inquiry

    def with_texts(self, rfq: Rfq) -> Rfq:
        """As they stand now. Typing them does not change the quote."""
        texts: dict[str, Any] = {"customer": self.customer.text(), **self.details.texts}
        return replace(rfq, **texts)

    def reset(self) -> None:
        self.show_rfq(Rfq())

    def show_rfq(self, rfq: Rfq, revises: Quote | None = None) -> None:
        scenario, lines = self._session.scenario, rfq.lines
        self._own_steps, self._known = rfq.steps, None
        self.set_revises(revises)
        self.customer.reset()
        self.customer.setText(rfq.customer)
        self.details.show_rfq(rfq)
        hours = rfq.hours
        if rfq.size is not None and not rfq.steps:
            hours = rfq.size / scenario.size_of(
                1.0, scenario.find_route(rfq.route) or scenario.usual_route(rfq.class_name)
            )
        self.hours.setText(as_typed([hours]))
        self.transit.setText(as_typed([rfq.transit]))
        self.material.setText(as_typed([rfq.ready_days]))
        if rfq.ready:
            self.material.show_day(scenario.time.local(rfq.ready).date())
        self.key_account.setChecked(rfq.always_quote)
        self.route.setItemText(0, tr("Usual route"))
        if not self.route.show_value(rfq.route):
            self.route.show_value("")
        self.money.show_rfq(rfq, scenario)
        self.item.reset()
        self.lines.reset()
        is_bare = lines[:1] == tuple(
            LineWithBreaks(part=n.part, quantity=n.quantity) for n in lines
        )
        is_quick = not lines[1:] and bool(is_bare or hours or rfq.steps or rfq.route)
        if lines and is_quick:
            self.item.part.setText(lines[0].part)
            self.item.quantity.setText(as_typed([lines[0].quantity]))
        elif lines:
            self.lines.show_lines(list(map(TypedLine.of, lines)))
            self._own_steps = ()
            self.hours.clear()
        if self.has_lines == is_quick:
            self._show_lines(not is_quick)
        self.classes.choose(rfq.class_name if rfq.class_name in self.classes.names else None)

    def raise_price(self, inquiry: Inquiry, extra: float) -> None:
        """Where the price was typed: by the piece, or for the whole order."""
        line, *others = inquiry.lines or [None]
        if not (line and line.unit_price and self.has_lines) or others or self.price.text():
            self.money.raise_by(inquiry, extra)
            return
        more = math.ceil(100 * extra / line.quantity) / 100
        price, margin = line.unit_price + more, inquiry.revenue / line.quantity + more
        self.lines.set_prices(
            {0: [RfqLine(part="-", unit_price=price, unit_margin=min(margin, price))]}
        )

    def set_revises(self, quote: Quote | None) -> None:
        self.revises = quote
        self.revising.say(revising(quote, self._session.formats) if quote else None)

    def toggle_details(self) -> None:
        self.details.setVisible(self.details.isHidden())
        if not self.details.isHidden():
            self.details.their_reference.setFocus()

    def open_lines(self) -> None:
        """What has been typed of the work becomes the first line."""
        if not self.has_lines:
            first = self._as_lines()
            at, key = (0, "unit_price") if self.item.has_breaks else (len(first), "part")
            self.lines.show_lines(first, at, key)
            self._own_steps = ()
            self.hours.clear()
            self.route.show_value("")
            self._show_lines(True)
            self.edited.emit()
        self.lines.setFocus()

    def edit_steps(self) -> None:
        if self.has_lines:
            self.lines.edit_steps()
            return
        scenario = self._session.scenario
        name = self.classes.name or scenario.classes[0].name
        try:
            steps = self._steps_of(self._work(name))
        except InputError:
            steps = self._own_steps or make_inquiry(scenario, name, transit=0.0).steps
        StepsDialog(self, scenario, steps, self._use_steps).open()

    def _work(self, class_name: str) -> Rfq:
        if self.has_lines:
            return Rfq(class_name=class_name, lines=self.lines.lines(class_name))
        scenario, route = self._session.scenario, self.route.value
        typed, steps = self.hours.value(scenario.time.hours_a_day), self._own_steps
        rfq = Rfq(
            class_name=class_name,
            route=route,
            steps=steps,
            hours=typed[0] if len(typed) == 1 else None,
        )
        if part := self.item.name():
            count, hours = self.item.first_quantity(), sum(typed) or work_hours(steps)
            if scenario.find_product(part):
                line = listed_line(scenario, part, count, route)
            else:
                each = hours / count if count > 0 else 0.0
                line = RfqLine(
                    part=part, quantity=count, route=route if hours else "", hours_each=each
                )
            rfq = replace(rfq, lines=(LineWithBreaks.of(line),))
        if typed[1:]:
            rfq = replace(rfq, steps=with_hours_by_step(steps or self._steps_of(rfq), typed))
        return rfq

    def _steps_of(self, rfq: Rfq) -> tuple[Step, ...]:
        return replace(rfq, transit=0.0).inquiry(self._session.scenario, self._session.now()).steps

    def _take_as_before(self, line: LineWithBreaks) -> None:
        self.open_lines()
        self.lines.table.setCurrentIndex(self.lines.model.index(0, 0))
        self.lines.take_as_before(line)

    def _make_new(self) -> None:
        self.set_revises(None)
        self.edited.emit()

    def _as_lines(self) -> list[TypedLine]:
        typed = {"part": self.item.name(), "quantity": self.item.quantity.text()}
        line = TypedLine(typed | {"route": self.route.value})
        with suppress(InputError):
            if self._own_steps or self.hours.text().strip():
                work = self._steps_of(self._work(self.classes.name or self.classes.names[0]))
                line.steps = piece_steps(work, self.item.first_quantity() or 1.0)
                line.cells["part"] = typed["part"] or tr("Job")
        return [line] if line else []

    def _show_lines(self, shown: bool) -> None:
        self.has_lines = shown
        self._show_work_fields()
        self.lines_shown.emit(shown)

    def _show_work_fields(self) -> None:
        scenario = self._session.scenario
        self.item.setHidden(self.has_lines or not (scenario.products or scenario.routes))
        self.hours.setEnabled(not self.has_lines)
        self._route_row.setHidden(self.has_lines or not scenario.routes)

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
        self.hours.setPlaceholderText(hours(inquiry.hours))
        steps = [describe_step(step, formats, scenario) for step in inquiry.steps[:30]]
        chains = branches(inquiry.steps[:30])
        self.steps.setText("  |  ".join(" › ".join(steps[i] for i in each) for each in chains))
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
        who = self.revising, row((self.customer, 1), self.details_button, spacing=4), self.details
        parts = *who, self.classes, self.item, self.known_part, grid, self._route_row, self.money
        self.setLayout(column(*parts, spacing=5))
        order = [self.item.quantity, self.item.more, *(field for _, field, _ in fields), self.route]
        money = self.money.adjust, self.key_account, self.money.margin, self.money.late_cost
        for first, second in pairwise([*order, self.steps_button, *money, self.details_button]):
            self.setTabOrder(first, second)
        for first, second in pairwise([self.customer, *self.details.fields]):
            self.setTabOrder(first, second)


def _transit_text(customer: Customer) -> str:
    return "" if customer.transit_days is None else trimmed(customer.transit_days)
