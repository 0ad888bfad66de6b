"""What an import changes in an order, in words."""

from collections.abc import Callable

from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise
from salesdesk.support.i18n import tr


def differences(
    before: Order, after: Order, scenario: Scenario, show_due: Callable[[Promise], str]
) -> list[str]:
    def facts(order: Order) -> dict[str, str]:
        asked, ready = order.inquiry, order.inquiry.material_ready
        day = ready and Promise(ready, scenario.time.local(ready).date())
        return {
            tr("reference"): order.reference,
            tr("due"): show_due(order.due),
            tr("customer"): asked.customer,
            tr("class"): asked.class_name,
            tr("hours"): f"{round(asked.hours, 2):g}",
            tr("route"): asked.route,
            tr("step"): order.now_at,
            tr("material"): show_due(day) if day else "",
            tr("transit"): f"{asked.transit_days:g}",
            tr("margin"): f"{asked.revenue:,.0f}",
            tr("price"): "" if asked.price is None else f"{asked.price:,.0f}",
        }

    old, new = facts(before), facts(after)
    changed = [name for name in old if old[name] != new[name]]
    return [f"{name} {old[name] or '—'} → {new[name] or '—'}" for name in changed] or [
        tr("details")
    ]
