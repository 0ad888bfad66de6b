"""What a simulation found, and how sure it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from salesdesk.model.loads import machine_counts, offered_loads, operators_needed
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.rules import Rule
from salesdesk.support.arrays import Floats, Records


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95% confidence interval. From one run, the interval is infinite."""

    mean: float
    half_width: float

    @classmethod
    def of(cls, samples: ArrayLike) -> "Estimate":
        values = np.asarray(samples, dtype=float)
        if len(values) < 2:
            return cls(float(values.mean()), math.inf)
        error = values.std(ddof=1) / math.sqrt(len(values))
        return cls(float(values.mean()), float(stdtrit(len(values) - 1, 0.975) * error))

    @property
    def low(self) -> float:
        return self.mean - self.half_width

    @property
    def high(self) -> float:
        return self.mean + self.half_width

    @property
    def beyond_noise(self) -> bool:
        return abs(self.mean) > self.half_width

    @property
    def decimals(self) -> int:
        """As for `round`: the place of the half width's first figure. Finer ones are noise."""
        known = 0 < self.half_width < math.inf
        return -math.floor(math.log10(self.half_width)) if known else 0

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.mean * factor, self.half_width * abs(factor))


@dataclass(frozen=True)
class Figures:
    """Counts and money are totals over all runs. A mean or a share of nothing is 0."""

    inquiries: int
    declined: int
    won: int
    delivered: int
    revenue: float
    late_cost: float
    win_rate: float
    """Orders for each inquiry, declined ones included."""
    lead_time: float
    """The mean promised to the orders that were won."""
    on_time: float
    tardiness: float
    """Days late for each delivered order, those on time included."""
    promised_on_time: float | None
    """The mean on-time probability shown at booking. None for a rule that shows none."""

    @classmethod
    def of(cls, tallies: Records) -> "Figures":
        total = {name: float(tallies[name].sum()) for name in tallies.dtype.names or ()}
        delivered = max(total["delivered"], 1)
        promised = total["on_time_chances"] / delivered
        return cls(
            inquiries=int(total["inquiries"]),
            declined=int(total["inquiries"] - total["quoted"]),
            won=int(total["won"]),
            delivered=int(total["delivered"]),
            revenue=total["revenue"],
            late_cost=total["late_cost"],
            win_rate=total["won"] / max(total["inquiries"], 1),
            lead_time=total["lead_days"] / max(total["won"], 1),
            on_time=total["on_time"] / delivered,
            tardiness=total["days_late"] / delivered,
            promised_on_time=None if math.isnan(promised) else promised,
        )


@dataclass(frozen=True)
class CentreFigures:
    utilization: float
    queue_time: float
    """The mean working days that a step queued here."""


@dataclass(frozen=True, eq=False)
class Run:
    """What one run counted, in the records of `kernel.layout`."""

    tallies: Records
    centres: Records
    observations: Records
    turned_away: bool

    @property
    def profit(self) -> float:
        return float((self.tallies["revenue"] - self.tallies["late_cost"]).sum())

    def since(self, earlier: "Run") -> "Run":
        """What the same run has counted after `earlier`."""
        tallies, centres = (
            (now.view(float) - then.view(float)).view(now.dtype)
            for now, then in ((self.tallies, earlier.tallies), (self.centres, earlier.centres))
        )
        return Run(tallies, centres, self.observations, self.turned_away)


