"""The best date in a long book, where every future that is played costs a noticeable time.

Some dates are tried on a few futures, and those about the best on more. Whichever leads is then
tried on more again, until one leads that has been played on all.
"""

from collections.abc import Callable

import numpy as np

from salesdesk.quoting.offer import Offers
from salesdesk.support.arrays import Floats

# Open steps from which a book is long.
LONG_BOOK = 1000
FEW_FUTURES, SOME_FUTURES, _MORE_FUTURES = 12, 64, 200
PARTIAL = (FEW_FUTURES, SOME_FUTURES, _MORE_FUTURES)
_ROUNDS = (SOME_FUTURES, _MORE_FUTURES, None)
_COARSE_DATES, _PEAKS, _NEAR = 20, 2, 4
# A date that is not yet played in full must promise this share more, to be worth playing.
_WORTH_PLAYING = 0.004
_MISSES_FORGIVEN, _ENOUGH_PLAYED, _MOST_PLAYED = 2, 3, 8


def screened(
    lead_times: Floats,
    offers_on: Callable[[Floats, int | None, float], Offers],
    score: Callable[[Offers], Floats],
) -> int | None:
    """The index with the highest score, or None if none is finite.

    `offers_on` takes the number of futures, or None for all, and how much benefit of the doubt the
    on-time minimums get on fewer, from 0 to 1.
    """
    count = len(lead_times)
    tried = np.unique(np.linspace(0, count - 1, min(count, _COARSE_DATES)).round().astype(int))
    rough = score(offers_on(lead_times[tried], FEW_FUTURES, 1))
    scores, rounds = np.full(count, -np.inf), np.zeros(count, int)

    def look_about(first: int, last: int) -> None:
        new = np.flatnonzero(rounds[: last + 1] == 0)
        if len(new := new[new >= first]):
            scores[new], rounds[new] = score(offers_on(lead_times[new], SOME_FUTURES, 1)), 1

    # Where no coarse date will do, one between the last two still may.
    for place in np.argsort(rough, kind="stable")[::-1][:_PEAKS].tolist():
        look_about(tried[max(place - 1, 0)] + (place > 0), tried[min(place + 1, len(tried) - 1)])
    while True:
        # A chance does not rise evenly, so a better date may lie beyond some that miss a minimum.
        while not rounds[max((top := _last_best(scores)) - _NEAR, 0) : top + 2].all():
            look_about(top - _NEAR, top + 2)
        is_full = rounds == len(_ROUNDS)
        best = _last_best(known := np.where(is_full, scores, -np.inf))
        if not np.isfinite(known[best]):
            if not np.isfinite(scores[top]) or is_full.sum() >= _MOST_PLAYED:
                return None
        elif is_full.sum() >= _ENOUGH_PLAYED or (
            scores[top] - known[best] <= _WORTH_PLAYING * abs(known[best])
        ):
            return best
        # Where many dates just miss a minimum, playing them all in full would take too long.
        doubt = max(1 - np.isinf(scores[is_full]).sum() / _MISSES_FORGIVEN, 0)
        scores[top] = score(offers_on(lead_times[top : top + 1], _ROUNDS[rounds[top]], doubt))[0]
        rounds[top] += 1


def _last_best(scores: Floats) -> int:
    return len(scores) - 1 - int(scores[::-1].argmax())
