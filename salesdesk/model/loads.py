"""How much work the shop's inquiries bring to each work centre."""

from collections.abc import Sequence

import numpy as np

from salesdesk.model.centres import Crew
from salesdesk.model.routes import Route, Step
from salesdesk.model.scenario import Scenario
from salesdesk.support.arrays import Floats


def machine_counts(scenario: Scenario) -> Floats:
    """By centre. Its weekly extra shifts count as the machines that would do as much."""
    week = scenario.time.calendar.hours_a_week if scenario.has_extra_shifts else 1.0
    return np.array(
        [
            centre.machines
            + sum(centre.machines_on(s) * len(s.days) * s.length for s in centre.extra_shifts)
            / week
            for centre in scenario.centres
        ],
        dtype=float,
    )


def usual_crews(scenario: Scenario) -> list[Crew]:
    """Those that are scarce even with nobody away. For congestion each is one more centre."""
    crews = scenario.scarce_crews
    return [crew for crew in crews if crew.people < scenario.people_for_all_machines(crew)]


def operators_needed(scenario: Scenario, crews: Sequence[Crew]) -> Floats:
    """By crew and centre, the people's days for a machine's day. Extra shifts bring their own."""
    machines = [centre.machines for centre in scenario.centres]
    needs = np.reshape([scenario.operators_from(crew) for crew in crews], (-1, len(machines)))
    return np.asarray(needs * machines / machine_counts(scenario))


def with_crews(scenario: Scenario, work: Floats) -> Floats:
    """Machine-days by centre, followed by the people's days of the `usual_crews`."""
    crews = usual_crews(scenario)
    return np.append(work, operators_needed(scenario, crews) @ work) if crews else work


def capacities(scenario: Scenario) -> Floats:
    """The machines of each centre, and then the people of each of the `usual_crews`."""
    return np.append(machine_counts(scenario), [crew.people for crew in usual_crews(scenario)])


def resource_names(scenario: Scenario) -> list[str]:
    return [each.name for each in scenario.centres] + [each.name for each in usual_crews(scenario)]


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
    """By centre and crew, the share of its time that is needed if no order is lost on its date."""
    work = np.zeros(len(scenario.centres))
    for customer_class in scenario.classes:
        mix = scenario.route_mix(customer_class.name)
        usual = sum(share * work_of_route(scenario, route) for route, share in mix)
        jobs = customer_class.order_rate * customer_class.mean_size
        work += jobs * (usual if mix else scenario.processing.mean)
    return with_crews(scenario, work) / capacities(scenario)
