"""The library's and the command line's way to ask for a quote."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, date, datetime
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from msgspec.structs import replace as edited

from salesdesk.floor.opening_hours import CentreShift
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.checks import check_year, refuse
from salesdesk.model.deliveries import check_wanted
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.rfq import Rfq, load_rfq
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.breaks import as_break, with_breaks
from salesdesk.quoting.deadlines import Deadline, with_ready
from salesdesk.quoting.deal import Break, Deal
from salesdesk.quoting.lots import better_in_lots
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.overtime_offers import overtime_for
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
    if inquiry is not None and (route or size != 1):
        raise refuse("inquiry", tr("its lines state the work, so leave out size and route"))
    rfq = Rfq(size=size, route=route) if inquiry is None else load_rfq(Path(inquiry))
    rfq = edited(rfq, class_name=class_name or rfq.class_name, transit=transit)
    rfq = with_ready(rfq, scenario.time, now, ready)
    advice = Advice(situation, rfq.inquiry(scenario, now))
    check_wanted(scenario, advice.whole, now)
    return answer(advice, with_breaks(advice, advice.deal(advice.best_or_safe), rfq), deadline)


def moment_in(scenario: Scenario, moment: datetime | None) -> datetime:
    """In UTC: the present by default, and shop time where the moment has no zone."""
    moment = moment or datetime.now(UTC)
    check_year(moment.year)
    return scenario.time.local(moment).astimezone(UTC)


def answer(advice: Advice, deal: Deal, deadline: Deadline | None) -> dict[str, Any]:
    """`deal` is the best one, or where the advice is to decline the first safe one."""
    best, asked, total = advice.best and deal.offer, advice.whole, advice.total(deal.offer)
    found: dict[str, Any] = {
        "decision": "quote" if best else "decline",
        "expected_gain": total.expected_gain if best else 0.0,
        "size": asked.size,
        "hours": asked.hours,
    }
    if asked.route:
        found["route"] = asked.route
    if asked.price is not None:
        found["price"] = asked.price
    if best:
        found |= _describe_in_full(advice, total)
        if advice.key_account_cost is not None:
            found["key_account_cost"] = advice.key_account_cost
        found["deliveries"] = describe_deliveries(advice, deal) if asked.lines else []
    else:
        found["reason"] = advice.decline_reason
        found["would_pay"] = _describe_in_full(advice, total) | _describe_shortfall(
            asked, advice.shortfall(total.worth)
        )
    if safe := advice.first_safe:
        found["first_safe"] = describe_offer(advice, safe)
    if deadline is None and (best is None or advice.misses_wanted(best)):
        deadline = advice.wanted_in
    if deadline is not None:
        found["negotiation"] = _describe_negotiation(advice, deadline)
    if deal.together:
        last = max(deal.together, key=lambda due: due.at)
        found["largest_together"] = advice.situation.time.working_dates_until(
            advice.situation.now, last
        )
    found["lines"] = _describe_lines(advice, deal)
    if better := better_in_lots(advice):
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


def describe_deliveries(advice: Advice, deal: Deal) -> list[dict[str, Any]]:
    found = []
    for own, offer, on_time in advice.deliveries(deal.offer, deal.later):
        lines, wanted = own.inquiry.lines, own.inquiry.wanted
        entry: dict[str, Any] = {"quantity": sum(line.quantity for line in lines) or 1.0}
        entry["parts"] = [{"part": line.product, "quantity": line.quantity} for line in lines]
        entry |= {"wanted": wanted.isoformat()} if wanted else {}
        entry |= _describe_in_full(own, replace(offer, on_time_probability=on_time))
        if own.wanted_in is not None and own.misses_wanted(offer):
            entry["negotiation"] = _describe_negotiation(own, own.wanted_in)
        found.append(entry)
    return found


def describe_shifts(shifts: Iterable[CentreShift]) -> list[dict[str, Any]]:
    return [
        {
            "centre": centre,
            "date": shift.date and shift.date.isoformat(),
            "hours": list(shift.hours),
            "machines": shift.machines,
            "cost": shift.cost,
        }
        for centre, shift in shifts
    ]


def _describe_lines(advice: Advice, deal: Deal) -> list[dict[str, Any]]:
    """Each of a line's quantities is quoted with every other line at its first."""

    def describe(each: Break) -> dict[str, Any]:
        offers = [part.offer for part in each.deal.parts]
        whole = offers[each.delivery].with_money_of(offers)
        found = {"quantity": each.line.asked.quantity, "unit_price": each.line.unit_price}
        found |= _describe_in_full(advice, whole)
        if each.shortfall is None:
            return found | {"decision": "quote"}
        shortfall = _describe_shortfall(each.deal.inquiry, each.shortfall)
        return found | {"decision": "decline", "would_pay": shortfall}

    lines = deal.rfq.breaks(advice.situation.scenario) if deal.rfq else []
    breaks = deal.breaks or [(as_break(advice, deal, n, each[0]),) for n, each in enumerate(lines)]
    return [{"part": line[0].line.part, "breaks": list(map(describe, line))} for line in breaks]


def _describe_shortfall(inquiry: Inquiry, shortfall: float) -> dict[str, Any]:
    price = {} if inquiry.price is None else {"price": inquiry.price + shortfall}
    return {"extra_margin": shortfall} | price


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

    suggested = advice.terms_to_suggest(deadline)
    found = describe(advice.negotiate(deadline)) | {"suggested": describe(suggested)}
    if offer := overtime_for(advice, suggested):
        money = {"cost": offer.plan.cost, "relief": offer.plan.relief, "rush_fee": offer.fee}
        shifts = describe_shifts(offer.plan.shifts)
        found["overtime"] = describe(offer.terms) | money | {"shifts": shifts}
    return found