@dataclass(frozen=True, eq=False)
class Outcome(Figures):
    """One rule in one shop, over several runs."""

    scenario: Scenario
    rule: Rule
    """With its constant filled in, so that simulating it again needs no search."""
    days: float
    runs: tuple[Run, ...]
    profits: Floats
    """Each run's revenue less lateness cost, of the orders delivered."""
    utilization: float
    """Of all the machines together."""
    classes: dict[str, Figures]
    centres: dict[str, CentreFigures]
    crews: dict[str, float]
    """The share of each one's time that is taken."""
    overloaded: bool
    """The rule takes on more work than the shop can do, so longer runs look ever worse."""
    seconds: float
    """Spent simulating: not solving, searching or compiling."""

    @classmethod
    def of_runs(
        cls, scenario: Scenario, rule: Rule, days: float, runs: Sequence[Run], seconds: float
    ) -> "Outcome":
        tallies = _total([run.tallies for run in runs])
        at_centres = _total([run.centres for run in runs])
        machines, all_days = machine_counts(scenario), days * len(runs)
        busy = at_centres["worked"] / days / len(runs) / machines
        queued = at_centres["queued"] / np.maximum(at_centres["steps"], 1)
        # Only a fixed lead time is blind to the queue. Every other lengthens until nobody orders.
        blind = rule.name in ("standard", "cons", "by_class")
        too_much = blind and _won_loads(scenario, tallies["won"] / all_days).max() >= 1
        return cls(
            **vars(Figures.of(tallies)),
            scenario=scenario,
            rule=rule,
            days=days,
            runs=tuple(runs),
            profits=np.array([run.profit for run in runs]),
            utilization=float(busy @ machines / machines.sum()),
            classes={
                each.name: Figures.of(tallies[i : i + 1]) for i, each in enumerate(scenario.classes)
            },
            centres={
                each.name: CentreFigures(float(busy[i]), float(queued[i]))
                for i, each in enumerate(scenario.centres)
            },
            crews={
                crew.name: float(needs @ at_centres["worked"] / all_days / crew.people)
                for crew, needs in zip(
                    scenario.crews, operators_needed(scenario, scenario.crews), strict=True
                )
            },
            overloaded=bool(too_much) or any(run.turned_away for run in runs),
            seconds=seconds,
        )

    def merged(self, further: "Outcome") -> "Outcome":
        """With the runs of a later part of the same plan."""
        if (further.scenario, further.rule, further.days) != (self.scenario, self.rule, self.days):
            raise ValueError("Only outcomes of the same shop, rule and days can be merged.")
        runs, seconds = self.runs + further.runs, self.seconds + further.seconds
        return Outcome.of_runs(self.scenario, self.rule, self.days, runs, seconds)

    @property
    def bottleneck(self) -> str:
        """The name of the busiest centre or crew."""
        return max(self.busy, key=self.busy.__getitem__)

    @property
    def busy(self) -> dict[str, float]:
        return self.crews | {name: each.utilization for name, each in self.centres.items()}

    @property
    def observations(self) -> Records:
        """Empty unless the plan asked for them."""
        return np.concatenate([run.observations for run in self.runs])

    @property
    def profit(self) -> Estimate:
        """Of one run."""
        return Estimate.of(self.profits)

    @property
    def profit_sd(self) -> float:
        return float(self.profits.std(ddof=1)) if len(self.profits) > 1 else 0.0

    def profit_over(self, days: float) -> Estimate:
        return self.profit.times(days / self.days)


def difference(outcome: Outcome, baseline: Outcome) -> Estimate:
    """What `outcome` earns above `baseline` in a run, paired: both need the same seed and runs."""
    if (outcome.days, len(outcome.profits)) != (baseline.days, len(baseline.profits)):
        raise ValueError("Only outcomes of the same days and runs can be paired.")
    return Estimate.of(outcome.profits - baseline.profits)


def _total(parts: Sequence[Records]) -> Records:
    """Field by field. They are all floats."""
    return np.asarray(np.sum([part.view(float) for part in parts], axis=0).view(parts[0].dtype))


def _won_loads(scenario: Scenario, orders_a_day: Floats) -> Floats:
    rates = zip(scenario.classes, np.minimum(orders_a_day, 1e5).tolist(), strict=True)
    classes = tuple(replace(each, arrival_rate=rate, win_rate=1.0) for each, rate in rates)
    return offered_loads(replace(scenario, classes=classes, orders=(), products=()))
