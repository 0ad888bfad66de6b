"""Adding, renaming and removing work centres and routes, with everything that names them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from msgspec.structs import replace

from salesdesk.model.centres import Crew, WorkCentre
from salesdesk.model.checks import fold
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.product import Product
from salesdesk.model.rerouting import with_work_centre
from salesdesk.model.rescaling import scaled_times
from salesdesk.model.routes import ProductStep, Route, tidy
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import AnyStep

Named = CustomerClass | WorkCentre | Route | Crew


@dataclass(frozen=True)
class Renames:
    """From old names to new ones. What was removed maps to what takes its place."""

    classes: dict[str, str] = field(default_factory=dict)
    centres: dict[str, str] = field(default_factory=dict)
    routes: dict[str, str] = field(default_factory=dict)

    @classmethod
    def between(cls, before: Scenario, after: Scenario) -> "Renames":
        """For an edit that removes and reorders nothing, so that each name keeps its place."""
        return cls(
            _renamed(before.classes, after.classes),
            _renamed(before.work_centres, after.work_centres),
            _renamed(before.routes, after.routes),
        )

    def then(self, later: "Renames") -> "Renames":
        return Renames(
            _chained(self.classes, later.classes),
            _chained(self.centres, later.centres),
            _chained(self.routes, later.routes),
        )


def unused_name(pattern: str, taken: Sequence[Named]) -> str:
    """`pattern` has an {n} for the number."""
    folded = {fold(each.name) for each in taken}
    names = (pattern.format(n=number) for number in count(len(taken) + 1))
    return next(name for name in names if fold(name) not in folded)


def as_routed(scenario: Scenario) -> Scenario:
    """A shop of one machine becomes a shop of one work centre with one route."""
    return with_work_centre(scenario, scenario.centres[0].name)


def with_centres(scenario: Scenario, centres: Sequence[WorkCentre]) -> Scenario:
    """The shop's centres in their order, perhaps renamed, and then any new ones.

    A shop of one machine stays one for as long as that is all that they describe.
    """
    if not scenario.work_centres and list(centres) == [WorkCentre(centres[0].name)]:
        return scenario
    routed = as_routed(scenario)
    moved = {old.name: new.name for old, new in zip(routed.work_centres, centres, strict=False)}
    return _with_work_moved(routed, centres, moved)


def without_centre(scenario: Scenario, name: str, successor: str) -> Scenario:
    others = [centre for centre in scenario.work_centres if centre.name != name]
    return _with_work_moved(scenario, others, {name: successor})


def with_route(scenario: Scenario, index: int, route: Route) -> Scenario:
    """In place of the route at `index`. One machine stays so while its route is a single step."""
    if not scenario.work_centres and len(route.steps) == 1:
        factor = route.work_days / scenario.processing.mean
        return replace(scenario, processing=scaled_times(scenario.processing, factor))
    routed = as_routed(scenario)
    routes = list(routed.routes)
    old, routes[index] = routes[index], route
    return _with_orders_rerouted(routed, routes, old.name, route.name)


def without_route(scenario: Scenario, name: str, successor: str) -> Scenario:
    others = [route for route in scenario.routes if route.name != name]
    if name == scenario.routes[0].name and successor != others[0].name:
        # A class that lists no routes takes the first, which will now be another.
        classes = (replace(c, routes=c.routes or ((name, 1.0),)) for c in scenario.classes)
        scenario = replace(scenario, classes=tuple(classes))
    return _with_orders_rerouted(scenario, others, name, successor)


def users_of_centre(scenario: Scenario, name: str) -> list[str]:
    """The names of the routes and products that have work there."""
    owners: list[Route | Product] = [*scenario.routes, *scenario.products]
    return [each.name for each in owners if any(fold(s.at) == fold(name) for s in each.steps)]


def users_of_route(scenario: Scenario, name: str) -> list[str]:
    """The names of the classes and products that take it."""
    return [
        *(
            c.name
            for c in scenario.classes
            if any(r.name == name for r, _ in scenario.route_mix(c.name))
        ),
        *(product.name for product in scenario.products if fold(product.route) == fold(name)),
    ]


def own_steps(scenario: Scenario, product: Product) -> tuple[ProductStep, ...]:
    """Its route's steps with its hours spread over them, as a start for steps of its own."""
    route = scenario.route(product.route or scenario.routes[0].name)
    each = product.hours_each
    if not each and not product.setup_hours:
        each = route.work_days * scenario.time.hours_a_day
    return tuple(
        replace(step, setup_hours=tidy(step.setup_hours), hours_each=tidy(step.hours_each))
        for step in route.by_the_piece(product.setup_hours, each)
    )


def _with_work_moved(
    scenario: Scenario, centres: Sequence[WorkCentre], moved: Mapping[str, str]
) -> Scenario:
    names = {fold(old): new for old, new in moved.items() if old != new}

    def steps(old: Iterable[AnyStep]) -> tuple[AnyStep, ...]:
        return tuple(replace(step, at=names.get(fold(step.at), step.at)) for step in old)

    return replace(
        scenario,
        work_centres=tuple(centres),
        routes=tuple(replace(route, steps=steps(route.steps)) for route in scenario.routes),
        products=tuple(
            replace(p, steps=steps(p.steps)) if p.steps else p for p in scenario.products
        ),
    )


def _with_orders_rerouted(
    scenario: Scenario, routes: Sequence[Route], old: str, new: str
) -> Scenario:
    if old == new:
        return replace(scenario, routes=tuple(routes))

    def mix(customer_class: CustomerClass) -> tuple[tuple[str, float], ...]:
        shares: dict[str, float] = {}
        for listed, share in customer_class.routes:
            name = scenario.route(listed).name
            name = new if name == old else name
            shares[name] = min(round(shares.get(name, 0.0) + share, 12), 1.0)
        return tuple(shares.items())

    return replace(
        scenario,
        routes=tuple(routes),
        classes=tuple(replace(each, routes=mix(each)) for each in scenario.classes),
        products=tuple(
            replace(product, route=new) if fold(product.route) == fold(old) else product
            for product in scenario.products
        ),
    )


def _renamed(before: Sequence[Named], after: Sequence[Named]) -> dict[str, str]:
    pairs = zip(before, after, strict=False)
    return {old.name: new.name for old, new in pairs if old.name != new.name}


def _chained(earlier: dict[str, str], later: dict[str, str]) -> dict[str, str]:
    return later | {old: later.get(new, new) for old, new in earlier.items()}
