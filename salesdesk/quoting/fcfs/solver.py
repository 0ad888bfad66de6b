"""The first-come-first-served problem (Duenyas 1992, 2.1–2.6), by policy iteration.

With k standard jobs in the shop and the first of them u old, the best margin a day γ and the
relative values w satisfy

    γ = G(k, u) + ∂w(k, u)/∂u + hazard(u)·(w(k − 1, 0) − w(k, u))        and γ = G(0, 0)
    G(k, u) = Σ λ · max(0, max_a p(a)·(R − c·L(a) − C(k, u, s)))         over classes and sizes
    C(k, u, s) = w(k, u) − w(k + s, u)                                   the congestion cost
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from salesdesk.model.loads import offered_loads
from salesdesk.model.processing import ExponentialTime, Processing
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.fcfs.action_tables import ActionTable, build_action_table
from salesdesk.quoting.fcfs.ages import AgeGrid, age_grid
from salesdesk.quoting.fcfs.problems import Problem, head_starts, problems_of
from salesdesk.quoting.on_time_map import USUAL_CHOICE, FittedMap, kept_map
from salesdesk.quoting.solution import CentreValues, Solution
from salesdesk.support.arrays import Floats
from salesdesk.support.errors import SolveError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched

MOST_JOBS_QUEUED = 5000
_MOST_ROUNDS = 200
_TOLERANCE = 1e-8
_ROUGHLY = 1e-6
# Ages and lead times to try, finest first, and the table entries that memory allows.
_RESOLUTIONS = ((24, 112), (16, 80), (10, 48), (7, 32))
_EXPONENTIAL_RESOLUTIONS = ((1, 320), (1, 128), (1, 48))
_CENTRE_RESOLUTION = (8, 48)
_MOST_FORCING_ROUNDS = 12
_MOST_ENTRIES = 10_000_000


def solve(scenario: Scenario, progress: Progress = unwatched) -> Solution:
    """Solve each centre's FCFS problem. Any thread may call. Raises `SolveError` on failure."""
    return solve_with(scenario, kept_map(scenario), progress)


def solve_with(scenario: Scenario, on_time_map: FittedMap | None, progress: Progress) -> Solution:
    choice = on_time_map.table.choice if on_time_map else USUAL_CHOICE
    centres = solve_centres(scenario, choice.by_price, progress)
    return Solution(scenario, centres, int(offered_loads(scenario).argmax()), on_time_map, choice)


def solve_centres(
    scenario: Scenario, by_price: bool, progress: Progress
) -> tuple[CentreValues, ...]:
    if not scenario.work_centres:
        _check_patience(scenario)
    problems, centres = problems_of(scenario, by_price), []
    cleared = head_starts(scenario).tolist()
    for index, problem in enumerate(problems):
        step = part_of(progress, index / len(problems), (index + 1) / len(problems))
        solved = _solve_centre(problem, bool(scenario.work_centres), step)
        centres.append(replace(solved, head_start=cleared[index]))
    progress(1.0)
    return tuple(centres)


def _solve_centre(problem: Problem, roughly: bool, progress: Progress) -> CentreValues:
    job, streams = problem.job, problem.streams
    depths = [math.ceil(min(each.deepest_queue(job), MOST_JOBS_QUEUED)) + 1 for each in streams]
    ages, choices = _CENTRE_RESOLUTION if roughly else _resolution(job, sum(depths))
    grid = age_grid(job, ages, sum(stream.rate for stream in streams))
    tables = []
    for index, (stream, depth) in enumerate(zip(streams, depths, strict=True)):
        step = part_of(progress, 0.5 * index / len(streams), 0.5 * (index + 1) / len(streams))
        step(0.0)
        tables.append(build_action_table(job, grid, stream, depth, choices, step))
    # Quoting a key account at a loss maximises nothing, so policy iteration cannot choose it. Such
    # states are fixed from outside, and the rest is solved again.
    for _ in range(_MOST_FORCING_ROUNDS):
        profit, values = _iterate(grid, tables, part_of(progress, 0.5, 1.0))
        changes = [table.force_declined(_congestion(table, values)) for table in tables]
        if not any(changes):
            break
    return CentreValues(job.mean * problem.machines, profit * job.mean, profit, grid.ages, values)


def _check_patience(scenario: Scenario) -> None:
    for customer_class in scenario.classes:
        jobs = customer_class.acceptance.horizon / scenario.processing.mean
        if jobs > MOST_JOBS_QUEUED:
            message = tr(
                "Class “{name}”, acceptance: its customers would wait for {jobs:,.0f} standard "
                "jobs, and the limit is {most:,}. Use a larger processing.mean."
            )
            raise SolveError(
                message.format(name=customer_class.name, jobs=jobs, most=MOST_JOBS_QUEUED)
            )


def _resolution(job: Processing, queue_lengths: int) -> tuple[int, int]:
    exponential = isinstance(job, ExponentialTime)
    for ages, choices in _EXPONENTIAL_RESOLUTIONS if exponential else _RESOLUTIONS:
        if queue_lengths * ages * choices <= _MOST_ENTRIES:
            return ages, choices
    raise SolveError(
        tr(
            "The shop has too many states to solve. Use fewer classes or sizes, "
            "a higher late_cost, or a larger processing.mean."
        )
    )


