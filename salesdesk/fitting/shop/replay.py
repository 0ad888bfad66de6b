"""A check on a fitted shop: the log's jobs arrive again, and their time through it is compared."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.shop.jobs import Job
from salesdesk.fitting.shop.proposal import ShopFit
from salesdesk.fitting.shop.steps import inquiry_sizes
from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.delays import with_delays_as_waits
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_times import sample_days
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.progress import Progress, unwatched

_MOST_JOBS = 500

Span = tuple[datetime, datetime]


class ThroughputTimes(NamedTuple):
    """From a job's first start to its last end, in calendar days unless said otherwise."""

    median: float
    mean: float
    nine_in_ten: float
    median_working_days: float


@dataclass(frozen=True)
class TimeThroughShop:
    jobs: int
    logged: ThroughputTimes
    simulated: ThroughputTimes


def time_through_shop(
    fit: ShopFit, runs: int | None = None, progress: Progress = unwatched
) -> TimeThroughShop:
    """For the latest jobs. Each keeps its start and its route, and draws new times."""
    logged = {each.logged.name: each.logged for each in fit.routes}
    shop = fit.scenario()
    routes = tuple(logged.get(route.name, route) for route in shop.routes)
    shop = with_delays_as_waits(replace(shop, routes=routes))
    jobs = [(p.job, each.route.name) for each in fit.routes for p in each.group.passages]
    jobs = sorted(jobs, key=lambda each: each[0].started_at)[-_MOST_JOBS:]
    runs = runs or 2 * _MOST_JOBS // len(jobs)
    spans: list[Span] = []
    for run in range(runs):
        progress(run / runs)
        spans += _replay(shop, jobs, np.random.default_rng(run))
    real = [(job.started_at, job.finished_at) for job, _ in jobs]
    return TimeThroughShop(len(jobs), _times(real, shop.time), _times(spans, shop.time))


def _replay(shop: Scenario, jobs: list[tuple[Job, str]], rng: np.random.Generator) -> list[Span]:
    """First come, first served: a log has no due dates."""
    floor, days = ShopFloor(shop, OrderBook(), "fcfs"), dict[str, list[float]]()

    def run_until(moment: datetime) -> None:
        for _ in floor.run_until(
            moment, lambda order, step: days[order.reference][step.number - 1]
        ):
            pass

    sizes, shares = inquiry_sizes(shop)
    for number, (job, route) in enumerate(jobs):
        size = job.size or float(rng.choice(sizes, p=shares))
        inquiry = make_inquiry(shop, shop.classes[0].name, size=size, route=route, transit=0)
        days[str(number)], at = sample_days(shop, inquiry, rng), job.started_at
        run_until(at)
        floor.add(Order(reference=str(number), inquiry=inquiry, due=Promise(at), booked_at=at))
    # At worst the jobs are done one after the other.
    all_days = min(sum(map(sum, days.values())) + 1, MOST_DAYS)
    run_until(end := shop.time.after(jobs[-1][0].started_at, all_days))
    return [
        (_first_start(order), order.finished_at or end)
        for order in (*floor.finished, *floor.book.orders)
    ]


def _first_start(order: Order) -> datetime:
    work = {each.id for each in order.operations if each.step.at}
    starts = (done.started_at for done in order.done if done.step in work and done.started_at)
    return min(starts, default=order.booked_at)


def _times(spans: list[Span], time: WorkingTime) -> ThroughputTimes:
    starts, ends = zip(*spans, strict=True)
    days = np.array([end.timestamp() - start.timestamp() for start, end in spans]) / 86_400
    working = time.days_until(starts[0], ends) - time.days_until(starts[0], starts)
    median, nine_in_ten = np.quantile(days, [0.5, 0.9]).tolist()
    return ThroughputTimes(median, float(days.mean()), nine_in_ten, float(np.median(working)))
