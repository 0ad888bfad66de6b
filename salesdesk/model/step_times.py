"""Random times for an order's steps, for a shop that is played on a `ShopFloor`."""

import numpy as np

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.processing import sample_order_time
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario


def sample_step_days(scenario: Scenario, step: Step, rng: np.random.Generator) -> float:
    """In working days. A centre that works longer hours is that much faster."""
    if step.wait:
        return float(rng.gamma(step.cv**-2, step.days * step.cv**2)) if step.cv else step.days
    jobs = scenario.jobs_of(step)
    speed = scenario.days_of(step) / (jobs * scenario.processing.mean)
    return speed * float(sample_order_time(scenario.processing, jobs, rng))


def sample_days(scenario: Scenario, inquiry: Inquiry, rng: np.random.Generator) -> list[float]:
    """For each of its steps."""
    return [sample_step_days(scenario, step, rng) for step in inquiry.steps]


def sample_route(scenario: Scenario, class_name: str, rng: np.random.Generator) -> str:
    """A route's name, by the class's shares. In a shop of one machine, nothing is drawn."""
    mix = scenario.route_mix(class_name)
    return mix[rng.choice(len(mix), p=[share for _, share in mix])][0].name if mix else ""