@dataclass(frozen=True, eq=False)
class _Flows:
    """A policy, by state: money a day, and orders a day by how many jobs they add."""

    money: Floats
    orders: dict[int, Floats]

    def gain(self, values: Floats) -> Floats:
        gain = self.money.copy()
        for jobs, rate in self.orders.items():
            gain[:-jobs] += rate[:-jobs] * (values[jobs:] - values[:-jobs])
        gain[0] = self.money[0, 0] + sum(
            rate[0, 0] * values[jobs, 0] for jobs, rate in self.orders.items()
        )
        return gain


def _iterate(grid: AgeGrid, tables: list[ActionTable], progress: Progress) -> tuple[float, Floats]:
    levels = max((len(table.chance) + math.ceil(table.size) + 1 for table in tables), default=2)
    values = np.zeros((levels, len(grid.ages)))
    flows = _improve(tables, values)
    scale = float(np.abs(flows.money).max())
    # A rough early policy may decline in a short queue and accept in a longer one. Under heavy
    # demand the shop would then all but never get back, and the equations lose all precision. So
    # congestion is made to rise with the queue until that brings no more gain.
    rising, last_profit = True, math.inf
    for done in range(_MOST_ROUNDS):
        progress(1 - 0.75**done)
        profit, values = _evaluate(grid, flows)
        present = flows.gain(values)
        if rising:
            flows = _improve(tables, values, rising=True)
            rising = done < _MOST_ROUNDS / 5 and abs(profit - last_profit) > _ROUGHLY * abs(profit)
        if not rising:
            flows = _improve(tables, values)
            if np.max(flows.gain(values) - present) <= _TOLERANCE * scale:
                return max(profit, 0.0), values
        last_profit = profit
    raise SolveError(tr("The solver did not converge in {rounds} rounds.", rounds=_MOST_ROUNDS))


def _jumps(table: ActionTable) -> list[tuple[int, float]]:
    """A fractional order adds one of the two nearest whole numbers, which interpolates w."""
    whole, fraction = divmod(table.size, 1.0)
    return [(int(whole), 1 - fraction), (int(whole) + 1, fraction)]


def _congestion(table: ActionTable, values: Floats) -> Floats:
    depth = len(table.chance)
    after = sum(share * values[jobs : jobs + depth] for jobs, share in _jumps(table))
    congestion = values[:depth] - after
    congestion[0] = congestion[0, 0]
    return congestion


def _improve(tables: list[ActionTable], values: Floats, *, rising: bool = False) -> _Flows:
    flows = _Flows(np.zeros_like(values), {})
    for table in tables:
        depth = len(table.chance)
        congestion = _congestion(table, values)
        if rising:
            congestion = np.maximum.accumulate(np.maximum(congestion, 0.0))
        orders, money = table.best(congestion)
        flows.money[:depth] += money
        for jobs, share in _jumps(table):
            if jobs and share:
                flows.orders.setdefault(jobs, np.zeros_like(values))[:depth] += share * orders
    return flows


def _evaluate(grid: AgeGrid, flows: _Flows) -> tuple[float, Floats]:
    """The policy's γ and w. The empty shop has w = 0, so its slot holds γ instead."""
    levels, ages = flows.money.shape
    slot = np.maximum(np.arange(levels * ages).reshape(levels, ages) - ages + 1, 0)
    following = np.minimum(np.arange(ages) + 1, ages - 1)
    busy = slot[1:]
    ends = np.broadcast_to(grid.survives - 1, busy.shape)
    terms: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [
        (busy, busy, 1.0),
        (busy, busy[:, following], -grid.survives),
        (busy[1:], slot[1:-1, :1], ends[1:]),
        (busy, 0, grid.days_here + grid.days_next),
        (0, 0, 1.0),
    ]
    for jobs, rate in flows.orders.items():
        terms.append((0, slot[jobs, 0], -rate[0, 0]))
        for days, at in ((grid.days_here, np.arange(ages)), (grid.days_next, following)):
            weight = days * rate[1:-jobs, at]
            terms.append((slot[1:-jobs], slot[1:-jobs, at], weight))
            terms.append((slot[1:-jobs], slot[1 + jobs :, at], -weight))
    rows, columns, entries = (
        np.concatenate([part.ravel() for part in parts])
        for parts in zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
    )
    used = entries != 0
    matrix = scipy.sparse.coo_array((entries[used], (rows[used], columns[used]))).tocsc()
    earned = grid.days_here * flows.money[1:] + grid.days_next * flows.money[1:, following]
    try:
        unknowns = scipy.sparse.linalg.splu(matrix).solve(np.append(flows.money[0, 0], earned))
    except RuntimeError:
        unknowns = np.array([np.nan])
    if not np.isfinite(unknowns).all():
        raise SolveError(tr("The solver lost precision. Check for extreme rates or costs."))
    return float(unknowns[0]), np.vstack([np.zeros(ages), unknowns[1:].reshape(-1, ages)])
