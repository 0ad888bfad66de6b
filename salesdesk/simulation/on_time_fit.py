"""Fitting `quoting.on_time_map`: simulate the shop, and see which promises later orders break.

Now and then the simulator notes every open order's on-time probability p. It also knows whether
the order would really be on time with no later orders, which happens with the chance p. So the
map is fitted to p − (on time without them) + (on time with them). That has the mean of the plain
outcome and much less noise, and an error in p cancels out.
"""

import math
from dataclasses import replace

import numpy as np
from msgspec.structs import replace as edited
from scipy.special import expit

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.on_time_map import (
    COLUMNS,
    FittedMap,
    MapTable,
    keep_map,
    kept_map,
    nearness,
    slack,
)
from salesdesk.quoting.solution import Solution
from salesdesk.simulation.calibration import longest_patience
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.outcome import Outcome
from salesdesk.simulation.plan import FITTING, MOST_RUN_DAYS, Plan
from salesdesk.simulation.rules import Rule
from salesdesk.support.arrays import Floats, Records
from salesdesk.support.progress import Progress, part_of, unwatched

_RUNS, _ROWS = 4, 12
# The inquiries to simulate, and the share of the bookings after which the book is observed.
_ONE_MACHINE, _ROUTED = (300_000, 2), (36_000, 3)
# With routes, an inquiry costs time in proportion to the book. Longer books than this get fewer.
_USUAL_BOOK = 60
# Where nothing was observed, a few percent are lost to later orders.
_FIRST_GUESS = np.linspace(2.5, 5.5, COLUMNS)
# How firmly an entry is held to its neighbours and to the first guess, against one observation.
_SMOOTHING, _ANCHORING = 0.15, 0.03
# An order is observed many times in the book. Together those count so much, against the bookings.
_BOOK_WEIGHT = 0.5


def fit_on_time(solution: Solution, progress: Progress = unwatched) -> Solution:
    """The solution with chances that count later orders. The shop is simulated only once."""
    return replace(solution, on_time_map=map_of(solution.scenario, progress))


def map_of(scenario: Scenario, progress: Progress = unwatched) -> FittedMap:
    """The kept map, or else a new one, which is then kept."""
    if known := kept_map(scenario):
        return known
    table = fit_table(scenario, progress)
    keep_map(scenario, table)
    return FittedMap.of(scenario, table)


def fit_table(scenario: Scenario, progress: Progress = unwatched) -> MapTable:
    # Inquiries that no date would win change nothing, and would only take time.
    winnable = (
        edited(each, arrival_rate=each.order_rate, win_rate=1.0) for each in scenario.classes
    )
    scenario = edited(scenario, classes=tuple(winnable))
    rule, plan = Rule(scenario.policy), _plan(scenario)
    seen = run_rule(scenario, rule, plan, None, part_of(progress, 0.0, 0.95)).observations
    progress(0.95)
    return table_from(scenario, seen)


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

    tables = [booked := by_class(seen[~waiting])]
    if answers_later.any():
        tables.append(np.where(answers_later[:, None], by_class(seen[waiting]), booked))
    return MapTable(days, *(tuple(map(tuple, each.tolist())) for each in tables))


def shown_chances(outcome: Outcome, seen: Records, on_time_map: FittedMap) -> Floats:
    """What the desk would have shown for each of these observations of the outcome."""
    names = list(outcome.classes)
    facts = [names[i] for i in seen["class"].tolist()], seen["chance"], seen["days_left"]
    return np.where(seen["as_quoted"], on_time_map(*facts, waiting=True), on_time_map(*facts))


def shown_at_booking(outcome: Outcome, progress: Progress = unwatched) -> dict[str, float]:
    """By class, the mean chance that the desk shows. The outcome's plan must have observed."""
    seen, rule, shop = outcome.observations, outcome.rule, outcome.scenario
    seen = seen[seen["as_quoted"] > 0]
    if not len(seen):
        return {}
    shown = shown_chances(outcome, seen, map_of(rule.adopted_by(shop), progress))
    by_class = {name: shown[seen["class"] == i] for i, name in enumerate(outcome.classes)}
    return {name: float(own.mean()) for name, own in by_class.items() if len(own)}


def _plan(scenario: Scenario) -> Plan:
    rate = max(sum(each.arrival_rate for each in scenario.classes), 1e-9)
    patience = longest_patience(scenario)
    most, every = _ROUTED if scenario.work_centres else _ONE_MACHINE
    book = max(rate * patience / _USUAL_BOOK, 1.0)
    wanted = most / book if scenario.work_centres else most
    # A run must outlast several orders, or it would be mostly the start from an empty shop.
    inquiries = min(max(wanted, 5 * patience * rate * _RUNS), 4 * most)
    days = min(max(inquiries / rate / _RUNS, 1.0), MOST_RUN_DAYS)
    return Plan(days, _RUNS, 0, FITTING, observe_every=math.ceil(every * book * inquiries / most))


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
