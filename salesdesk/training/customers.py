"""Everything that chance decides in a game, drawn once before it starts."""

from functools import partial
from itertools import count

import numpy as np
from msgspec.structs import replace

from salesdesk.model.checks import MOST_DAYS, Frozen, check_range, refuse
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.inquiry import Inquiry, make_inquiry
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import FIRST_NUMBER, Operation, Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.starting_order import StartingOrder
from salesdesk.model.step_times import sample_days, sample_route
from salesdesk.quoting.forecaster import SAME_TIME
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr
from salesdesk.training.lesson import Lesson

_NEVER = -1.0
# Nobody orders before they have heard the dates of all their quantities.
_SOONEST_ANSWER = 0.1
# Made-up firms. The lengths share no factor, so that every pair occurs before any repeats.
_PLACES = (
    "Ashgrove", "Bexmoor", "Calder", "Dovedale", "Eastwick", "Foxhall", "Glenmere", "Harrow",
    "Ivybank", "Juniper", "Kestrel", "Larchfield", "Marlow", "Northgate", "Oakhurst", "Pinecrest",
    "Quarry Lane", "Redfern", "Saltmarsh",
)  # fmt: skip
_TRADES = (
    "Pumps", "Cranes", "Presses", "Drives", "Turbines", "Hoists", "Packaging", "Rail", "Tools",
    "Mixers", "Winches",
)  # fmt: skip


class Caller(Frozen, frozen=True, kw_only=True):
    reference: str
    """What their order is called, if they place one."""
    arrives: float
    """Working days from the lesson's start."""
    inquiry: Inquiry
    patience: float
    """The longest lead time that they accept. Negative if they accept none."""
    limit: float | None = None
    """The most that they would pay on top for their deadline. None if they would not counter."""
    answers_after: float = 0.0
    """Working days until they order. Their lead time counts from then."""
    quantities: tuple[float, ...] = ()
    """A caller who asks for several is a customer for each, and would order only one of them."""

    def __post_init__(self) -> None:
        check_range("arrives", self.arrives, 0, 100 * MOST_DAYS)
        check_range("answers_after", self.answers_after, 0, 100 * MOST_DAYS)
        if self.quantities and self.quantity not in self.quantities:
            raise refuse("quantities", tr("lack the one that the inquiry is for"))

    @property
    def ordered_on(self) -> float:
        return self.arrives + self.answers_after

    @property
    def quantity(self) -> float:
        return sum(line.quantity for line in self.inquiry.lines)

    @property
    def share(self) -> float:
        """The chance that this is the quantity which they mean to order."""
        return 1 / (len(self.quantities) or 1)

    def accepts(self, lead_time: float) -> bool:
        return lead_time <= self.patience + SAME_TIME


class GameSample(Frozen, frozen=True):
    customers: tuple[Caller, ...]
    step_days: dict[str, tuple[float, ...]]
    """How long each step really takes, by its order's reference."""

    def days_of(self, order: Order, operation: Operation) -> float:
        return self.step_days[order.reference][operation.number - 1]

    def has_times_for(self, reference: str, inquiry: Inquiry) -> bool:
        days = self.step_days.get(reference, ())
        return len(days) == len(inquiry.steps) and all(
            0 <= each <= 100 * MOST_DAYS for each in days
        )


def draw_sample(lesson: Lesson, book: OrderBook) -> GameSample:
    """`book` is the lesson's starting book."""
    shop = lesson.shop
    people, jobs, answers = (np.random.default_rng([part, lesson.seed]) for part in range(3))
    days = {
        order.reference: _days_of_open_order(shop, order, plan, jobs)
        for order, plan in zip(book.orders, shop.orders, strict=True)
    }
    numbers = (str(n) for n in count(FIRST_NUMBER) if str(n) not in days)
    rates = np.array([customer_class.arrival_rate for customer_class in shop.classes])
    customers: list[Caller] = []
    day, first_name = 0.0, int(people.integers(1000))
    for name in range(first_name, first_name + lesson.inquiries):
        # The first customer rings at once, so that a lesson opens on the book that it describes.
        day += people.exponential(1 / rates.sum()) if customers else 0.0
        customer_class = shop.classes[people.choice(len(rates), p=rates / rates.sum())]
        sizes, shares = zip(*customer_class.size_mix, strict=True)
        size = float(people.choice(sizes, p=shares))
        firm = f"{_PLACES[name % len(_PLACES)]} {_TRADES[name % len(_TRADES)]}"
        route = sample_route(shop, customer_class.name, people)
        inquiry = make_inquiry(shop, customer_class.name, size=size, route=route, customer=firm)
        reluctance, haggling, purse = people.random(3).tolist()
        limit = purse * lesson.most_extra * inquiry.revenue
        customer = Caller(
            reference="",
            arrives=day,
            inquiry=inquiry,
            patience=float(patience_of(customer_class, np.array(reluctance))),
            limit=limit if haggling < lesson.counter_share else None,
            answers_after=answers.exponential(customer_class.answer_days),
        )
        for each in _for_each_quantity(lesson, customer, answers) if lesson.breaks else [customer]:
            customers.append(replace(each, reference=next(numbers)))
            days[customers[-1].reference] = sample_days(shop, each.inquiry, jobs)
    return GameSample(tuple(customers), {key: tuple(each) for key, each in days.items()})


def _for_each_quantity(lesson: Lesson, caller: Caller, rng: np.random.Generator) -> list[Caller]:
    asked, usual = lesson.breaks[rng.integers(len(lesson.breaks))], caller.inquiry
    meant = rng.choice(asked.quantities)
    make = partial(make_inquiry, lesson.shop, usual.class_name, customer=usual.customer)
    return [
        replace(
            caller,
            inquiry=make(items=[(asked.product, quantity)]),
            patience=caller.patience if quantity == meant else _NEVER,
            limit=None,
            answers_after=max(caller.answers_after, _SOONEST_ANSWER),
            quantities=asked.quantities,
        )
        for quantity in asked.quantities
    ]


def patience_of(customer_class: CustomerClass, reluctance: Floats) -> Floats:
    """The curve's inverse: with uniform reluctance, a share p(a) has a patience of at least a."""
    chance, horizon = customer_class.chance_of_order, customer_class.acceptance.horizon
    low, high = np.zeros_like(reluctance), np.full_like(reluctance, horizon)
    for _ in range(48):
        middle = (low + high) / 2
        stays = chance(middle) > reluctance
        low, high = np.where(stays, middle, low), np.where(stays, high, middle)
    return np.where(chance(0.0) > reluctance, low, _NEVER)


def _days_of_open_order(
    shop: Scenario, order: Order, plan: StartingOrder, rng: np.random.Generator
) -> list[float]:
    """A step under way takes longer than it has run. One that has overrun every time ends soon."""
    elapsed = plan.progress(order.inquiry.steps)[1]
    for _ in range(200):
        days = sample_days(shop, order.inquiry, rng)
        if not (too_short := [index for index in elapsed if days[index] < elapsed[index]]):
            break
    for index in too_short:
        mean = shop.days_of(order.inquiry.steps[index])
        days[index] = elapsed[index] + 0.1 * min(mean, shop.processing.mean)
    return days
