"""Turns a shop with routes into the arrays of `kernel.routed.layout`."""

from datetime import UTC
from functools import partial

import numpy as np
from msgspec.structs import replace

from salesdesk.model.checks import MOST_OPEN_ORDERS, fold, refuse
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.loads import operators_needed, usual_crews
from salesdesk.model.routes import Route, with_transit
from salesdesk.model.scenario import Scenario
from salesdesk.model.timetable import Timetable, timetable
from salesdesk.quoting.sampled.book import fresh_days
from salesdesk.quoting.sampled.kernel import layout as sampled
from salesdesk.quoting.sampled.packing import job_table, pack_centres, pack_inquiries
from salesdesk.simulation.customers import most_steps, streams_of, with_delays_like
from salesdesk.simulation.kernel.routed import layout
from salesdesk.simulation.kernel.routed.layout import Congestion, Floor, ForecastBuffers, Routes
from salesdesk.simulation.packing import CALENDAR_START, centres_for, cycle_days, weight_of
from salesdesk.simulation.rules import Rule
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress


def check_same_centres(scenario: Scenario, believed: Scenario) -> None:
    true, known = ([fold(each.name) for each in shop.work_centres] for shop in (scenario, believed))
    if true != known:
        cause = tr("two sets of parameters can be compared only if they list the same ones")
        raise refuse("work_centres", cause)


def pack_routes(scenario: Scenario, believed: Scenario) -> Routes:
    def way(route: Route) -> tuple[str, ...]:
        return fold(route.name), *(f"{fold(step.at)} {step.after}" for step in route.steps)

    # The rule sees where an order goes, and may be wrong only about how long that takes.
    known, hours = {way(route): route for route in believed.routes}, believed.time.hours_a_day
    transit = scenario.usual_transit and (believed.usual_transit or scenario.usual_transit)
    unpriced = partial(Inquiry, class_name="", size=1.0, revenue=0.0, late_cost=0.0)
    orders = [
        unpriced(steps=with_transit(known.get(way(route), route).steps_for(size, hours), transit))
        for _, size, _, route in streams_of(scenario)
        if route
    ]
    packed = pack_inquiries(
        with_delays_like(believed, scenario), orders, CALENDAR_START.replace(tzinfo=UTC)
    )
    table = job_table(believed.processing)
    return Routes(packed.steps, packed.links, packed.times, fresh_days(packed), table)


def pack_congestion(believed: Scenario, rule: Rule, progress: Progress) -> Congestion:
    weight = weight_of(believed, rule)
    operators = np.ascontiguousarray(operators_needed(believed, usual_crews(believed)))
    centres = np.zeros(sum(operators.shape), layout.CENTRE_VALUES)
    centres["job_days"], centres["last"] = 1.0, 1
    if not weight:
        return Congestion(centres, operators, np.zeros(2), 0.0)
    solved = centres_for(believed, rule, progress)
    counts = np.array([len(centre.values) for centre in solved])
    centres["job_days"] = [centre.job_days for centre in solved]
    centres["job_profit"] = [centre.job_profit for centre in solved]
    centres["head_start"] = [centre.head_start for centre in solved]
    centres["first"], centres["last"] = counts.cumsum() - counts, counts.cumsum() - 1
    values = np.concatenate([centre.values[:, 0] for centre in solved])
    return Congestion(centres, operators, values, float(weight))


def empty_floor(scenario: Scenario, futures: int) -> Floor:
    """With room for three times the orders that could be open if all were taken and on time."""
    waiting = sum(each.order_rate * each.acceptance.horizon for each in scenario.classes)
    orders = int(min(3 * waiting + 100, MOST_OPEN_ORDERS))
    steps = orders * most_steps(scenario)
    return Floor(
        np.zeros(orders, layout.ORDER),
        np.arange(orders),
        np.zeros(steps, layout.WORK),
        np.zeros((steps, futures)),
    )


def room_for(scenario: Scenario, routes: Routes, floor: Floor) -> ForecastBuffers:
    orders, steps = len(floor.orders), len(floor.work)
    cycles, cycle = _cycles(scenario)
    centres = pack_centres(scenario, cycles)
    words = steps // 64 + len(centres) + 1
    most_links = int(np.bincount(routes.steps["order"], routes.steps["waits_for"]).max())
    book = sampled.Book(
        np.zeros(steps, sampled.STEP),
        np.zeros(orders, sampled.ORDER),
        centres,
        cycles._replace(stretches=cycles.stretches.copy()),
        np.zeros(64 * words, np.intp),
        np.zeros(orders * most_links, np.intp),
    )
    scratch = sampled.scratch_for(book)
    rows, steps_at = np.zeros(steps, np.intp), np.zeros(len(centres), np.intp)
    return ForecastBuffers(book, scratch, rows, steps_at, np.zeros(1, sampled.TIME), cycles, cycle)


def usual_shop(scenario: Scenario) -> Scenario:
    """Single dates are no part of the long run."""
    return replace(
        scenario,
        work_centres=tuple(each.in_a_usual_week() for each in scenario.work_centres),
        crews=tuple(replace(each, away=()) for each in scenario.crews),
        calendar=scenario.calendar and replace(scenario.calendar, special_days={}),
        orders=(),
    )


def _cycles(usual: Scenario) -> tuple[Timetable, Floats]:
    days, time = cycle_days(usual), usual.time
    once = timetable(usual, (), time.local(CALENDAR_START), days + 1)
    cycle = np.array([days, once.open_days(np.array([days]))[0]])
    if len(once.stretches) == 2:
        return once, cycle
    rows = np.flatnonzero(once.stretches["since"] < cycle[1] - 1e-9)
    rows, turns = (
        np.append(np.tile(rows, 2), [-2, -1]),
        np.repeat([0, 1, 2], [len(rows), len(rows), 2]),
    )
    stretches = once.stretches[rows]
    stretches["day"][-2] = stretches["since"][-2] = 0.0
    stretches["day"] += turns * cycle[0]
    stretches["since"] += turns * cycle[1]
    return Timetable(stretches, once.open[rows], once.stop_ahead[rows], once.people[rows]), cycle


def search_for(floor: Floor) -> sampled.Search:
    orders, (steps, futures) = len(floor.orders), floor.draws.shape
    known, new = np.zeros((futures, steps)), np.zeros((futures, steps // orders))
    return sampled.search_for(known, new, orders, layout.MOST_DATES)
