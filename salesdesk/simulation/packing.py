"""Turns scenarios and rules into the arrays of `kernel.layout`."""

from datetime import datetime
from functools import cache
from itertools import pairwise
from typing import cast, get_args

import numpy as np

from salesdesk.model.acceptance import (
    Curve,
    ExponentialCurve,
    LogisticCurve,
    PointsCurve,
    QuadraticCurve,
)
from salesdesk.model.processing import FixedTime
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.quoting.fcfs.solver import solve_centres
from salesdesk.quoting.remainder import CUTS
from salesdesk.quoting.solution import CentreValues, solver_inputs
from salesdesk.quoting.work import split
from salesdesk.simulation.customers import played_steps, streams_of
from salesdesk.simulation.kernel import layout
from salesdesk.simulation.kernel.layout import DeskRule, Formula, Shop
from salesdesk.simulation.priority import dearest, priority_table
from salesdesk.simulation.result_cache import ResultCache
from salesdesk.simulation.rules import DESK_RULES, Rule
from salesdesk.simulation.tail_tables import tail_tables
from salesdesk.support.arrays import Floats
from salesdesk.support.progress import Progress

# A Monday. The working days of the year that follows it repeat for as long as a run lasts.
CALENDAR_START = datetime(2027, 1, 4)
_CYCLE_DAYS = 260.0
_MOST_PEAKS = 1_000_000

_solved: ResultCache[tuple[CentreValues, ...]] = ResultCache(24)


def centres_for(believed: Scenario, rule: Rule, progress: Progress) -> tuple[CentreValues, ...]:
    """Solved, from memory if that was done lately."""
    by_price = rule.choice.by_price
    return _solved.get(
        (solver_inputs(believed), by_price), lambda: solve_centres(believed, by_price, progress)
    )


def method_of(rule: Rule) -> int:
    if rule.name in DESK_RULES:
        return layout.APPENDING if rule.name == "fcfs" else layout.INSERTING
    others = {"w1": layout.BY_PRIORITY, "w2": layout.BY_PRIORITY, "loading": layout.LOADING}
    return layout.BY_CLASS if rule.name == "by_class" else others.get(rule.name, layout.BY_QUEUE)


def weight_of(believed: Scenario, rule: Rule) -> float:
    """What the rule multiplies the congestion cost by."""
    if rule.name in get_args(Policy):
        return believed.weight_under(cast(Policy, rule.name)) * rule.choice.weight
    return (rule.constant or 0.0) if rule.name == "tuned" else 0.0


def pack_shop(scenario: Scenario, believed: Scenario, rule: Rule) -> Shop:
    pieces: list[tuple[float, ...]] = []

    def add(curve: Curve) -> tuple[int, int]:
        first = len(pieces)
        pieces.extend(_pieces(curve))
        return first, len(pieces) - 1

    assumed = [believed.customer_class(customer_class.name) for customer_class in scenario.classes]
    curves = [add(customer_class.acceptance) for customer_class in assumed]
    true_curves = [add(customer_class.acceptance) for customer_class in scenario.classes]
    high = dearest(believed) if method_of(rule) == layout.BY_PRIORITY else None
    least = rule.choice.minimums or [each.min_on_time for each in believed.classes]
    minimums = {each.name: own for each, own in zip(believed.classes, least, strict=True)}
    streams, first_step = [], 0
    for index, size, _, route in streams_of(scenario):
        known, true = assumed[index], scenario.classes[index]
        work = (size, *(part[0] for part in split(np.array([size]))))
        terms = (
            size * known.revenue,
            size * known.late_cost,
            minimums[known.name],
            known.min_on_time,
        )
        quoting = (float(known.acceptance.probability(0.0)), rule.constant_for(known.name))
        hidden = (size * true.revenue, size * true.late_cost)
        links = (index, known is high, known.always_quote, *curves[index], *true_curves[index])
        steps = len(played_steps(scenario, route)) if route else 0
        streams.append((*work, *terms, *quoting, *hidden, *links, first_step, steps))
        first_step += steps
    return Shop(
        np.array(streams, layout.STREAM), np.array(pieces, layout.PIECE), _day_ends(scenario)
    )


