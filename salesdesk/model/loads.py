"""How much work the shop's inquiries bring to each work centre."""

import numpy as np

from salesdesk.model.routes import Route, Step
from salesdesk.model.scenario import Scenario
from salesdesk.support.arrays import Floats


def machine_counts(scenario: Scenario) -> Floats:
    return np.array([centre.machines for centre in scenario.centres], dtype=float)


def work_of_steps(scenario: Scenario, steps: tuple[Step, ...]) -> Floats:
    """Machine-days by centre."""
    work = np.zeros(len(scenario.centres))
    for step in steps:
        if not step.wait:
            work[scenario.centre_index(step.at)] += scenario.days_of(step)
    return work


def work_of_route(scenario: Scenario, route: Route) -> Floats:
    """For an order of size 1."""
    return work_of_steps(scenario, route.steps_for(1.0, scenario.time.hours_a_day))


def usual_hours(scenario: Scenario, class_name: str) -> float:
    """The work in one of the class's orders of size 1, on average over its routes."""
    days = sum(share * route.work_days for route, share in scenario.route_mix(class_name))
    return (days or scenario.processing.mean) * scenario.time.hours_a_day


def offered_loads(scenario: Scenario) -> Floats:
    """By centre, the share of its time that it would work if no order were lost on its date."""
    work = np.zeros(len(scenario.centres))
    for customer_class in scenario.classes:
        mix = scenario.route_mix(customer_class.name)
        usual = sum(share * work_of_route(scenario, route) for route, share in mix)
        jobs = customer_class.order_rate * customer_class.mean_size
        work += jobs * (usual if mix else scenario.processing.mean)
    return work / machine_counts(scenario)
