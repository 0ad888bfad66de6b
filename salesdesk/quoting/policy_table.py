"""The solved FCFS policy as a table: lead time and congestion cost by queue length."""

from dataclasses import dataclass

import numpy as np

from salesdesk.model.inquiry import make_inquiry
from salesdesk.quoting.backlog import Backlog
from salesdesk.quoting.quoter import Quoter
from salesdesk.quoting.solution import Solution
from salesdesk.support.progress import Progress, unwatched

_LEAST_ROWS = 8


@dataclass(frozen=True)
class PolicyTable:
    """For a standard job, with the running job just started."""

    queue_lengths: list[int]
    congestion_cost: list[float]
    lead_times: dict[str, list[float | None]]
    """By class; None where the policy declines."""


def policy_table(
    solution: Solution, most_rows: int | None = None, progress: Progress = unwatched
) -> PolicyTable:
    """From an empty shop until every class is declined, thinned to `most_rows` if given."""
    scenario = solution.scenario
    depth = max(len(solution.values), _LEAST_ROWS)
    inquiries = [make_inquiry(scenario, customer_class.name) for customer_class in scenario.classes]
    table = PolicyTable([], [], {customer_class.name: [] for customer_class in scenario.classes})
    for jobs in range(0, depth, -(-depth // (most_rows or depth))):
        progress(jobs / depth)
        # Under FCFS only the amount of work counts, so one order stands for the whole queue.
        sizes = np.array([float(jobs)] if jobs else [])
        backlog = Backlog(scenario.processing, sizes, *np.zeros((3, len(sizes))))
        offers = [Quoter(solution, backlog, inquiry, "fcfs").best for inquiry in inquiries]
        table.queue_lengths.append(jobs)
        table.congestion_cost.append(solution.congestion_at(jobs))
        for column, offer in zip(table.lead_times.values(), offers, strict=True):
            column.append(offer.lead_time if offer else None)
        if not any(offers) and len(table.queue_lengths) >= _LEAST_ROWS:
            break
    return table
