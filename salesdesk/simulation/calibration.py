"""Finding the constant with which one of the paper's rules matches a tardiness."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.rules import Rule
from salesdesk.support.progress import Progress, unwatched

_MOST_ROUGHING = 100_000
_TOLERANCE = 0.003
_MOST_STEPS = 14
# Close enough to compare rules by: within a tenth, or within a thousandth of a job's time.
_CLOSE_SHARE, _CLOSE_JOBS = 0.1, 0.001


def calibrate(
    scenario: Scenario, name: str, tardiness: float, plan: RunPlan, progress: Progress = unwatched
) -> Rule:
    """The rule with the constant that gives this mean tardiness, or the nearest and `missed`."""
    tries, reached = count(), dict[float, float]()
    slack = 1e-6 * scenario.processing.mean

    def rule(constant: float) -> Rule:
        return Rule(name, constant, tardiness if name in ("w1", "w2") else None)

    def too_late(plan: RunPlan, constant: float) -> float:
        done = 1 - 0.85 ** next(tries)
        outcome = run_rule(scenario, rule(constant), plan, None, lambda _: progress(done))
        reached[constant] = outcome.tardiness
        return float(np.log((outcome.tardiness + slack) / (tardiness + slack)))

    patience = longest_patience(scenario)
    guess, step, least = {
        "cons": (0.6 * patience, 0.15 * patience, 0.0),
        "state": (0.8, 0.3, 0.0),
        "w1": (1.3, 0.3, 0.0),
        "w2": (0.6, 0.4, -10.0),
    }[name]
    if (rough := plan.within(scenario, _MOST_ROUGHING)) != plan:
        guess, step = _root(partial(too_late, rough), guess, step, least), step / 12
    constant = _root(partial(too_late, plan), guess, step, least)
    near = _CLOSE_JOBS * scenario.processing.mean
    if math.isclose(reached[constant], tardiness, rel_tol=_CLOSE_SHARE, abs_tol=near):
        return rule(constant)
    return replace(rule(constant), missed=tardiness)


def longest_patience(scenario: Scenario) -> float:
    patience = max(
        lead_time_at(customer_class.acceptance, 0.02) for customer_class in scenario.classes
    )
    return max(patience, scenario.processing.mean)


def _root(falling: Callable[[float], float], guess: float, step: float, least: float) -> float:
    """Brackets the root of a noisy falling function, then closes in by the Illinois method."""
    tried = {guess: falling(guess)}
    if abs(tried[guess]) < _TOLERANCE:
        return guess
    near = far = guess
    direction = 1 if tried[guess] > 0 else -1
    for doubling in range(8):
        near, far = far, max(far + direction * step * 2**doubling, least)
        tried[far] = falling(far)
        if tried[far] * direction <= 0 or far == least:
            break
    at_near, at_far = tried[near], tried[far]
    for _ in range(_MOST_STEPS):
        if at_near * at_far >= 0 or abs(at_far) < _TOLERANCE:
            break
        between = far - at_far * (far - near) / (at_far - at_near)
        tried[between] = falling(between)
        if tried[between] * at_far < 0:
            near, at_near = far, at_far
        else:
            at_near /= 2
        far, at_far = between, tried[between]
    return min(tried, key=lambda constant: abs(tried[constant]))
