"""Faster dates to print on a quote, each with its price."""

from dataclasses import dataclass

import numpy as np

from salesdesk.model.working_time import Promise
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.forecaster import SAME_TIME
from salesdesk.quoting.rush_fee import round_amount

# Whatever the class's minimum, a printed date is at least this likely to be met.
_LEAST_CHANCE = 0.5
# Each costs this share of the price more than the one before. A token amount looks absurd in print.
_LEAST_STEP = 0.01


@dataclass(frozen=True)
class FasterDate:
    due: Promise
    surcharge: float


def faster_dates(advice: Advice, quoted: Promise, most: int) -> list[FasterDate]:
    """Dates before the quoted one that keep every on-time minimum, latest first.

    The price is the negotiation's surcharge, or the worth lost against the quoted date if that is
    more: unlike on the phone, a customer who would have ordered anyway may pick one.
    """
    usual = advice.honouring(quoted)
    earlier = advice.lead_times_until(usual.lead_time)
    earlier = earlier[earlier < usual.lead_time - SAME_TIME]
    if not len(earlier):
        return []
    offers = advice.quoter.along(earlier)
    safe = np.flatnonzero(offers.keeps_minimums & (offers.on_time >= _LEAST_CHANCE))
    spread = np.unique(np.linspace(0, len(safe), most, endpoint=False).astype(int))
    scenario = advice.situation.scenario
    found: list[FasterDate] = []
    price, least_step = 0.0, _LEAST_STEP * abs(advice.inquiry.price or advice.inquiry.revenue)
    for index in safe[spread[: len(safe)]][::-1].tolist():
        offer = advice.quoter.offer(offers, index)
        lost = max(advice.expected_gain, usual.worth) - offer.worth
        price = max(round_amount(scenario, max(price + least_step, lost)), scenario.min_rush_fee)
        found.append(FasterDate(advice.promise(offer), price))
    return found
