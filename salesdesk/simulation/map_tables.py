"""The tables of an on-time map, from what the simulator has observed.

Now and then the simulator notes every open order's on-time probability p. It also knows whether
the order would really be on time with no later orders, which happens with the chance p. So the
map is fitted to p − (on time without them) + (on time with them). That has the mean of the plain
outcome and much less noise, and an error in p cancels out.
"""

import numpy as np
from scipy.special import expit

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.on_time_map import COLUMNS, MapTable, nearness, slack
from salesdesk.support.arrays import Floats, Records

_ROWS = 12
# Where nothing was observed, a few percent are lost to later orders.
_FIRST_GUESS = np.linspace(2.5, 5.5, COLUMNS)
# How firmly an entry is held to its neighbours and to the first guess, against one observation.
_SMOOTHING, _ANCHORING = 0.15, 0.03
# An order is observed many times in the book. Together those count so much, against the bookings.
_BOOK_WEIGHT = 0.5


def table_from(scenario: Scenario, seen: Records) -> MapTable:
    reach = float(np.quantile(seen["days_left"], 0.995)) if len(seen) else 0.0
    spacing = max(reach, scenario.processing.mean) * np.linspace(0, 1, _ROWS) ** 1.3
    days = tuple(float(f"{each:.3g}") for each in spacing)
    answers_later = np.array([each.answer_days > 0 for each in scenario.classes])
    waiting = answers_later[seen["class"]] & (seen["as_quoted"] > 0)

    def by_class(rows: Records) -> Floats:
        # A class that seldom orders stays close to all the classes together.
        pooled = _fit(rows, days, np.tile(_FIRST_GUESS, _ROWS))
        classes = range(len(scenario.classes))
        return np.round([_fit(rows[rows["class"] == i], days, pooled) for i in classes], 2)

    def as_tuples(table: Floats) -> tuple[tuple[float, ...], ...]:
        return tuple(map(tuple, table.tolist()))

    booked = by_class(seen[~waiting])
    if not answers_later.any():
        return MapTable(days, as_tuples(booked))
    later = np.where(answers_later[:, None], by_class(seen[waiting]), booked)
    return MapTable(days, as_tuples(booked), as_tuples(later))


def _fit(seen: Records, days: tuple[float, ...], guess: Floats) -> Floats:
    """A table, by least squares. The unknowns are each row's first entry and its rises."""
    from scipy.optimize import least_squares  # Slow to import.

    if not len(seen):
        return guess
    chance, days_left, share, weight = _cells(seen, days[-1])
    table_of = np.kron(np.eye(_ROWS), np.tri(COLUMNS))
    log_odds_of, root = nearness(days, chance, days_left) @ table_of, np.sqrt(weight)
    down = np.kron(np.diff(np.eye(_ROWS), axis=0), np.eye(COLUMNS))
    across = np.kron(np.eye(_ROWS), np.diff(np.eye(COLUMNS), axis=0))
    holds = np.vstack([_SMOOTHING * down, _SMOOTHING * across, _ANCHORING * np.eye(len(guess))])

    def misses(rises: Floats) -> Floats:
        missed = root * (chance * expit(log_odds_of @ rises) - share)
        return np.append(missed, holds @ (table_of @ rises - guess))

    def slopes(rises: Floats) -> Floats:
        kept = expit(log_odds_of @ rises)
        return np.vstack(
            [(root * chance * kept * (1 - kept))[:, None] * log_odds_of, holds @ table_of]
        )

    lowest = np.tile([-np.inf] + [0.0] * (COLUMNS - 1), _ROWS)
    start = np.maximum(np.linalg.solve(table_of, guess), lowest + 0.01)
    return np.asarray(
        table_of @ least_squares(misses, start, slopes, (lowest, np.inf), ftol=1e-5).x
    )


def _cells(seen: Records, reach: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Like observations as one: the mean probability, days and outcome, and their weight."""
    booking = seen["as_quoted"] > 0
    weights = np.where(
        booking, 1.0, min(_BOOK_WEIGHT * (booking.sum() + 1) / ((~booking).sum() + 1), 1.0)
    )
    by_days = (40 * np.clip(seen["days_left"] / reach, 0, 1)).astype(np.intp)
    cells = np.unique(
        41 * (5 * slack(seen["chance"])).astype(np.intp) + by_days, return_inverse=True
    )[1]
    total = np.bincount(cells, weights).astype(float)
    outcome = seen["chance"] - seen["undisturbed"] + seen["on_time"]
    chance, days_left, share = (
        np.bincount(cells, weights * values) / total
        for values in (seen["chance"], seen["days_left"], outcome)
    )
    return chance, days_left, share, total
