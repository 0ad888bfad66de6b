"""Shops with routes and their books, for tests and benchmarks."""

import numpy as np
from msgspec.structs import replace

from salesdesk.model.routes import Route, RouteStep, WorkCentre
from salesdesk.model.scenario_file import load_scenario
from salesdesk.model.starting_order import StartingOrder


def machine_shop(count=0, seed=1, scale=1):
    """The bundled shop, `scale` times as large, with a plausible book of `count` orders."""
    shop = load_scenario("machine_shop")
    shop = replace(
        shop,
        work_centres=tuple(replace(c, machines=c.machines * scale) for c in shop.work_centres),
        classes=tuple(replace(c, arrival_rate=c.arrival_rate * scale) for c in shop.classes),
    )
    return replace(shop, orders=random_routed_orders(shop, np.random.default_rng(seed), count))


def random_routed_orders(shop, rng, count):
    """At all stages. Due dates allow for the steps and the queues, but some are tight."""
    free = {centre.name: centre.machines for centre in shop.work_centres}
    queue_days = 1.3 * count / max(free.values())
    orders = []
    for _ in range(count):
        customer_class = shop.classes[rng.integers(len(shop.classes))]
        routes, shares = zip(*shop.route_mix(customer_class.name), strict=True)
        route = routes[rng.choice(len(routes), p=shares)]
        number = int(rng.integers(len(route.steps)))
        step, size = route.steps[number], float(rng.choice([0.5, 1, 2]))
        under_way = bool(step.wait) or free[step.at] > 0
        if step.at and under_way:
            free[step.at] -= 1
        left = sum(each.days for each in route.steps[number:])
        orders.append(
            StartingOrder(
                customer_class.name,
                due_in=round(left + rng.uniform(0, 4 + queue_days)) + 0.75,
                under_way_for=float(rng.uniform(0, 0.5) * step.days) if under_way else None,
                size=size,
                route=route.name,
                step=number + 1,
            )
        )
    return tuple(orders)


def as_centre(scenario, machines=1):
    """A shop of one machine, stated as a work centre with that many."""
    route = Route("Only", (RouteStep(at="Mills", days=scenario.processing.mean),))
    return replace(scenario, work_centres=(WorkCentre("Mills", machines),), routes=(route,))
