"""What to ask for a faster date: the surcharge, as an amount that a rep could say."""

import math

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.scenario import Scenario

# A surcharge under this share of the order's margin is not worth asking for.
_TRIFLE = 0.005


def rush_fee(scenario: Scenario, inquiry: Inquiry, surcharge: float) -> float:
    """Nothing for a trifle. Otherwise at least the surcharge and the shop's least fee."""
    if surcharge <= _TRIFLE * abs(inquiry.revenue):
        return 0.0
    return max(round_amount(scenario, surcharge), scenario.min_rush_fee)


def round_amount(scenario: Scenario, amount: float) -> float:
    """Up to an amount such as 35, 120, 450 or 1,300."""
    if amount <= 0:
        return 0.0
    power = 10.0 ** math.floor(math.log10(amount) - 1)
    step = max(power * (5 if amount >= 20 * power else 1), 10.0**-scenario.money_decimals)
    return round(math.ceil(amount / step - 1e-9) * step, 2)
