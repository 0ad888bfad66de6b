"""How a customer with a deadline answers a surcharge, and what asking one is worth.

They pay whatever is within their hidden limit. Asked for more, they make one last offer, which is
under the limit. Asked for more than twice the limit, they hang up.
"""

import numpy as np

from salesdesk.model.scenario import Scenario

_LAST_OFFER_SHARE = 0.6
_HANGS_UP_AT = 2.0
_LIMITS = (np.arange(2000) + 0.5) / 2000


def last_offer(shop: Scenario, limit: float, asked: float) -> float | None:
    """Their answer to more than their limit. None if they hang up."""
    if asked > _HANGS_UP_AT * limit:
        return None
    offer = shop.rounded_up(_LAST_OFFER_SHARE * limit)
    return offer if offer <= limit else 0.0


def worth_of_asking(asked: float, worth: float, highest_limit: float) -> float:
    """The expected gain over all limits, if a last offer is then taken only where it pays."""
    limits = highest_limit * _LIMITS
    conceded = np.maximum(worth + _LAST_OFFER_SHARE * limits, 0.0)
    beyond = np.where(asked > _HANGS_UP_AT * limits, 0.0, conceded)
    return float(np.where(asked <= limits, worth + asked, beyond).mean())
