"""Runs a rule whose constant is known. `runs` is the interface for everyone else."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from queue import Empty, SimpleQueue

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.customers import batches, with_delays_like
from salesdesk.simulation.kernel.layout import Customers
from salesdesk.simulation.outcome import Outcome, Run
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.rules import Rule
from salesdesk.simulation.simulator import Simulator
from salesdesk.support.progress import Cancelled, Progress, part_of, unwatched

_MOST_THREADS = 8
# One machine serves fewer inquiries than this before a second thread would be of use.
_WORTH_A_THREAD = 30_000
_SECONDS_BETWEEN_REPORTS = 0.03


def run_rule(
    scenario: Scenario,
    rule: Rule,
    plan: RunPlan,
    believed: Scenario | None = None,
    progress: Progress = unwatched,
    threads: int | None = None,
    customers: Callable[[int], Iterator[Customers]] | None = None,
) -> Outcome:
    """The result does not depend on `threads`. Only the calling thread calls `progress`.

    `customers` gives those of the run with that number, in place of the scenario's random ones.
    """
    true = with_delays_like(scenario, believed)
    customers = customers or partial(batches, true, plan.seed, plan.purpose)
    plan.check(scenario)
    progress(0.0)
    preparing, running = part_of(progress, 0.0, 0.2), part_of(progress, 0.2, 1.0)
    own, *others = (
        Simulator(true, rule, believed, preparing, observe_every=plan.observe_every)
        for _ in range(min(threads or _threads_for(scenario, plan), plan.runs))
    )
    waiting: SimpleQueue[int] = SimpleQueue()
    for number in range(plan.runs):
        waiting.put(number)
    runs: dict[int, Run] = {}
    # By simulator, the runs that it has done, with the share of its present one.
    done, stopped = dict.fromkeys([own, *others], 0.0), threading.Event()

    def work(simulator: Simulator) -> None:
        def report(share: float) -> None:
            done[simulator] = finished + share
            if simulator is own:
                running(sum(done.values()) / plan.runs)
            elif stopped.is_set():
                raise Cancelled

        for finished in range(plan.runs):  # noqa: B007
            try:
                number = waiting.get_nowait()
            except Empty:
                return
            simulator.start(customers(plan.first_run + number))
            runs[number] = _play(simulator, plan, report)
            report(1.0)

    began = time.perf_counter()
    with ThreadPoolExecutor(len(others) or 1, "salesdesk-runs") as pool:
        try:
            helpers = [pool.submit(work, other) for other in others]
            work(own)
            while wait(helpers, _SECONDS_BETWEEN_REPORTS).not_done:
                running(sum(done.values()) / plan.runs)
            for helper in helpers:
                helper.result()
        finally:
            stopped.set()
    seconds = time.perf_counter() - began
    progress(1.0)
    return Outcome.of_runs(scenario, rule, plan.days, [runs[n] for n in range(plan.runs)], seconds)


def _play(simulator: Simulator, plan: RunPlan, progress: Progress) -> Run:
    end, warm = plan.warm_up + plan.days, None
    if plan.warm_up:
        simulator.run_until(plan.warm_up, part_of(progress, 0.0, plan.warm_up / end))
        warm = simulator.counted(plan.warm_up)
    simulator.run_until(end, progress)
    whole = simulator.counted(end)
    return whole.since(warm) if warm else whole


def _threads_for(scenario: Scenario, plan: RunPlan) -> int:
    if not scenario.work_centres and plan.inquiries(scenario) < _WORTH_A_THREAD:
        return 1
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MOST_THREADS)
