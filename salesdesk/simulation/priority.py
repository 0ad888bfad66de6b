"""The tables of Wein's two priority rules (Duenyas 1992, 4.13–4.16), on the mean job time.

While k₁ orders have priority, more join at the rate λ(k₁) = λ₁·p₁(a(k₁)). The time B(k₁) until
there is one fewer is a birth-and-death passage time, whose moments follow from those of B(k₁ + 1).
"""

from functools import lru_cache

import numpy as np

from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.processing import gamma_tail
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.kernel.layout import MOST_QUEUED
from salesdesk.support.arrays import Floats

# A high class that alone overloads the shop makes the passage times astronomical.
_LONGEST = 1e12


def dearest(scenario: Scenario) -> CustomerClass:
    return max(scenario.classes, key=lambda k: (k.order_rate > 0, k.revenue, k.late_cost))


@lru_cache(maxsize=4)
def priority_table(high: CustomerClass, job_mean: float, tardiness: float) -> Floats:
    """See `Formula.priority`."""
    reach = (high.acceptance.horizon + tardiness) / job_mean
    jobs = np.arange(1.0, min(reach + 3, MOST_QUEUED) + 1)
    short, long = np.zeros_like(jobs), job_mean * (2 * jobs + 40)
    for _ in range(40):
        middle = (short + long) / 2
        enough = gamma_tail(jobs, job_mean, middle)[1] <= max(tardiness, 1e-9 * job_mean)
        short, long = np.where(enough, short, middle), np.where(enough, middle, long)
    # In units of the mean job time, so that the service rate is 1.
    joining = high.order_rate * high.mean_size * job_mean * high.acceptance.probability(long)
    means, variances = np.zeros((2, len(jobs)))
    mean = square = 0.0
    for k in range(len(jobs) - 1, 0, -1):
        mean = min(1 + joining[k] * mean, _LONGEST)
        square = min(2 * mean**2 + joining[k] * square, 2 * _LONGEST**2)
        means[k], variances[k] = mean, square - mean**2
    return np.column_stack([long, job_mean * means.cumsum(), job_mean**2 * variances.cumsum()])
