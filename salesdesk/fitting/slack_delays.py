"""The time that orders lie only because their promises allow it.

A real delay does not depend on the promise. A floor that puts off slack orders takes longer the
more slack there is, beyond some point. Learned as delay, that would lengthen the next promise.
"""

import numpy as np

from salesdesk.support.arrays import Floats, Records

# With fewer working days to spare, nobody is taken to put an order off.
_LEAST_SLACK = 3.0
# Orders are compared within so many days, since a long queue brings long promises too.
_ALIKE_DAYS = 10.0
_CLEAR, _LEAST_SHARE = 3.5, 0.4
_FEWEST = 12


def days_by_choice(stretches: Records, unexplained: Floats, weights: Floats) -> Floats:
    """By stretch. Those that end at one centre are judged together, an order's last ones apart."""
    chosen, kinds = np.zeros(len(stretches)), 2 * stretches["centre"] + stretches["is_last"]
    for kind in np.unique(kinds[stretches["slack"] > _LEAST_SLACK]).tolist():
        here = kinds == kind
        if np.count_nonzero(weights[here]) >= _FEWEST:
            chosen[here] = _put_off(stretches[here], unexplained[here], weights[here])
    return chosen


def _put_off(stretches: Records, unexplained: Floats, weights: Floats) -> Floats:
    slack = stretches["slack"]
    periods = (stretches["start"] // _ALIKE_DAYS).astype(np.intp)
    totals = np.maximum(np.bincount(periods, weights), 1e-30)

    def against_neighbours(values: Floats) -> Floats:
        return np.asarray(values - (np.bincount(periods, weights * values) / totals)[periods])

    knees = np.maximum(np.quantile(slack, np.linspace(0, 0.9, 10)), _LEAST_SLACK)
    knees = np.unique([_LEAST_SLACK, *knees])
    spare = np.maximum(slack - knees[:, None], 0.0)
    more, longer = np.array(list(map(against_neighbours, spare))), against_neighbours(unexplained)
    sizes = np.maximum(more**2 @ weights, 1e-30)
    shares = more @ (weights * longer) / sizes
    explained = np.maximum(shares, 0.0) ** 2 * sizes
    freedom = max(np.count_nonzero(weights) - np.count_nonzero(totals > 1e-30) - 1, 1)
    noise = max((weights @ longer**2 - explained.max()) / freedom, 1e-9)
    if explained.max() < _CLEAR**2 * noise or shares[explained.argmax()] < _LEAST_SHARE:
        return np.zeros(len(slack))
    # Of the knees that fit about as well, the lowest leaves the least to be learned as delay.
    best = int(np.flatnonzero(explained >= explained.max() - 2 * noise)[0])
    return np.asarray(min(shares[best], 1.0) * spare[best])
