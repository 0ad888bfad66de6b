"""Faster dates to print on a quote, each with its price."""

import numpy as np

from salesdesk.model.quote_terms import FasterTerm, Term
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.forecaster import SAME_TIME
from salesdesk.quoting.rush_fee import round_amount

# Whatever the class's minimum, a printed date is at least this likely to be met.
_LEAST_CHANCE = 0.5
# Each costs this share of the price more than the one before. A token amount looks absurd in print.
_LEAST_STEP = 0.01


def faster_dates(advice: Advice, quoted: Term, most: int) -> list[FasterTerm]:
    """Terms of the quoted kind that are sooner and keep every on-time minimum, latest first.

    The price is the negotiation's surcharge, or the worth lost against the quoted date if that is
    more: unlike on the phone, a customer who would have ordered anyway may pick one.
    """
    scenario, time, now = advice.situation.scenario, advice.situation.time, advice.situation.now
    usual, terms = advice.offer_for_date(quoted.promise(time, now)), dict[float, Term]()
    for lead_time in advice.lead_times_until(usual.lead_time).tolist():
        term = Term(firm=(due := time.promise_after(now, lead_time)))
        if not quoted.firm:
            term = Term.from_order(time, now, due, in_weeks=bool(quoted.weeks))
        terms[time.days_between(now, term.promise(time, now).at)] = term
    earlier = sorted(days for days in terms if days < usual.lead_time - SAME_TIME)
    if not earlier:
        return []
    offers = advice.quoter.along(np.array(earlier))
    safe = np.flatnonzero(offers.keeps_minimums & (offers.on_time >= _LEAST_CHANCE))
    spread = np.unique(np.linspace(0, len(safe), most, endpoint=False).astype(int))
    found: list[FasterTerm] = []
    price, least_step = 0.0, _LEAST_STEP * abs(advice.inquiry.price or advice.inquiry.revenue)
    for index in safe[spread[: len(safe)]][::-1].tolist():
        lost = max(advice.expected_gain, usual.worth) - float(offers.worth[index])
        price = max(round_amount(scenario, max(price + least_step, lost)), scenario.min_rush_fee)
        found.append(FasterTerm(terms[earlier[index]], price))
    return found
