"""A solved scenario, and the congestion cost that it puts on new work."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import msgspec
import numpy as np

from salesdesk.model.loads import capacities, resource_names, with_crews
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.quoting.on_time_map import USUAL_CHOICE, FittedMap, PolicyChoice, kept_map
from salesdesk.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class CentreValues:
    """One work centre's solved FCFS problem."""

    job_days: float
    """The machine-days of work in one of its jobs."""
    job_profit: float
    """What the centre earns in the time that one job takes."""
    profit_per_day: float
    ages: Floats
    values: Floats
    """w(k, u), by jobs bound for the centre and by the running job's age in `ages`."""
    head_start: float = 0.0
    """The machine-days that it clears before later orders arrive, which crowd nothing out."""

    def congestion_at(self, jobs: float, size: float = 1.0, age: float = 0.0) -> float:
        """C(k, u, s), interpolated between whole numbers and ages."""
        jobs -= self.head_start / self.job_days
        return max(self._value(max(jobs, 0.0), age) - self._value(max(jobs + size, 0.0), age), 0.0)

    def _value(self, jobs: float, age: float) -> float:
        last = len(self.values) - 1
        below = min(int(jobs), last - 1)
        low, high = (np.interp(age, self.ages, row) for row in self.values[below : below + 2])
        # Past the table nobody is accepted, so each further job only forgoes its time's margin.
        forgone = max(jobs - last, 0.0) * self.job_profit
        return float(low + (min(jobs, last) - below) * (high - low) - forgone)


@dataclass(frozen=True, eq=False)
class Solution:
    """`scenario` and `profit_per_day` are public. Safe to share between threads."""

    scenario: Scenario
    centres: tuple[CentreValues, ...]
    """And then the crews, as `loads.capacities` lists them."""
    busiest: int = 0
    """The centre or crew with the highest offered load."""
    on_time_map: FittedMap | None = None
    """None until the shop has been simulated."""
    choice: PolicyChoice = USUAL_CHOICE
    """That which `centres` were solved for."""
    minimums_as_shown: bool = True
    """Otherwise they apply to the probability, even where there is a map."""

    @property
    def profit_per_day(self) -> float:
        return sum(centre.profit_per_day for centre in self.centres)

    @property
    def busiest_name(self) -> str:
        return resource_names(self.scenario)[self.busiest]

    @property
    def bottleneck(self) -> CentreValues:
        return self.centres[self.busiest]

    def reused_for(self, scenario: Scenario) -> "Solution | None":
        """The same tables for a scenario that differs in nothing that the solver reads."""
        if solver_inputs(self.scenario) != solver_inputs(scenario):
            return None
        if self.on_time_map and scenario == self.scenario:
            return replace(self, scenario=scenario)
        return replace(self, scenario=scenario).with_map(kept_map(scenario))

    def with_map(self, on_time_map: FittedMap | None) -> "Solution | None":
        """None where its choice needs other tables."""
        choice = on_time_map.table.choice if on_time_map else USUAL_CHOICE
        fits = choice.by_price == self.choice.by_price
        return replace(self, on_time_map=on_time_map, choice=choice) if fits else None

    def weight_under(self, policy: Policy) -> float:
        return self.scenario.weight_under(policy) * (self.choice.weight if policy == "h2" else 1.0)

    def least_probabilities(
        self, class_name: str, minimum: float, days_left: Floats, waiting: bool
    ) -> Floats:
        """The on-time probabilities that keep the minimum."""
        if minimum and self.on_time_map and self.minimums_as_shown:
            return self.on_time_map.needed(class_name, minimum, days_left, waiting)
        return np.full(len(days_left), float(minimum))

    def under(self, policy: Policy) -> "Solution":
        """For one quote by another policy than the shop's own. Later orders will not follow it, so
        its map is no ground for ruling a date out."""
        if policy == self.scenario.policy:
            return self
        shop = msgspec.structs.replace(self.scenario, policy=policy)
        return replace(self, scenario=shop, on_time_map=kept_map(shop), minimums_as_shown=False)

    def congestion(self, work_left: Floats, new_work: Floats) -> float:
        """C for new work. Both are in machine-days, by centre."""
        work_left, new_work = (with_crews(self.scenario, each) for each in (work_left, new_work))
        return sum(
            centre.congestion_at(left / centre.job_days, new / centre.job_days)
            for centre, left, new in zip(self.centres, work_left, new_work, strict=True)
            if new > 0
        )


def solver_inputs(scenario: Scenario) -> Hashable:
    hours = scenario.time.hours_a_day if scenario.work_centres else None
    centres = tuple(each.in_a_usual_week() for each in scenario.work_centres)
    layout = (
        centres,
        tuple(capacities(scenario).tolist()),
        scenario.routes,
        scenario.usual_transit,
        hours,
    )
    return scenario.processing, scenario.classes, layout
