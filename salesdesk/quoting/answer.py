"""The library's and the command line's way to ask for a quote."""

from datetime import UTC, date, datetime
from typing import Any, get_args

from salesdesk.model.checks import refuse
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.orders import starting_book
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.working_time import check_year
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
) -> dict[str, Any]:
    """Quote against the solved scenario's own orders. The keys are those of `quote --json`."""
    if policy is not None and policy not in get_args(Policy):
        raise refuse("policy", tr("must be h2, h1 or fcfs"))
    scenario = solution.scenario
    now = moment_in(scenario, now)
    situation = Situation.at(solution, starting_book(scenario, now), now, policy)
    return answer(Advice(situation, make_inquiry(scenario, class_name, size=size)), deadline)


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
    if advice.inquiry.price is not None:
        found["price"] = advice.inquiry.price
    if best:
        found |= _placement(advice, best) | {
            "acceptance_probability": best.acceptance_probability,
            "revenue": best.revenue,
            "late_cost": best.late_cost,
            "displacement_cost": best.displacement_cost,
            "congestion_cost": best.congestion_cost,
        }
    else:
        found["reason"] = advice.decline_reason
    if deadline is not None:
        terms = advice.negotiate(deadline)
        found["negotiation"] = _placement(advice, terms.offer) | {
            "z1": terms.z1,
            "z2": terms.z2,
            "surcharge": terms.surcharge,
            "floor": terms.floor,
            "crosses_service_floor": terms.offer.below_floor or terms.offer.breaks_floors,
        }
    return found


def _placement(advice: Advice, offer: Offer) -> dict[str, Any]:
    placement: dict[str, Any] = {
        "lead_time": offer.lead_time,
        "position": offer.position,
        "on_time_probability": offer.on_time_probability,
    }
    if advice.situation.scenario.calendar:
        placement["promise"] = advice.promise(offer).at.isoformat(timespec="seconds")
    return placement
