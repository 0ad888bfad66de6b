"""What a simulation found, and how sure it is."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from salesdesk.simulation.rules import Rule
from salesdesk.support.arrays import Floats, Records


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95% confidence interval. From one run, the margin is infinite."""

    mean: float
    margin: float

    @classmethod
    def of(cls, samples: ArrayLike) -> "Estimate":
        values = np.asarray(samples, dtype=float)
        if len(values) < 2:
            return cls(float(values.mean()), math.inf)
        error = values.std(ddof=1) / math.sqrt(len(values))
        return cls(float(values.mean()), float(stdtrit(len(values) - 1, 0.975) * error))

    @property
    def low(self) -> float:
        return self.mean - self.margin

    @property
    def high(self) -> float:
        return self.mean + self.margin

    @property
    def beyond_noise(self) -> bool:
        return abs(self.mean) > self.margin

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.mean * factor, self.margin * abs(factor))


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


@dataclass(frozen=True, eq=False)
class Outcome(Figures):
    """One rule in one shop, over several runs."""

    rule: Rule
    """With its constant filled in, so that simulating it again needs no search."""
    days: float
    profits: Floats
    """Each run's revenue less lateness cost, of the orders delivered."""
    utilization: float
    classes: dict[str, Figures]
    overloaded: bool
    """The rule takes on more work than the shop can do, so longer runs look ever worse."""
    seconds: float
    """Spent simulating: not solving, searching or compiling."""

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
