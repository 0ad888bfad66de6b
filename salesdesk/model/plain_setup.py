"""A scenario from answers that need no statistics."""

from dataclasses import dataclass

from salesdesk.model.acceptance import LinearCurve
from salesdesk.model.checks import refuse
from salesdesk.model.hours import Calendar
from salesdesk.model.processing import GammaTime
from salesdesk.model.scenario import CustomerClass, Scenario
from salesdesk.support.i18n import tr


@dataclass(frozen=True)
class PlainClass:
    name: str
    inquiries_a_week: float
    margin: float
    late_day_cost: float
    nearly_all_order_at: float
    nobody_orders_past: float


def plain_scenario(
    *,
    name: str,
    currency: str,
    calendar: Calendar,
    job_hours: float,
    job_cv: float,
    classes: list[PlainClass],
    on_time: float,
) -> Scenario:
    if not classes:
        raise refuse(tr("Customers"), tr("describe at least one kind"))
    return Scenario(
        name=name,
        currency=currency,
        processing=GammaTime(job_hours / calendar.hours_a_day, job_cv),
        classes=tuple(
            _customer_class(customer_class, calendar.days_a_week, on_time)
            for customer_class in classes
        ),
        calendar=calendar,
    )


def _customer_class(
    customer_class: PlainClass, days_a_week: float, on_time: float
) -> CustomerClass:
    if (
        min(
            customer_class.inquiries_a_week,
            customer_class.margin,
            customer_class.late_day_cost,
            customer_class.nearly_all_order_at,
        )
        < 0
    ):
        raise refuse(customer_class.name, tr("no figure can be negative"))
    if customer_class.nobody_orders_past <= customer_class.nearly_all_order_at:
        raise refuse(
            customer_class.name, tr("“nobody past” must be more days than “nearly all order”")
        )
    return CustomerClass(
        name=customer_class.name,
        arrival_rate=customer_class.inquiries_a_week / days_a_week,
        revenue=customer_class.margin,
        late_cost=customer_class.late_day_cost,
        acceptance=LinearCurve(
            customer_class.nearly_all_order_at, customer_class.nobody_orders_past
        ),
        min_on_time=on_time,
    )
