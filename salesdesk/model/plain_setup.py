"""A scenario from answers that need no statistics."""

from dataclasses import dataclass

from salesdesk.model.acceptance import LinearCurve
from salesdesk.model.checks import refuse
from salesdesk.model.hours import Calendar
from salesdesk.model.processing import GammaTime
from salesdesk.model.scenario import CustomerClass, Scenario
from salesdesk.support.i18n import tr


@dataclass(frozen=True)
class KindOfCustomer:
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
    kinds: list[KindOfCustomer],
    on_time: float,
) -> Scenario:
    if not kinds:
        raise refuse(tr("Customers"), tr("describe at least one kind"))
    return Scenario(
        name=name,
        currency=currency,
        processing=GammaTime(job_hours / calendar.hours_a_day, job_cv),
        classes=tuple(_customer_class(kind, calendar.days_a_week, on_time) for kind in kinds),
        calendar=calendar,
    )


def _customer_class(kind: KindOfCustomer, days_a_week: float, on_time: float) -> CustomerClass:
    if min(kind.inquiries_a_week, kind.margin, kind.late_day_cost, kind.nearly_all_order_at) < 0:
        raise refuse(kind.name, tr("no figure can be negative"))
    if kind.nobody_orders_past <= kind.nearly_all_order_at:
        raise refuse(kind.name, tr("“nobody past” must be more days than “nearly all order”"))
    return CustomerClass(
        name=kind.name,
        arrival_rate=kind.inquiries_a_week / days_a_week,
        revenue=kind.margin,
        late_cost=kind.late_day_cost,
        acceptance=LinearCurve(kind.nearly_all_order_at, kind.nobody_orders_past),
        min_on_time=on_time,
    )
