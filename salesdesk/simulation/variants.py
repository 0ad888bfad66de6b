"""A variant of the shop: what the What-if page changes, and the scenario that results."""

import math
from typing import Literal, TypeVar, get_args

from msgspec import field
from msgspec.structs import replace

from salesdesk.model.acceptance import Curve, ExponentialCurve, LogisticCurve, PointsCurve
from salesdesk.model.checks import Frozen, check_range
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.processing import (
    HIGHEST_CV,
    LOWEST_CV,
    FixedTime,
    GammaTime,
    LognormalTime,
    Processing,
    UniformTime,
)
from salesdesk.model.product import Product
from salesdesk.model.rescaling import scaled, scaled_routes, scaled_times
from salesdesk.model.routes import ProductStep
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import as_routed
from salesdesk.simulation.investments import Investment, Payback
from salesdesk.simulation.outcome import Estimate

Timed = TypeVar("Timed", Product, ProductStep)

Lever = Literal[
    "demand", "capacity", "variability", "margins", "late_costs", "patience", "min_on_time"
]
LEVERS: tuple[Lever, ...] = get_args(Lever)

# A class whose lateness is free must keep some on-time minimum.
_LOWEST_MINIMUM = 0.01


class Variant(Frozen, frozen=True):
    """Factors on the shop's own figures, so a saved variant follows the shop as it changes."""

    demand: float = 1.0
    capacity: float = 1.0
    variability: float | None = None
    """Not a factor: the cv of a standard job. None leaves it."""
    margins: float = 1.0
    late_costs: float = 1.0
    patience: float = 1.0
    min_on_time: float | None = field(default=None, name="floor")
    """Not a factor: the on-time minimum of every class. None leaves each its own."""
    investments: tuple[Investment, ...] = ()

    def __post_init__(self) -> None:
        for name in ("demand", "capacity", "margins", "late_costs", "patience"):
            check_range(name, getattr(self, name), 0.01, 100)
        check_range("variability", self.variability or 0.0, 0, HIGHEST_CV)
        check_range("min_on_time", self.min_on_time or 0.0, 0, 0.999)

    def moved(self, lever: Lever, value: float | None) -> "Variant":
        return replace(self, **{lever: value})

    def with_investments(self, *investments: Investment) -> "Variant":
        return replace(self, investments=investments)

    @property
    def cost_once(self) -> float:
        return sum(each.cost_once for each in self.investments)

    @property
    def cost_a_year(self) -> float:
        return sum(each.cost_a_year for each in self.investments)

    def payback(self, gain: Estimate) -> Payback:
        return Payback.of(gain, self.cost_once, self.cost_a_year)

    def baseline(self, shop: Scenario) -> Scenario:
        """The unchanged shop, stated as the variant is, so that one simulator plays both."""
        return as_routed(shop) if any(each.is_at_centre for each in self.investments) else shop

    def of(self, shop: Scenario) -> Scenario:
        """The shop with these changes. Raises `InputError` where they cannot be made."""
        for investment in self.investments:
            shop = investment.made_in(shop)
        job = scaled_times(shop.processing, 1 / self.capacity)
        return replace(
            shop,
            processing=job if self.variability is None else _with_cv(job, self.variability),
            routes=scaled_routes(shop.routes, 1 / self.capacity),
            classes=tuple(self._class(customer_class) for customer_class in shop.classes),
            products=tuple(self._product(product) for product in shop.products),
        )

    def _class(self, customer_class: CustomerClass) -> CustomerClass:
        least = 0.0 if customer_class.late_cost else _LOWEST_MINIMUM
        return replace(
            customer_class,
            arrival_rate=scaled(customer_class.arrival_rate, self.demand),
            revenue=scaled(customer_class.revenue, self.margins),
            late_cost=scaled(customer_class.late_cost, self.late_costs),
            acceptance=_stretched(customer_class.acceptance, self.patience),
            min_on_time=customer_class.min_on_time
            if self.min_on_time is None
            else max(self.min_on_time, least),
        )

    def _product(self, product: Product) -> Product:
        return replace(
            self._sped_up(product),
            steps=tuple(map(self._sped_up, product.steps)),
            margin=min(scaled(product.margin, self.margins), product.price),
        )

    def _sped_up(self, work: Timed) -> Timed:
        return replace(
            work,
            hours_each=scaled(work.hours_each, 1 / self.capacity),
            setup_hours=scaled(work.setup_hours, 1 / self.capacity),
        )


def _with_cv(job: Processing, cv: float) -> Processing:
    """In the same family where that has such a member, and otherwise gamma."""
    if cv == job.cv:
        return job
    if cv < LOWEST_CV:
        return FixedTime(job.mean)
    if isinstance(job, UniformTime) and (reach := math.sqrt(3) * cv) <= 1:
        return UniformTime(scaled(job.mean, 1 - reach), scaled(job.mean, 1 + reach))
    return (LognormalTime if isinstance(job, LognormalTime) else GammaTime)(job.mean, cv)


def _stretched(curve: Curve, factor: float) -> Curve:
    if isinstance(curve, PointsCurve):
        return PointsCurve(tuple((scaled(days, factor), chance) for days, chance in curve.points))
    if isinstance(curve, LogisticCurve):
        times = ("midpoint", "scale")
    else:
        times = ("sure_until", "scale" if isinstance(curve, ExponentialCurve) else "gone_at")
    return replace(curve, **{name: scaled(getattr(curve, name), factor) for name in times})
