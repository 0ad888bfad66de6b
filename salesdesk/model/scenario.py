"""A shop's parameters and, if wanted, a situation to start from. Time is in working days."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import msgspec

from salesdesk.model import checks, step_graph
from salesdesk.model.centres import Crew, ExtraShift, WorkCentre
from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, Frozen, check_range, fold, refuse
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.hours import Calendar
from salesdesk.model.processing import Processing
from salesdesk.model.product import Product
from salesdesk.model.routes import BaseStep, Route, RouteStep, Step, with_transit
from salesdesk.model.shift_overlaps import first_overlap
from salesdesk.model.starting_order import StartingOrder
from salesdesk.model.step_graph import AnyStep
from salesdesk.model.working_time import WorkingTime, extended_time, working_time
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn

Policy = Literal["h2", "h1", "fcfs"]
QuotingHabit = Literal["standard", "by_class", "loading"]


class Scenario(Frozen, frozen=True, kw_only=True, cache_hash=True, dict=True):
    name: str = ""
    currency: str = ""
    policy: Policy = "h2"
    congestion_weight: float = 1.0
    """Multiplies the congestion cost under H2. Other than 1, this is tuned H2."""
    standard_lead_time: float | None = None
    """What the shop would quote without the desk. Only comparisons use it."""
    quotes_today: QuotingHabit | None = None
    """The rule nearest to how the shop quotes without the desk. Comparisons lead with it."""
    usual_transit: float = 0.0
    """Working days of shipping for an order that states none."""
    min_rush_fee: float = 0.0
    """The least that is asked for a faster date, where anything is."""
    processing: Processing
    work_centres: tuple[WorkCentre, ...] = ()
    """Without any, this is the paper's shop of one machine."""
    crews: tuple[Crew, ...] = ()
    routes: tuple[Route, ...] = ()
    classes: tuple[CustomerClass, ...]
    products: tuple[Product, ...] = ()
    orders: tuple[StartingOrder, ...] = ()
    calendar: Calendar | None = None

    def __post_init__(self) -> None:
        checks.check_text("name", self.name)
        checks.check_text("currency", self.currency)
        check_range("congestion_weight", self.congestion_weight, 0, 5)
        check_range("standard_lead_time", self.standard_lead_time or 0.0, 0, MOST_DAYS)
        check_range("min_rush_fee", self.min_rush_fee, 0, MOST_MONEY)
        check_range("usual_transit", self.usual_transit, 0, MOST_DAYS)
        if not self.classes:
            raise refuse("classes", tr("at least one class of customer is needed"))
        checks.check_count("classes", len(self.classes), checks.MOST_CLASSES)
        checks.check_count("products", len(self.products), checks.MOST_PRODUCTS)
        checks.check_count("orders", len(self.orders), checks.MOST_OPEN_ORDERS)
        checks.check_distinct("classes", [each.name for each in self.classes])
        checks.check_distinct("products", [each.name for each in self.products])
        checks.check_distinct("orders", [each.reference for each in self.orders if each.reference])
        self._check_routes()
        self._check_people_and_shifts()
        self._check_orders()

    @cached_property
    def time(self) -> WorkingTime:
        return working_time(self.calendar)

    @cached_property
    def has_extra_shifts(self) -> bool:
        return any(centre.extra_shifts for centre in self.work_centres)

    @cached_property
    def open_time(self) -> WorkingTime:
        """When any machine is open."""
        return self._time_with(
            tuple(s for centre in self.work_centres for s in centre.extra_shifts)
        )

    def machine_time(self, centre: str, machine: int) -> WorkingTime:
        """The shop's hours, and the extra shifts that cover the machine. Stops are in the book."""
        return self._time_with(
            self.centre(centre).shifts_of(machine) if self.has_extra_shifts else ()
        )

    def centre(self, name: str) -> WorkCentre:
        return self.centres[self.centre_index(name)]

    def crew_of(self, centre: WorkCentre) -> Crew | None:
        return self._crews_by_name.get(fold(centre.crew))

    def operators_from(self, crew: Crew) -> list[float]:
        """By centre, how many of the crew's people a running machine takes."""
        return [each.operators * (self.crew_of(each) is crew) for each in self.centres]

    def people_for_all_machines(self, crew: Crew) -> float:
        pairs = zip(self.centres, self.operators_from(crew), strict=True)
        return sum(centre.machines * operators for centre, operators in pairs)

    @cached_property
    def scarce_crews(self) -> tuple[Crew, ...]:
        """Those that may have too few people for their machines. The others change nothing."""

        def is_scarce(crew: Crew) -> bool:
            fewest = min([crew.people, *(crew.people_on(each.first) for each in crew.away)])
            return fewest < self.people_for_all_machines(crew)

        return tuple(filter(is_scarce, self.crews))

    @property
    def money_decimals(self) -> int:
        """Cents matter only in a shop of small sums."""
        return 2 if max(customer_class.revenue for customer_class in self.classes) < 100 else 0

    def rounded_up(self, amount: float) -> float:
        """To an amount that can be said, and still covers what it must."""
        steps = 10.0**self.money_decimals
        return math.ceil(amount * steps - 1e-6) / steps

    def weight_under(self, policy: Policy) -> float:
        """What the policy multiplies the congestion cost by."""
        return {"h2": self.congestion_weight, "h1": 0.0, "fcfs": 1.0}[policy]

    def find_class(self, name: str) -> CustomerClass | None:
        wanted = fold(name)
        return next((each for each in self.classes if fold(each.name) == wanted), None)

    def customer_class(self, name: str, *, field: str = "class") -> CustomerClass:
        if found := self.find_class(name):
            return found
        known = ", ".join(each.name for each in self.classes)
        raise refuse(field, tr("there is no class “{name}”; use {known}", name=name, known=known))

    def class_or_stand_in(self, name: str) -> CustomerClass:
        """For a quote or an order whose class may have been removed since."""
        return self.find_class(name) or msgspec.structs.replace(self.classes[0], name=name)

    def find_product(self, name: str) -> Product | None:
        wanted = fold(name)
        return next((each for each in self.products if fold(each.name) == wanted), None)

    def size_of(self, hours: float, route: Route | None = None) -> float:
        """Working hours as a multiple of the route's, or else of a standard job."""
        return hours / self.time.hours_a_day / (route.work_days if route else self.processing.mean)

    @property
    def centres(self) -> tuple[WorkCentre, ...]:
        """The work centres, or the one machine of a shop that lists none."""
        return self.work_centres or (WorkCentre(tr("Machine")),)

    @property
    def centre_names(self) -> list[str]:
        """As steps and stops name them. The machine of a shop that lists none has no name."""
        return [centre.name for centre in self.work_centres] or [""]

    @property
    def starts_as_one_queue(self) -> bool:
        """Its orders are single jobs for one machine, and so the first of them is running."""
        stated = (o.steps or o.under_way or o.delivery or o.on_hold_for for o in self.orders)
        return not self.work_centres and not any(stated)

    def centre_index(self, name: str, *, field: str = "at") -> int:
        """In a shop of one machine, its work names no centre."""
        index = self._centre_indexes.get(name)
        if index is None and (index := self._centre_indexes.get(fold(name))) is None:
            raise _unknown(field, tr("work centre"), name, self.work_centres)
        return index

    def hours_a_day_at(self, centre: WorkCentre) -> float:
        return centre.hours_a_day or self.time.hours_a_day

    def days_of(self, step: Step) -> float:
        """The step's mean time in working days, at its centre's hours and with its factor."""
        if step.wait:
            return step.days
        return step.hours / self._stated_hours_a_day[self.centre_index(step.at)]

    def jobs_of(self, step: Step) -> float:
        """It varies like so many standard jobs."""
        factor = self.centre(step.at).hours_factor if step.at else 1.0
        return self.size_of(step.hours * factor)

    @cached_property
    def has_delays(self) -> bool:
        return any(centre.delay_days for centre in self.work_centres)

    def delay_of(self, step: Step) -> float:
        """The mean working days that a job lies before the step."""
        return self.centre(step.at).delay_days if self.has_delays and step.at else 0.0

    def days_after(self, steps: Sequence[Step]) -> list[float]:
        """By step, the longest path of mean times that follows it."""
        return step_graph.days_after(steps, self._days_with_delays(steps))

    def longest_path(self, steps: Sequence[Step]) -> float:
        """The working days that the steps take if none has to queue."""
        return step_graph.longest_path(steps, self._days_with_delays(steps))

    def checked_steps(self, steps: Sequence[AnyStep]) -> tuple[AnyStep, ...]:
        """With each centre known, and spelt as the shop spells it."""
        names = self.centre_names
        return tuple(
            step
            if step.wait
            else msgspec.structs.replace(
                step, at=names[self.centre_index(step.at, field=f"steps[{number}].at")]
            )
            for number, step in enumerate(steps, 1)
        )

    def find_route(self, name: str) -> Route | None:
        return self._routes_by_name.get(fold(name))

    def route(self, name: str, *, field: str = "route") -> Route:
        if found := self.find_route(name):
            return found
        raise _unknown(field, tr("route"), name, self.routes)

    def route_steps(self, route: Route, size: float = 1.0) -> tuple[Step, ...]:
        """What an order on the route goes through, the usual transit included."""
        return with_transit(route.steps_for(size, self.time.hours_a_day), self.usual_transit)

    def route_mix(self, class_name: str) -> list[tuple[Route, float]]:
        """The routes that the class takes, with shares that add up to exactly 1."""
        listed = self.class_or_stand_in(class_name).routes
        total = sum(share for _, share in listed)
        mix = [(self.route(name), share / total) for name, share in listed if share > 0]
        return mix or [(self.route(route.name), 1.0) for route in self.routes[:1]]

    def usual_route(self, class_name: str) -> Route | None:
        """The class's most common. None in a shop of one machine."""
        if not self.routes:
            return None
        return max(self.route_mix(class_name), key=lambda each: each[1])[0]

    @cached_property
    def _centre_indexes(self) -> dict[str, int]:
        names = self.centre_names
        return {key: index for index, name in enumerate(names) for key in (name, fold(name))}

    def _time_with(self, shifts: tuple[ExtraShift, ...]) -> WorkingTime:
        return extended_time(self.time.calendar, shifts) if shifts else self.time

    @cached_property
    def _crews_by_name(self) -> dict[str, Crew]:
        return {fold(crew.name): crew for crew in self.crews}

    @cached_property
    def _stated_hours_a_day(self) -> list[float]:
        """By centre, how many of a step's stated hours a machine gets through in a day."""
        return [self.hours_a_day_at(centre) / centre.hours_factor for centre in self.centres]

    def _days_with_delays(self, steps: Sequence[Step]) -> list[float]:
        return [self.days_of(step) + self.delay_of(step) for step in steps]

    @cached_property
    def _routes_by_name(self) -> dict[str, Route]:
        def respelt(step: RouteStep) -> RouteStep:
            at = self.work_centres[self.centre_index(step.at)].name if step.at else ""
            return msgspec.structs.replace(step, at=at)

        return {fold(r.name): Route(r.name, tuple(map(respelt, r.steps))) for r in self.routes}

    def _check_routes(self) -> None:
        checks.check_count("work_centres", len(self.work_centres), checks.MOST_CENTRES)
        checks.check_count("routes", len(self.routes), checks.MOST_ROUTES)
        checks.check_distinct("work_centres", [each.name for each in self.work_centres])
        checks.check_distinct("routes", [each.name for each in self.routes])
        if self.work_centres and not self.routes:
            raise refuse("routes", tr("a shop with work centres needs at least one route"))
        if self.usual_transit and not self.work_centres:
            raise refuse("usual_transit", tr("is only for a shop with work centres and routes"))
        for number, route in enumerate(self.routes, 1):
            self._check_centres(route.steps, f"routes[{number}]")
        for number, customer_class in enumerate(self.classes, 1):
            for name, _ in customer_class.routes:
                self.route(name, field=f"classes[{number}].routes")
        for number, product in enumerate(self.products, 1):
            self._check_centres(product.steps, f"products[{number}]")
            if product.route:
                self.route(product.route, field=f"products[{number}].route")

    def _check_people_and_shifts(self) -> None:
        checks.check_count("crews", len(self.crews), checks.MOST_CENTRES)
        checks.check_distinct("crews", [each.name for each in self.crews])
        for number, centre in enumerate(self.work_centres, 1):
            owner, crew = f"work_centres[{number}]", self.crew_of(centre)
            if centre.crew and crew is None:
                raise _unknown(f"{owner}.crew", tr("crew"), centre.crew, self.crews)
            if crew and centre.operators > crew.people:
                cause = tr("a step at “{centre}” needs {n:g} people, but “{crew}” has {people:g}")
                said = {"centre": centre.name, "n": centre.operators, "crew": crew.name}
                raise refuse(f"{owner}.operators", cause.format(people=crew.people, **said))
            if found := first_overlap(self.time.calendar, centre.extra_shifts):
                cause = tr("at “{centre}”, the shift {shift} overlaps {other}")
                said = {"centre": centre.name, "shift": found[0].name, "other": found[1]}
                raise refuse(f"{owner}.extra_shifts", cause.format(**said))

    def _check_centres(self, steps: Sequence[BaseStep], owner: str) -> None:
        for number, step in enumerate(steps, 1):
            if not step.wait:
                self.centre_index(step.at, field=f"{owner}.steps[{number}].at")

    def _check_orders(self) -> None:
        free = [centre.machines for centre in self.centres]
        one_queue = self.starts_as_one_queue
        for number, order in enumerate(self.orders, 1):
            owner = f"orders[{number}]"
            self.customer_class(order.class_name, field=f"{owner}.class")
            self._check_centres(order.steps, owner)
            route = self.usual_route(order.class_name)
            product = self.find_product(order.product)
            if order.product and not product:
                raise _unknown(f"{owner}.product", tr("product"), order.product, self.products)
            if name := order.route or (product and product.route):
                route = self.route(name, field=f"{owner}.route")
            own = order.steps or (product and product.steps)
            steps: Sequence[BaseStep] = own or (route.steps if route else [BaseStep()])
            try:
                under_way = order.progress(steps)[1]
            except InputError as error:
                raise InputError(f"{owner}.{error}") from None
            if one_queue and number > 1 and order.elapsed:
                raise refuse(f"{owner}.elapsed", tr("only the first order is running"))
            follows_one = number > 1 and self.orders[number - 2].delivery
            if order.delivery > 1 and not (order.reference or follows_one):
                cause = tr("must follow an earlier delivery of its order; the first has 1")
                raise refuse(f"{owner}.delivery", cause)
            for step in () if one_queue else (steps[index] for index in under_way):
                if not step.wait:
                    free[index := self.centre_index(step.at)] -= 1
                    if free[index] < 0:
                        key = "under_way" if order.under_way else "elapsed"
                        raise refuse(f"{owner}.{key}", too_many_running(self.centres[index]))


def too_many_running(centre: WorkCentre) -> str:
    return trn(
        "more orders are running at “{centre}” than its {n} machine can take",
        "more orders are running at “{centre}” than its {n} machines can take",
        centre.machines,
        centre=centre.name,
    )


def _unknown(
    field: str, what: str, name: str, known: Sequence[WorkCentre | Route | Product | Crew]
) -> InputError:
    cause = tr("there is no {what} “{name}”", what=what, name=name)
    if not known:
        return refuse(field, cause + tr("; the shop lists none"))
    return refuse(field, cause + tr("; use {known}", known=", ".join(each.name for each in known)))
