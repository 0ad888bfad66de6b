"""Overtime that sells a deadline, and overtime that saves the orders at risk."""

from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.overtime import (
    OvertimePlan,
    Verdict,
    best_overtime,
    possible_shifts,
    with_overtime,
)
from salesdesk.quoting.rush_fee import round_amount
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Bools
from salesdesk.support.progress import Progress, unwatched


class OvertimeOffer(NamedTuple):
    plan: OvertimePlan
    advice: Advice
    """With the overtime in the calendar."""
    terms: Negotiation
    """z₁ is that of the usual quote, without overtime."""
    fee: float

    def surcharge(self, offered: float | None) -> float:
        """What the customer offers, or else the fee."""
        return self.fee if offered is None else offered

    def deal(self, surcharge: float) -> Deal:
        deal = self.advice.deal(self.terms.offer, surcharge, self.terms.deadline)
        return replace(deal, advised=self.terms.usual, overtime=self.plan.shifts)


class Rescue(NamedTuple):
    plan: OvertimePlan
    saved: list[str]
    """The references of the orders that are then not at risk any more."""


def overtime_for(
    advice: Advice, terms: Negotiation, progress: Progress = unwatched
) -> OvertimeOffer | None:
    """For a deadline that is unsafe, or dearer than it would be with overtime. Slow."""
    situation, deadline = advice.situation, terms.deadline
    is_safe = advice.is_safe(terms.offer)
    if is_safe and not (terms.is_rush and terms.surcharge):
        return None

    def judge(changed: Situation) -> Verdict:
        own = advice if changed is situation else advice.in_situation(changed)
        offer = terms.offer if changed is situation else own.quoter.at(deadline)
        # A hopeless date gains no chance from one shift, but it does gain time.
        nearness = offer.on_time_probability * abs(offer.revenue) * (not is_safe)
        worth = offer.worth - changed.forecaster.expected_late_cost + nearness
        orders = (*changed.book.orders, own.as_order(offer))
        return Verdict(
            own.is_safe(offer), worth, lambda: zip(orders, own.quoter.schedule(offer), repeat(0.0))
        )

    until = situation.time.after(situation.now, deadline)
    options = possible_shifts(situation, until, {step.at for step in advice.inquiry.steps})
    if (plan := best_overtime(situation, options, judge, progress)) is None:
        return None
    helped = advice.in_situation(plan.situation)
    priced = Negotiation(deadline, helped.quoter.at(deadline), terms.usual, plan.relief - plan.cost)
    # Even where the sure order alone would pay for it, overtime is not given away.
    least = round_amount(situation.scenario, max(priced.min_surcharge, plan.cost))
    least = max(least, situation.scenario.min_rush_fee)
    fee = max(advice.rush_fee(priced), least)
    if is_safe and fee >= advice.rush_fee(terms):
        return None
    # Forecast here, so that booking does not do it on the window's thread.
    helped.later_deals(priced.offer)
    return OvertimeOffer(plan, helped, priced, fee)


def rescue(
    situation: Situation, at_risk_below: float, progress: Progress = unwatched
) -> Rescue | None:
    """The cheapest overtime that saves all the orders which overtime can save. Slow."""
    orders, due_in = situation.book.orders, situation.forecaster.due_in

    def is_at_risk(shop: Situation) -> Bools:
        return shop.book_forecast(shop.forecaster.standing.on_time) < at_risk_below

    at_risk = is_at_risk(situation) & np.array([o.status == "open" for o in orders], bool)
    until = situation.time.after(situation.now, float(due_in[at_risk].max(initial=0.0)))
    own = {step.at for n in np.flatnonzero(at_risk) for step in orders[n].inquiry.steps}
    if not (options := possible_shifts(situation, until, own)):
        return None
    if not (saved := at_risk & ~is_at_risk(with_overtime(situation, options))).any():
        return None

    def judge(changed: Situation) -> Verdict:
        lateness = float(changed.forecaster.standing.lateness[saved].sum())
        return Verdict(
            not is_at_risk(changed)[saved].any(),
            -lateness,
            lambda: zip(changed.book.orders, changed.forecaster.schedule, repeat(0.0)),
        )

    if (plan := best_overtime(situation, options, judge, progress)) is None:
        return None
    return Rescue(plan, [orders[n].reference for n in np.flatnonzero(saved)])
