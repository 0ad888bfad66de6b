"""The best date in a long book, where every future that is played costs a noticeable time.

Some dates are tried on a few futures, those about the best on more, and only the last on all.
"""

from collections.abc import Callable

import numpy as np

from salesdesk.quoting.offer import Offers
from salesdesk.support.arrays import Floats

# Open steps from which a book is long.
LONG_BOOK = 1000
FEW_FUTURES, SOME_FUTURES = 12, 64
_COARSE_DATES, _PEAKS = 20, 2
# A date that is not yet played in full must promise this share more, to be worth playing.
_WORTH_PLAYING = 0.004
_ENOUGH_PLAYED, _MOST_PLAYED = 3, 8


def screened(
    lead_times: Floats,
    offers_on: Callable[[Floats, int | None], Offers],
    score: Callable[[Offers], Floats],
) -> int | None:
    """The index with the highest score, or None if none is finite.

    `offers_on` takes the number of futures, or None for all. On fewer it must give the on-time
    minimums the benefit of the doubt.
    """
    count = len(lead_times)
    tried = np.unique(np.linspace(0, count - 1, min(count, _COARSE_DATES)).round().astype(int))
    rough = score(offers_on(lead_times[tried], FEW_FUTURES))
    scores, is_full = np.full(count, -np.inf), np.zeros(count, bool)
    is_near = np.zeros(count, bool)

    def look_about(first: int, last: int) -> None:
        new = np.flatnonzero(~is_near[: last + 1])
        if len(new := new[new >= first]):
            scores[new], is_near[new] = score(offers_on(lead_times[new], SOME_FUTURES)), True

    # Where no coarse date will do, one between the last two still may.
    for place in np.argsort(rough, kind="stable")[::-1][:_PEAKS].tolist():
        look_about(tried[max(place - 1, 0)] + (place > 0), tried[min(place + 1, len(tried) - 1)])
    for played in range(_MOST_PLAYED):
        # A peak at the edge of what has been looked at may go on beyond it.
        while not is_near[max((top := _last_best(scores)) - 1, 0) : top + 2].all():
            look_about(top - 2, top + 2)
        known = np.where(is_full, scores, -np.inf).max()
        if not np.isfinite(scores[top]):
            break
        if np.isfinite(known) and (
            played >= _ENOUGH_PLAYED or scores[top] - known <= _WORTH_PLAYING * abs(known)
        ):
            break
        scores[top], is_full[top] = score(offers_on(lead_times[top : top + 1], None))[0], True
    known_scores = np.where(is_full, scores, -np.inf)
    return _last_best(known_scores) if np.isfinite(known_scores).any() else None


def _last_best(scores: Floats) -> int:
    return len(scores) - 1 - int(scores[::-1].argmax())
