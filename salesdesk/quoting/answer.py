"""The library's and the command line's way to ask for a quote."""

from datetime import UTC, date, datetime
from typing import Any, get_args

from salesdesk.model.checks import MOST_DAYS, check_range, refuse
from salesdesk.model.inquiry import hours_of, make_inquiry
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.starting_book import starting_book
from salesdesk.model.working_time import WorkingTime, check_year
from salesdesk.quoting.advice import Advice, Deadline
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.i18n import tr


def quote(
    solution: Solution,
    class_name: str,
    *,
    size: float = 1.0,
    policy: Policy | None = None,
    deadline: float | date | datetime | None = None,
    now: datetime | None = None,
    route: str = "",
    ready: float | date | datetime | None = None,
    transit: float | None = None,
    samples: int | None = None,
) -> dict[str, Any]:
    """Quote against the solved scenario's own orders. The keys are those of `quote --json`."""
    if policy is not None and policy not in get_args(Policy):
        raise refuse("policy", tr("must be h2, h1 or fcfs"))
    scenario = solution.scenario
    now = moment_in(scenario, now)
    situation = Situation.at(solution, starting_book(scenario, now, policy), now, policy, samples)
    material = None if ready is None else ready_at(scenario.time, now, ready)
    inquiry = make_inquiry(
        scenario, class_name, size=size, route=route, ready=material, transit=transit
    )
    return answer(Advice(situation, inquiry), deadline)


def ready_at(time: WorkingTime, now: datetime, ready: Deadline) -> datetime:
    """When material is there: after so many working days, or from the start of that day."""
    if isinstance(ready, date):
        check_year(ready.year)
        start = ready if isinstance(ready, datetime) else datetime(*ready.timetuple()[:3])
        return time.local(start)
    check_range("ready", ready, 0, MOST_DAYS)
    return time.after(now, ready)


def moment_in(scenario: Scenario, moment: datetime | None) -> datetime:
    """In UTC: the present by default, and shop time where the moment has no zone."""
    moment = moment or datetime.now(UTC)
    check_year(moment.year)
    return scenario.time.local(moment).astimezone(UTC)


def answer(advice: Advice, deadline: Deadline | None = None) -> dict[str, Any]:
    best = advice.best
    found: dict[str, Any] = {
        "decision": "quote" if best else "decline",
        "expected_gain": advice.expected_gain,
        "size": advice.inquiry.size,
    }
    found["hours"] = hours_of(advice.situation.scenario, advice.inquiry)
    if advice.inquiry.route:
        found["route"] = advice.inquiry.route
    if advice.inquiry.price is not None:
        found["price"] = advice.inquiry.price
    if best:
        found |= describe_offer(advice, best) | {
            "acceptance_probability": best.acceptance_probability,
            "revenue": best.revenue,
            "late_cost": best.late_cost,
            "displacement_cost": best.displacement_cost,
            "congestion_cost": best.congestion_cost,
        }
        if advice.key_account_cost is not None:
            found["key_account_cost"] = advice.key_account_cost
    else:
        found["reason"] = advice.decline_reason
    if deadline is not None:
        terms = advice.negotiate(deadline)
        found["negotiation"] = describe_offer(advice, terms.offer) | {
            "z1": terms.z1,
            "z2": terms.z2,
            "surcharge": terms.surcharge,
            "floor": terms.min_surcharge,
            "rush_fee": advice.rush_fee(terms),
            "crosses_service_floor": not terms.offer.keeps_minimums,
        }
    return found


def describe_offer(advice: Advice, offer: Offer) -> dict[str, Any]:
    placement: dict[str, Any] = {
        "lead_time": offer.lead_time,
        "position": offer.position,
        "on_time_probability": offer.on_time_probability,
        "on_time_forecast": advice.on_time_forecast(offer),
        "later_orders_counted": advice.situation.solution.on_time_map is not None,
    }
    if advice.situation.scenario.calendar:
        due = advice.promise(offer)
        placement["promise"] = due.at.isoformat(timespec="seconds")
        if advice.inquiry.transit_days:
            placement["ships_by"] = advice.ships_by(due).at.isoformat(timespec="seconds")
    return placement
