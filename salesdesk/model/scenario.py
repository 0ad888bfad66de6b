"""A shop's parameters and, if wanted, a situation to start from. Time is in working days."""

import math
from typing import Literal

import msgspec

from salesdesk.model import checks
from salesdesk.model.acceptance import Curve
from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, Frozen, check_range, fold, refuse
from salesdesk.model.hours import Calendar
from salesdesk.model.processing import Processing
from salesdesk.model.working_time import WorkingTime, working_time
from salesdesk.support.i18n import tr

FORMAT = 1

Policy = Literal["h2", "h1", "fcfs"]


class CustomerClass(Frozen, frozen=True):
    name: str
    arrival_rate: float
    revenue: float
    late_cost: float
    acceptance: Curve
    sizes: tuple[tuple[float, float], ...] = ((1.0, 1.0),)
    min_on_time: float = 0.0
    markup: float = 0.0
    """What this class pays over the products' list prices: 0.25 is a quarter more."""

    def __post_init__(self) -> None:
        checks.check_text("name", self.name, required=True)
        check_range("arrival_rate", self.arrival_rate, 0, 1e5)
        check_range("revenue", self.revenue, 0, MOST_MONEY / checks.LARGEST_SIZE)
        check_range("late_cost", self.late_cost, 0, MOST_MONEY / checks.LARGEST_SIZE)
        check_range("min_on_time", self.min_on_time, 0, 0.999)
        check_range("markup", self.markup, -0.9, 10)
        if self.late_cost == 0 and self.min_on_time == 0:
            cause = tr(
                "must be above 0 unless min_on_time is set: "
                "if lateness is free, the best promise is always “now”"
            )
            raise refuse("late_cost", cause)
        checks.check_count("sizes", len(self.sizes), checks.MOST_SIZES)
        for size, share in self.sizes:
            check_range(tr("sizes (size)"), size, checks.SMALLEST_SIZE, checks.LARGEST_USUAL_SIZE)
            check_range(tr("sizes (share)"), share, 0, 1)
        total = sum(share for _, share in self.sizes)
        if abs(total - 1) > 0.015:
            raise refuse("sizes", tr("the shares must add up to 1, not {total:g}", total=total))

    @property
    def size_mix(self) -> list[tuple[float, float]]:
        """The sizes that occur, with shares that add up to exactly 1."""
        total = sum(share for _, share in self.sizes)
        return [(size, share / total) for size, share in self.sizes if share > 0]

    @property
    def mean_size(self) -> float:
        return sum(size * share for size, share in self.size_mix)


class Product(Frozen, frozen=True):
    name: str
    hours_each: float
    price: float
    margin: float
    setup_hours: float = 0.0

    def __post_init__(self) -> None:
        checks.check_text("name", self.name, required=True)
        check_range("hours_each", self.hours_each, 0, 1e5)
        check_range("setup_hours", self.setup_hours, 0, 1e5)
        check_range("price", self.price, 0, MOST_MONEY)
        check_range("margin", self.margin, -MOST_MONEY, self.price)
        if self.hours_each == self.setup_hours == 0:
            raise refuse("hours_each", tr("a product must take some time"))


class StartingOrder(Frozen, frozen=True):
    class_name: str = msgspec.field(name="class")
    due_in: float
    elapsed: float = 0.0
    size: float = 1.0
    customer: str = ""
    reference: str = ""
    revenue: float | None = None
    late_cost: float | None = None

    def __post_init__(self) -> None:
        check_range("due_in", self.due_in, -MOST_DAYS, MOST_DAYS)
        check_range("elapsed", self.elapsed, 0, MOST_DAYS)
        checks.check_size("size", self.size)
        checks.check_text("customer", self.customer)
        checks.check_text("reference", self.reference)
        check_range("revenue", self.revenue or 0.0, -MOST_MONEY, MOST_MONEY)
        check_range("late_cost", self.late_cost or 0.0, 0, MOST_MONEY)


class Scenario(Frozen, frozen=True, kw_only=True, cache_hash=True):
    name: str = ""
    currency: str = ""
    policy: Policy = "h2"
    congestion_weight: float = 1.0
    """Multiplies the congestion cost under H2. Other than 1, this is tuned H2."""
    standard_lead_time: float | None = None
    """What the shop would quote without the desk. Only comparisons use it."""
    processing: Processing
    classes: tuple[CustomerClass, ...]
    products: tuple[Product, ...] = ()
    orders: tuple[StartingOrder, ...] = ()
    calendar: Calendar | None = None

    def __post_init__(self) -> None:
        checks.check_text("name", self.name)
        checks.check_text("currency", self.currency)
        check_range("congestion_weight", self.congestion_weight, 0, 5)
        check_range("standard_lead_time", self.standard_lead_time or 0.0, 0, MOST_DAYS)
        if not self.classes:
            raise refuse("classes", tr("at least one class of customer is needed"))
        checks.check_count("classes", len(self.classes), checks.MOST_CLASSES)
        checks.check_count("products", len(self.products), checks.MOST_PRODUCTS)
        checks.check_count("orders", len(self.orders), checks.MOST_OPEN_ORDERS)
        checks.check_distinct("classes", [each.name for each in self.classes])
        checks.check_distinct("products", [each.name for each in self.products])
        checks.check_distinct("orders", [each.reference for each in self.orders if each.reference])
        for number, order in enumerate(self.orders, 1):
            self.customer_class(order.class_name, field=f"orders[{number}].class")
            if number > 1 and order.elapsed:
                raise refuse(f"orders[{number}].elapsed", tr("only the first order is running"))

    @property
    def time(self) -> WorkingTime:
        return working_time(self.calendar)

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

    def size_of(self, hours: float) -> float:
        """Working hours in standard jobs."""
        return hours / self.time.hours_a_day / self.processing.mean
