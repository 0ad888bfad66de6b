"""The steps of a route or of a product: work in hours, and waits in days."""

from collections.abc import Sequence
from typing import TypeVar

from PySide6.QtWidgets import QLineEdit

from salesdesk.model.checks import LONGEST_TEXT, MOST_DAYS, MOST_HOURS, check_text, refuse
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.model.routes import ProductStep, RouteStep
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import button
from salesdesk.ui.shop.field_rows import FieldRow, FieldRows, typed_name
from salesdesk.ui.shop.hours_field import HoursField

AnyStep = TypeVar("AnyStep", RouteStep, ProductStep)


class WaitRow(FieldRow):
    def __init__(self, step: RouteStep | ProductStep) -> None:
        self._shown = step
        self.name = QLineEdit(step.wait, maxLength=LONGEST_TEXT)
        self.name.setAccessibleName(tr("Wait for"))
        self.days = NumberField(0, MOST_DAYS, suffix=tr("days"), decimals=2)
        self.spread = NumberField(0, MOST_DAYS, suffix=tr("days either way"), decimals=2, step=0.5)
        self.days.setAccessibleName(tr("Working days"))
        self.spread.setAccessibleName(tr("Give or take, days"))
        self.spread.setToolTip(tr("Two waits in three are this close to the usual one."))
        self.days.show_value(step.days)
        self.spread.show_value(step.days * step.cv)
        super().__init__(self.name, self.days, self.spread)

    def step(self, step_type: type[AnyStep]) -> AnyStep:
        name, days, spread = typed_name(self.name), self.days.exact(), self.spread.exact()
        check_text(tr("The wait's name"), name, required=True)
        if spread > HIGHEST_CV * days:
            cause = tr("“either way” can be at most {most:g} times its days", most=HIGHEST_CV)
            raise refuse(name, cause)
        cv = self._shown.cv
        if (days, spread) != (self._shown.days, self._shown.days * cv):
            cv = round(spread / days, 6) if days else 0.0
        return step_type(wait=name, days=days, cv=cv)


class WorkRow(FieldRow):
    def __init__(self, shop: Scenario, step: RouteStep | ProductStep) -> None:
        self.centre = Choice([(centre.name, centre.name) for centre in shop.centres])
        self.centre.setMinimumContentsLength(8)
        self.centre.setAccessibleName(tr("Work centre"))
        self.centre.setCurrentIndex(shop.centre_index(step.at))
        self.hours = HoursField()
        if isinstance(step, RouteStep):
            self.hours.setAccessibleName(tr("Hours of work"))
            self.hours.show_days(step.days, shop)
            super().__init__(self.centre, self.hours)
            return
        self.hours.set_unit(tr("hours' set-up"))
        self.hours.setAccessibleName(tr("Set-up, hours"))
        self.hours.show_value(step.setup_hours)
        self.each = NumberField(0, MOST_HOURS, suffix=tr("hours a piece"), step=0.1)
        self.each.setAccessibleName(tr("Hours a piece"))
        self.each.show_value(step.hours_each)
        super().__init__(self.centre, self.hours, self.each)


class StepsEditor(FieldRows[WaitRow | WorkRow]):
    def __init__(self) -> None:
        super().__init__(
            [tr("Step"), tr("Takes"), ""],
            button(tr("Add work"), lambda: self._add_work()),
            button(tr("Add a wait"), lambda: self._add_wait()),
            movable=True,
        )
        self._shop: Scenario | None = None
        self._by_the_piece = False

    def show_steps(self, shop: Scenario, steps: Sequence[RouteStep | ProductStep]) -> None:
        self._shop, self._by_the_piece = shop, isinstance(steps[0], ProductStep)
        self.show_rows(WaitRow(step) if step.wait else WorkRow(shop, step) for step in steps)

    def route_steps(self, shop: Scenario) -> tuple[RouteStep, ...]:
        steps = []
        for each in self.rows:
            if isinstance(each, WaitRow):
                steps.append(each.step(RouteStep))
            elif days := each.hours.days(shop):
                steps.append(RouteStep(at=each.centre.value, days=days))
            else:
                raise refuse(each.centre.value, tr("the work must take some hours"))
        return tuple(steps)

    def product_steps(self) -> tuple[ProductStep, ...]:
        return tuple(
            each.step(ProductStep)
            if isinstance(each, WaitRow)
            else ProductStep(
                at=each.centre.value, setup_hours=each.hours.exact(), hours_each=each.each.exact()
            )
            for each in self.rows
        )

    def _add_work(self) -> None:
        if shop := self._shop:
            used = {each.centre.value for each in self.rows if isinstance(each, WorkRow)}
            at = min(shop.centres, key=lambda centre: centre.name in used).name
            by_order = RouteStep(at=at, days=1 / shop.time.hours_a_day)
            step = ProductStep(at=at, setup_hours=1) if self._by_the_piece else by_order
            self.add(WorkRow(shop, step))

    def _add_wait(self) -> None:
        if isinstance(self.rows[0], WaitRow):
            self.add(WaitRow(RouteStep(wait=tr("Outside work"), days=1)))
        else:
            self.add(WaitRow(RouteStep(wait=tr("Material"), days=1)), 0)
