"""Shops with routes and their books, for tests and benchmarks."""

from datetime import date
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from salesdesk.model.acceptance import LinearCurve
from salesdesk.model.centres import Overtime, WorkCentre
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.lines import RfqLine, WantedDelivery
from salesdesk.model.routes import ProductStep, Route, RouteStep, Step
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


def random_steps(shop, rng, count):
    """They branch and join at random. The last is work."""
    steps = []
    for number in range(1, count + 1):
        after = tuple(n for n in range(1, number) if rng.random() < 1.2 / number)
        if number < count and rng.random() < 0.3:
            steps.append(Step(wait="Outside", days=float(rng.uniform(0.2, 3)), after=after))
        else:
            at = shop.centre_names[rng.integers(len(shop.centres))]
            steps.append(Step(at=at, hours=float(rng.uniform(8, 20)), after=after))
    return tuple(steps)


def random_branching_orders(shop, rng, count):
    name = shop.classes[0].name
    return tuple(
        StartingOrder(name, float(rng.uniform(2, 30)), steps=random_steps(shop, rng, int(length)))
        for length in rng.integers(1, 9, count)
    )


def rfq_lines():
    """Three parts that `machine_shop` does not list: plain, an assembly, and in two deliveries."""
    unit = (
        ProductStep(wait="Castings", days=2),
        ProductStep(at="Mills", setup_hours=2, hours_each=0.5),
        ProductStep(at="Lathes", setup_hours=1, hours_each=0.5, after=()),
        ProductStep(wait="Gearbox", days=6, after=()),
        ProductStep(at="Inspection", hours_each=0.25, after=(2, 3, 4)),
    )
    twice = WantedDelivery(20, date(2027, 2, 3)), WantedDelivery(40, date(2027, 4, 7))
    milled = {"route": "Milled", "setup_hours": 1}
    return [
        RfqLine(part="Manifold", quantity=25, unit_price=220, hours_each=0.4, **milled),
        RfqLine(part="Drive unit", quantity=8, unit_price=900, steps=unit),
        RfqLine(
            part="Cover", quantity=60, unit_price=60, hours_each=0.1, deliveries=twice, **milled
        ),
    ]


def as_centre(scenario, machines=1):
    """A shop of one machine, stated as a work centre with that many."""
    route = Route("Only", (RouteStep(at="Mills", days=scenario.processing.mean),))
    return replace(scenario, work_centres=(WorkCentre("Mills", machines),), routes=(route,))


SATURDAY = Overtime(days=("sat",), hours=("08:00-16:00",), cost_an_hour=40)


def with_centre(shop, name, **changes):
    centres = (replace(c, **changes) if c.name == name else c for c in shop.work_centres)
    return replace(shop, work_centres=tuple(centres))


def overtime_shop(*orders):
    """Three mills with fixed times, which can work a Saturday. An order is hours and days left."""
    shop = load_scenario(Path(__file__).parent / "reference/night_shift.toml")
    shop = with_centre(shop, "Mills", extra_shifts=(), overtime=(SATURDAY,))
    book = (
        StartingOrder("all", due_in=due, steps=(Step(at="Mills", hours=hours),))
        for hours, due in orders
    )
    classes = (replace(shop.classes[0], min_on_time=0.85),)
    return replace(shop, classes=classes, orders=tuple(book))


def long_book(orders, centres=20, seed=1):
    """Its customers wait longer, the longer the book is."""
    rng, backlog = np.random.default_rng(seed), orders / (3 * centres)
    names = [f"C{n}" for n in range(centres)]
    routes = tuple(
        Route(
            f"R{n}",
            tuple(
                RouteStep(at=names[(8 * n + k if k % 2 else rng.integers(centres)) % centres],
                          days=round(rng.uniform(0.2, 0.8), 2))
                for k in range(8)
            ),
        )
        for n in range(20)
    )  # fmt: skip
    plain = machine_shop()
    classes = tuple(
        CustomerClass(f"k{n}", 0.45 * centres, 2000, 200 * (n + 1),
                      LinearCurve(9 + backlog, 28 + 2 * backlog), min_on_time=0.85,
                      routes=tuple((route.name, 0.05) for route in routes))
        for n in range(3)
    )  # fmt: skip
    book = tuple(
        StartingOrder(f"k{n % 3}", 0.6 * (9 - step) + rng.uniform(0, 1.5 * backlog + 3),
                      route=f"R{rng.integers(20)}", step=step)
        for n, step in enumerate(rng.integers(1, 9, orders).tolist())
    )  # fmt: skip
    work_centres = tuple(WorkCentre(name, 6) for name in names)
    return replace(plain, work_centres=work_centres, routes=routes, classes=classes, orders=book)
