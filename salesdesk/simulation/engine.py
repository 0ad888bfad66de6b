"""Runs a rule whose constant is known. `runs` is the interface for everyone else."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from salesdesk.model.checks import check_range, refuse
from salesdesk.model.scenario import Scenario
from salesdesk.simulation import packing
from salesdesk.simulation.compiled import LOOP
from salesdesk.simulation.customers import batches
from salesdesk.simulation.kernel import layout
from salesdesk.simulation.kernel.layout import Customers
from salesdesk.simulation.outcome import Figures, Outcome
from salesdesk.simulation.rules import Rule
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched

MOST_RUN_DAYS = 10_000_000
MOST_RUNS = 10_000
MOST_INQUIRIES = 200_000_000

# Customers that are reported on, and those on whom a weight is searched and then confirmed.
REPORTING, SEARCHING, CONFIRMING = range(3)


@dataclass(frozen=True)
class Plan:
    """How long to simulate, and on which customers."""

    days: float = 2000.0
    runs: int = 10
    seed: int = 1
    purpose: int = REPORTING

    def __post_init__(self) -> None:
        # Whole numbers from a command line can be too large for a float.
        check_range("days", max(min(self.days, 1e300), -1e300), 1, MOST_RUN_DAYS)
        check_range("runs", max(min(self.runs, 1e300), -1e300), 1, MOST_RUNS)
        if self.seed < 0:
            raise refuse("seed", tr("must not be negative"))

    def inquiries(self, scenario: Scenario) -> float:
        return (
            self.days
            * self.runs
            * sum(customer_class.arrival_rate for customer_class in scenario.classes)
        )

    def check(self, scenario: Scenario) -> None:
        if (count := self.inquiries(scenario)) > MOST_INQUIRIES:
            cause = tr(
                "these runs would have {count:,.0f} inquiries, and the limit is {most:,}; "
                "use fewer days or runs"
            )
            raise refuse("days", cause.format(count=count, most=MOST_INQUIRIES))

    def within(self, scenario: Scenario, inquiries: float) -> "Plan":
        """The same, cut down to about so many inquiries: first in runs, then in days."""
        share = inquiries / max(self.inquiries(scenario), inquiries)
        runs = max(round(self.runs * share), min(self.runs, 4))
        days = min(self.days, max(self.days * share * self.runs / runs, 1.0))
        return replace(self, days=days, runs=runs)


class Simulator:
    """One rule in one shop, a run at a time. For one thread."""

    def __init__(
        self,
        scenario: Scenario,
        rule: Rule,
        believed: Scenario | None = None,
        progress: Progress = unwatched,
    ) -> None:
        believed = believed or scenario
        shop = packing.pack_shop(scenario, believed, rule)
        desk = packing.pack_desk_rule(shop, believed, rule, progress)
        self._states = np.zeros(1, layout.STATE)
        self.book = np.zeros(2 * layout.MOST_QUEUED, layout.ORDER)
        self.tallies = np.zeros(len(scenario.classes), layout.TALLY)
        self.state = self._states[0]
        rules = (packing.method_of(rule), desk, packing.pack_formula(believed, rule))
        self._tables = (shop, *rules, self._states, self.book, self.tallies)
        nobody = Customers(np.zeros(0), np.zeros(0, np.intp), np.zeros(0), np.zeros(0))
        self._advance = LOOP.load(*self._tables, nobody, 0, 0.0)
        self._batches: Iterator[Customers] = iter(())
        self._batch, self._served = nobody, 0

    def start(self, customers: Iterator[Customers]) -> None:
        """Begin a run, with an empty shop."""
        self._states.fill(0)
        self.tallies.fill(0)
        self._batches, self._batch, self._served = customers, next(customers), 0

    def run_until(self, day: float, progress: Progress = unwatched) -> None:
        while True:
            self._served = self._advance(*self._tables, self._batch, self._served, float(day))
            if self._served < len(self._batch.arrivals):
                return
            progress(float(self._batch.arrivals[-1]) / day)
            self._batch, self._served = next(self._batches), 0

    @property
    def profit(self) -> float:
        return float((self.tallies["revenue"] - self.tallies["late_cost"]).sum())

    def days_worked(self, now: float) -> float:
        running = now - self.state["started"] if self.state["count"] else 0.0
        return float(self.state["worked"] + running)


def run_rule(
    scenario: Scenario,
    rule: Rule,
    plan: Plan,
    believed: Scenario | None = None,
    progress: Progress = unwatched,
) -> Outcome:
    plan.check(scenario)
    progress(0.0)
    simulator = Simulator(scenario, rule, believed, part_of(progress, 0.0, 0.2))
    totals = np.zeros_like(simulator.tallies)
    sums, tallies = totals.view(float), simulator.tallies.view(float)
    profits, worked, turned_away = np.zeros(plan.runs), 0.0, False
    began = time.perf_counter()
    for run in range(plan.runs):
        step = part_of(progress, 0.2 + 0.8 * run / plan.runs, 0.2 + 0.8 * (run + 1) / plan.runs)
        simulator.start(batches(scenario, plan.seed, plan.purpose, run))
        simulator.run_until(plan.days, step)
        sums += tallies
        profits[run] = simulator.profit
        worked += simulator.days_worked(plan.days)
        turned_away |= bool(simulator.state["turned_away"])
        step(1.0)
    seconds = time.perf_counter() - began
    classes = {
        customer_class.name: Figures.of(totals[i : i + 1])
        for i, customer_class in enumerate(scenario.classes)
    }
    # Only a constant quote is blind to the queue. Every other lengthens until nobody orders.
    work_won = sum(
        classes[customer_class.name].won * customer_class.mean_size
        for customer_class in scenario.classes
    )
    load = work_won * scenario.processing.mean / plan.days / plan.runs
    return Outcome(
        **vars(Figures.of(totals)),
        rule=rule,
        days=plan.days,
        profits=profits,
        utilization=worked / plan.days / plan.runs,
        classes=classes,
        overloaded=turned_away or (rule.name in ("standard", "cons") and load >= 1),
        seconds=seconds,
    )
