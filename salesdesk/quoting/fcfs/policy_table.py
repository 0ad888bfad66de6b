"""The solved FCFS policy as a table: lead time and congestion cost by queue length."""

from dataclasses import dataclass

import numpy as np

from salesdesk.model.acceptance import ShiftedCurve, lead_time_grid
from salesdesk.model.customer_class import SAFE_CHANCE
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.processing import Processing
from salesdesk.quoting.exact.backlog import Backlog
from salesdesk.quoting.exact.quoter import ExactQuoter
from salesdesk.quoting.fcfs.problems import Problem, Stream, problems_of
from salesdesk.quoting.solution import CentreValues, Solution
from salesdesk.quoting.work import one_tail
from salesdesk.support.progress import Progress, unwatched

_LEAST_ROWS = 8


@dataclass(frozen=True)
class PolicyTable:
    """With the running job just started.

    It is for a standard job. With routes it is the busiest centre's, for each class's most common
    order there, and its jobs take `job_days` of one machine.
    """

    queue_lengths: list[int]
    congestion_cost: list[float]
    lead_times: dict[str, list[float | None]]
    """By class; None where the policy declines."""
    job_days: float


def policy_table(
    solution: Solution, most_rows: int | None = None, progress: Progress = unwatched
) -> PolicyTable:
    """From an empty shop until every class is declined, thinned to `most_rows` if given."""
    scenario, solved = solution.scenario, solution.bottleneck
    depth = max(len(solved.values), _LEAST_ROWS)
    problem = problems_of(scenario, solution.choice.by_price)[solution.busiest]
    table = PolicyTable([], [], {each.name: [] for each in scenario.classes}, solved.job_days)
    for jobs in range(0, depth, -(-depth // (most_rows or depth))):
        progress(jobs / depth)
        table.queue_lengths.append(jobs)
        table.congestion_cost.append(solved.congestion_at(jobs))
        for name, column in table.lead_times.items():
            if scenario.work_centres:
                column.append(_centre_lead_time(problem, solved, name, jobs))
            else:
                column.append(_lead_time(solution, name, jobs))
        declined = all(column[-1] is None for column in table.lead_times.values())
        if declined and len(table.queue_lengths) >= _LEAST_ROWS:
            break
    return table


def _lead_time(solution: Solution, class_name: str, jobs: int) -> float | None:
    # Under FCFS only the amount of work counts, so one order stands for the whole queue.
    sizes = np.array([float(jobs)] if jobs else [])
    backlog = Backlog(solution.scenario.processing, sizes, *np.zeros((3, len(sizes))))
    inquiry = make_inquiry(solution.scenario, class_name)
    offer = ExactQuoter(solution, backlog, inquiry, "fcfs").best
    if offer:
        return offer.lead_time
    stream = Stream.of(solution.scenario.customer_class(class_name), 1.0, 1.0)
    return _key_account_lead_time(solution.scenario.processing, stream, jobs)


def _key_account_lead_time(job: Processing, stream: Stream, jobs: int) -> float | None:
    """Where no date pays: the first safe one, while anybody would still order at it."""
    if not stream.always_quote:
        return None
    lead_times = np.linspace(0, stream.acceptance.horizon, 400)
    on_time = 1 - one_tail(job, jobs + stream.size, lead_times)[0]
    safe = lead_times[on_time >= max(stream.min_on_time, SAFE_CHANCE)]
    return float(safe[0]) if len(safe) else None


def _centre_lead_time(
    problem: Problem, solved: CentreValues, class_name: str, jobs: int
) -> float | None:
    streams = [stream for stream in problem.streams if stream.class_name == class_name]
    if not streams:
        return None
    stream = max(streams, key=lambda stream: stream.rate)
    curve, lead_times = stream.acceptance, lead_time_grid(stream.acceptance, 200)
    late_chance, lateness = one_tail(problem.job, jobs + stream.size, lead_times)
    margin = stream.size * (stream.revenue - stream.late_cost * lateness)
    gain = curve.probability(lead_times) * (margin - solved.congestion_at(jobs, stream.size))
    gain[1 - late_chance < stream.min_on_time] = 0.0
    elsewhere = curve.days if isinstance(curve, ShiftedCurve) else 0.0
    if gain.max() > 0:
        return float(lead_times[gain.argmax()]) + elsewhere
    safe = _key_account_lead_time(problem.job, stream, jobs)
    return None if safe is None else safe + elsewhere
