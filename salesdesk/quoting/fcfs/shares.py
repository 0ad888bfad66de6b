"""Two ways to share an order's margin among its centres. Neither earns more in every shop.

By load, in proportion to work·ρ²/m, with ρ the centre's offered load. By price, in proportion to
work·π, with π what a day of the centre is worth in the best mix of work. That π minimises

    Σ λ·ε·log(1 + exp((R − π·work) / ε)) + Σ π·m − μ·Σ log π

over the streams of class, route and size. It is the dual of choosing the mix, smoothed by ε and μ.
"""

import numpy as np
import scipy

from salesdesk.model.loads import capacities, offered_loads
from salesdesk.model.scenario import Scenario
from salesdesk.support.arrays import Floats

_SMOOTHING, _BARRIER = 0.02, 0.01
_MOST_STEPS = 200


def load_weights(scenario: Scenario) -> Floats:
    """By centre and crew, for a day of its work."""
    return offered_loads(scenario) ** 2 / capacities(scenario)


def day_prices(scenario: Scenario, rates: Floats, margins: Floats, work: Floats) -> Floats:
    """The same. `work` is by stream and centre. Newton's method, on a convex function."""
    paying, machines = margins > 0, capacities(scenario)
    if not paying.any():
        return load_weights(scenario)
    rates, margins, work = rates[paying], margins[paying], work[paying]
    soft = _SMOOTHING * margins
    barrier = _BARRIER * (rates @ margins) / max(1.0, float(offered_loads(scenario).max()))

    def cost(prices: Floats) -> float:
        surplus = soft * np.logaddexp(0.0, (margins - work @ prices) / soft)
        return float(rates @ surplus + machines @ prices - barrier * np.log(prices).sum())

    prices = barrier / machines
    for _ in range(_MOST_STEPS):
        taken = scipy.special.expit((margins - work @ prices) / soft)
        slope = machines - (rates * taken) @ work - barrier / prices
        bend = (work.T * (rates * taken * (1 - taken) / soft)) @ work + np.diag(barrier / prices**2)
        step = -np.linalg.solve(bend, slope)
        if -slope @ step < 1e-9 * barrier:
            break
        while (prices + step).min() <= 0 or cost(prices + step) > cost(prices) + 0.1 * slope @ step:
            step /= 2
        prices = prices + step
    return np.asarray(prices)
