"""The library's and the command line's way to ask for a quote."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from salesdesk.model.checks import refuse
from salesdesk.model.deliveries import check_wanted
from salesdesk.model.inquiry import Inquiry, make_inquiry
from salesdesk.model.inquiry_file import load_inquiry
from salesdesk.model.lines import RfqLine
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.starting_book import starting_book
from salesdesk.model.working_time import check_year
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deadlines import Deadline, ready_at
from salesdesk.quoting.lots import better_in_lots
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.i18n import tr


def quote(
    solution: Solution,
    class_name: str = "",
    *,
    inquiry: str | PathLike[str] | None = None,
    size: float = 1.0,
    policy: Policy | None = None,
    deadline: float | date | datetime | None = None,
    now: datetime | None = None,
    route: str = "",
    ready: float | date | datetime | None = None,
    transit: float | None = None,
    samples: int | None = None,
) -> dict[str, Any]:
    """Quote against the solved scenario's own orders. The keys are those of `quote --json`.

    `inquiry` is a file of lines, as for `quote --inquiry`, in place of `size` and `route`.
    """
    if policy is not None and policy not in get_args(Policy):
        raise refuse("policy", tr("must be h2, h1 or fcfs"))
    scenario = solution.scenario
    now = moment_in(scenario, now)
    situation = Situation.at(solution, starting_book(scenario, now, policy), now, policy, samples)
    material = None if ready is None else ready_at(scenario.time, now, ready)
    make = partial(make_inquiry, scenario, ready=material, transit=transit)
    if inquiry is None:
        return answer(situation, lambda _: make(class_name, size=size, route=route), (), deadline)
    if route or size != 1:
        raise refuse("inquiry", tr("its lines state the work, so leave out size and route"))
    file = load_inquiry(Path(inquiry))
    make = partial(make, class_name or file.class_name, wanted=file.wanted)
    return answer(situation, lambda lines: make(lines=lines), file.breaks(), deadline)


def moment_in(scenario: Scenario, moment: datetime | None) -> datetime:
    """In UTC: the present by default, and shop time where the moment has no zone."""
    moment = moment or datetime.now(UTC)
    check_year(moment.year)
    return scenario.time.local(moment).astimezone(UTC)


def answer(
    situation: Situation,
    make: Callable[[list[RfqLine]], Inquiry],
    breaks: Sequence[Sequence[RfqLine]],
    deadline: Deadline | None,
) -> dict[str, Any]:
    """`breaks` has each line in each of its quantities. `make` gives the inquiry for a choice."""
    advice = Advice(situation, make([each[0] for each in breaks]))
    check_wanted(situation.scenario, advice.whole, situation.now)
    best, asked = advice.best, advice.whole
    total = best and advice.total(best)
    found: dict[str, Any] = {
        "decision": "quote" if best else "decline",
        "expected_gain": total.expected_gain if total else 0.0,
        "size": asked.size,
        "hours": asked.hours,
    }
    if asked.route:
        found["route"] = asked.route
    if asked.price is not None:
        found["price"] = asked.price
    if best and total:
        found |= _describe_in_full(advice, total)
        if advice.key_account_cost is not None:
            found["key_account_cost"] = advice.key_account_cost
        found["deliveries"] = describe_deliveries(advice, best) if asked.lines else []
    else:
        found["reason"] = advice.decline_reason
    if deadline is None and (best is None or advice.misses_wanted(best)):
        deadline = advice.wanted_in
    if deadline is not None:
        found["negotiation"] = _describe_negotiation(advice, deadline)
    found["lines"] = _describe_lines(advice, breaks, make)
    if breaks and (better := better_in_lots(advice)):
        part = asked.lines[better.line].product
        found["in_lots"] = {"part": part, "lots": better.lots, "days_gained": better.days_gained}
    return found


def describe_offer(advice: Advice, offer: Offer) -> dict[str, Any]:
    situation, due = advice.situation, advice.promise(offer)
    placement: dict[str, Any] = {
        "lead_time": offer.lead_time,
        "lead_days": situation.time.working_dates_until(situation.now, due),
        "position": offer.position,
        "on_time_probability": offer.on_time_probability,
        "on_time_forecast": advice.on_time_forecast(offer),
        "later_orders_counted": situation.solution.on_time_map is not None,
    }
    if situation.scenario.calendar:
        placement["promise"] = due.at.isoformat(timespec="seconds")
        if advice.inquiry.transit_days:
            placement["ships_by"] = advice.ships_by(due).at.isoformat(timespec="seconds")
    return placement


def describe_deliveries(advice: Advice, first: Offer) -> list[dict[str, Any]]:
    found = []
    for own, offer, on_time in advice.deliveries(first):
        lines, wanted = own.inquiry.lines, own.inquiry.wanted
        entry: dict[str, Any] = {"quantity": sum(line.quantity for line in lines) or 1.0}
        entry["parts"] = [{"part": line.product, "quantity": line.quantity} for line in lines]
        entry |= {"wanted": wanted.isoformat()} if wanted else {}
        entry |= _describe_in_full(own, replace(offer, on_time_probability=on_time))
        if own.wanted_in is not None and own.misses_wanted(offer):
            entry["negotiation"] = _describe_negotiation(own, own.wanted_in)
        found.append(entry)
    return found


def _describe_lines(
    advice: Advice, breaks: Sequence[Sequence[RfqLine]], make: Callable[[list[RfqLine]], Inquiry]
) -> list[dict[str, Any]]:
    """Each of a line's quantities is quoted with every other line at its first."""
    breaks = breaks or [[RfqLine(part=n.product, quantity=n.quantity)] for n in advice.whole.lines]
    firsts = [each[0] for each in breaks]

    def describe(index: int, line: RfqLine) -> dict[str, Any]:
        own = advice
        if line is not firsts[index]:
            own = Advice(advice.situation, make([*firsts[:index], line, *firsts[index + 1 :]]))
        found: dict[str, Any] = {"quantity": line.quantity}
        found["decision"] = "quote" if own.best else "decline"
        if own.best:
            shares = [each.quantities[index] for each in own.whole.deliveries] or [1.0]
            parts = (part for part, n in zip(own.deliveries(own.best), shares, strict=True) if n)
            _, offer, on_time = max(parts, key=lambda part: part.offer.lead_time)
            whole = replace(own.total(own.best), lead_time=offer.lead_time, position=offer.position)
            found |= _describe_in_full(own, replace(whole, on_time_probability=on_time))
        return found

    return [
        {"part": line.product, "breaks": [describe(index, each) for each in breaks[index]]}
        for index, line in enumerate(advice.whole.lines)
    ]


def _describe_in_full(advice: Advice, offer: Offer) -> dict[str, Any]:
    return describe_offer(advice, offer) | {
        "acceptance_probability": offer.acceptance_probability,
        "revenue": offer.revenue,
        "late_cost": offer.late_cost,
        "displacement_cost": offer.displacement_cost,
        "congestion_cost": offer.congestion_cost,
    }


def _describe_negotiation(advice: Advice, deadline: Deadline) -> dict[str, Any]:
    def describe(terms: Negotiation) -> dict[str, Any]:
        return describe_offer(advice, terms.offer) | {
            "z1": terms.z1,
            "z2": terms.z2,
            "surcharge": terms.surcharge,
            "floor": terms.min_surcharge,
            "rush_fee": advice.rush_fee(terms),
            "crosses_service_floor": not terms.offer.keeps_minimums,
        }

    suggested = describe(advice.terms_to_suggest(deadline))
    return describe(advice.negotiate(deadline)) | {"suggested": suggested}