def pack_desk_rule(shop: Shop, believed: Scenario, rule: Rule, progress: Progress) -> DeskRule:
    if rule.name not in DESK_RULES:
        return _no_desk_rule()
    job, weight = believed.processing, weight_of(believed, rule)
    values, ages, profit = np.zeros((2, 2)), np.array([0.0, np.inf]), 0.0
    if weight:
        solved = centres_for(believed, rule, progress)[0]
        values, ages, profit = solved.values.copy(), solved.ages.copy(), solved.profit_per_day
    streams, cells = len(shop.streams), layout.WORTH_CELLS + 1
    longest = (
        max(customer_class.acceptance.horizon for customer_class in believed.classes) / job.mean
    )
    depth = int(min(2 * longest + shop.streams["size"].max() + 8, _MOST_PEAKS / streams / cells))
    tails = tail_tables(job, bool(shop.streams["fraction"].any()))
    peaks = np.full((streams, depth, cells), np.nan)
    room = np.zeros((max(len(CUTS) + 1, len(tails.overrun)), 2))
    return DeskRule(tails, values, ages, float(profit * job.mean), float(weight), peaks, room)


def pack_formula(believed: Scenario, rule: Rule) -> Formula:
    mean, constant = float(believed.processing.mean), float(rule.constant or 0.0)
    if method_of(rule) == layout.BY_PRIORITY:
        table = priority_table(dearest(believed), mean, rule.tardiness or 0.0)
        factor, spread = (constant, 0.0) if rule.name == "w1" else (1.0, constant)
        return Formula(0.0, factor, spread, mean, table)
    base, factor = (2 * mean, constant) if rule.name == "state" else (constant, 0.0)
    return Formula(base, factor, 0.0, mean, np.zeros((0, 3)))


@cache
def _no_desk_rule() -> DeskRule:
    """The loop takes the same types under every rule, so that it is compiled only once."""
    tails, empty = tail_tables(FixedTime(1.0), False), np.zeros((0, 0))
    return DeskRule(tails, empty, np.zeros(0), 0.0, 0.0, np.zeros((0, 0, 0)), empty)


def cycle_days(scenario: Scenario) -> float:
    return float(_day_ends(scenario)[-1]) if scenario.time.whole_days else _CYCLE_DAYS


def _day_ends(scenario: Scenario) -> Floats:
    time = scenario.time
    if not time.whole_days:
        return np.zeros(0)
    ends = time.day_ends(time.local(CALENDAR_START), _CYCLE_DAYS - 1e-6)
    return np.ascontiguousarray(ends)


def _pieces(curve: Curve) -> list[tuple[float, ...]]:
    """Rows of `layout.PIECE`. Before the first, the curve is flat."""
    end = curve.horizon
    if isinstance(curve, ExponentialCurve):
        return [(curve.sure_until, end, 1.0, -1 / curve.scale, 0.0, layout.DECAY)]
    if isinstance(curve, LogisticCurve):
        return [(0.0, end, curve.ceiling, -1 / curve.scale, curve.midpoint, layout.LOGISTIC)]
    if isinstance(curve, QuadraticCurve):
        bend = -1 / (end - curve.sure_until) ** 2
        return [(curve.sure_until, end, 1.0, 0.0, bend, layout.PARABOLA)]
    points = curve.points if isinstance(curve, PointsCurve) else ((curve.sure_until, 1), (end, 0))
    if len(points) == 1:
        return [(end, end, points[0][1], 0.0, 0.0, layout.PARABOLA)]
    return [
        (start, stop, level, (after - level) / (stop - start), 0.0, layout.PARABOLA)
        for (start, level), (stop, after) in pairwise(points)
    ]
