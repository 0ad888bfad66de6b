"""Made-up history: a simulated shop whose reps vary their quotes widely."""

from collections import defaultdict
from datetime import datetime

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.history import History, logged_work
from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.acceptance import PointsCurve, lead_time_at
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry, make_inquiry
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.processing import LOWEST_CV, gamma_tail
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import predecessors
from salesdesk.model.step_times import sample_days, sample_route
from salesdesk.model.working_time import Promise
from salesdesk.support.i18n import tr

_MOST_DAYS = 5000
_DECLINED_BELOW = 0.4
_NEGOTIATING, _OVERRIDING = 0.2, 0.12


def example_history(present: Scenario, now: datetime) -> History:
    """Of customers who ask more often and are less patient than the parameters say."""

    def hastier(customer_class: CustomerClass) -> CustomerClass:
        days = np.linspace(0.0, max(lead_time_at(customer_class.acceptance, 0.005), 0.01), 40)
        points = zip(
            (0.6 * days).tolist(), customer_class.acceptance.probability(days).tolist(), strict=True
        )
        rate = min(1.15 * customer_class.arrival_rate, 1e5)
        return replace(customer_class, acceptance=PointsCurve(tuple(points)), arrival_rate=rate)

    return made_up_history(replace(present, classes=tuple(map(hastier, present.classes))), 600, now)


def made_up_history(shop: Scenario, inquiries: int, now: datetime, seed: int = 1) -> History:
    """First come, first served. Each quote is drawn at random from its class's whole range."""
    rng, time = np.random.default_rng(seed), shop.time
    rates = np.array([customer_class.arrival_rate for customer_class in shop.classes]) + 1e-12
    arrivals = rng.exponential(1 / rates.sum(), inquiries).cumsum()
    arrivals = arrivals[arrivals < _MOST_DAYS]
    moments = map(time.moment, time.seconds_after(now, arrivals - arrivals.max(initial=0.0)))
    classes = rng.choice(len(rates), len(arrivals), p=rates / rates.sum())
    longest = [1.2 * lead_time_at(each.acceptance, 0.1) + 0.01 for each in shop.classes]
    floor, days = ShopFloor(shop, OrderBook(), "fcfs"), dict[str, list[float]]()
    quotes = {}
    for number, (at, index) in enumerate(zip(moments, classes, strict=True), 1):
        for _ in floor.run_until(at, lambda order, step: days[order.reference][step.number - 1]):
            pass
        quote = _made_up_quote(shop, floor.book, index, longest[index], number, at, rng)
        quotes[key := quote.number] = quote
        if quote.status == "won" and quote.due:
            days[key], asked = sample_days(shop, quote.inquiry, rng), quote.inquiry
            floor.add(Order(reference=key, inquiry=asked, due=quote.due, booked_at=at, quote=key))
    for order in floor.finished:
        quote = quotes[order.reference]
        quotes[quote.number] = replace(
            quote, delivered_at=order.finished_at, days_late=order.days_late
        )
    finished, still_open = (
        list(map(_as_stated, each)) for each in (floor.finished, floor.book.orders)
    )
    log = [work for order in (*finished, *still_open) for work in logged_work(shop, order)]
    return History(list(quotes.values()), log, finished, now, still_open)


def _as_stated(order: Order) -> Order:
    """This floor's starts are the true ones."""
    return replace(order, done=tuple(replace(each, start_stated=True) for each in order.done))


def _made_up_quote(
    shop: Scenario,
    book: OrderBook,
    class_index: int,
    longest: float,
    number: int,
    at: datetime,
    rng: np.random.Generator,
) -> Quote:
    customer_class = shop.classes[class_index]
    sizes, shares = zip(*customer_class.size_mix, strict=True)
    size, route = float(rng.choice(sizes, p=shares)), sample_route(shop, customer_class.name, rng)
    inquiry = make_inquiry(shop, customer_class.name, size=size, route=route)
    lead_time = round(rng.uniform(0.1, 1.0) * longest, 4)
    reluctance = (1 - rng.random()) / max(customer_class.win_rate, 1e-9)
    patience = lead_time_at(customer_class.acceptance, reluctance) if reluctance <= 1 else -1.0
    deadline = patience if 0 <= patience < lead_time and rng.random() < _NEGOTIATING else None
    lead_time = lead_time if deadline is None else deadline
    quote = Quote(
        number=f"M-{number}",
        at=at,
        inquiry=inquiry,
        status="declined",
        rep=tr("Made-up rep {letter}", letter="ABC"[number % 3]),
        deadline=deadline,
        given_up=inquiry.revenue * rng.uniform(0, 0.15) * (rng.random() < _OVERRIDING),
    )
    if (on_time := _rough_chance(shop, book, inquiry, at, lead_time)) < _DECLINED_BELOW:
        return quote
    return replace(
        quote,
        status="won" if lead_time <= patience else "lost",
        lead_time=lead_time,
        due=Promise(shop.time.after(at, lead_time)),
        on_time=on_time,
        surcharge=0.0 if deadline is None else inquiry.revenue * rng.uniform(0.05, 0.3),
    )


def _rough_chance(
    shop: Scenario, book: OrderBook, inquiry: Inquiry, now: datetime, lead_time: float
) -> float:
    """A rep's rule of thumb: each step follows the work that is bound for its centre."""
    job, ahead = shop.processing, defaultdict[str, float](float)
    for order in book.orders:
        for each in (each for each in order.operations if not each.state.done):
            days = 0.0 if each.step.wait else shop.days_of(each.step)
            worked = min(book.days_under_way(each, shop, now), days) if each.running else 0.0
            ahead[each.step.at] += days - worked * max(1 - job.cv**2, 0.0)

    # By step, the mean and the variance of its end. Where branches join, the latest counts.
    ends: list[tuple[float, float]] = []
    variance_a_day = job.mean * max(job.cv, LOWEST_CV) ** 2
    for step, before in zip(inquiry.steps, predecessors(inquiry.steps), strict=True):
        days, (mean, variance) = shop.days_of(step), max([(1e-9, 0.0), *(ends[i] for i in before)])
        if not step.wait:
            machines = shop.centres[shop.centre_index(step.at)].machines
            days += max(ahead[step.at] / machines - mean, 0.0)
        variance += (days * step.cv) ** 2 if step.wait else days * variance_a_day
        ends.append((mean + days, variance + 1e-12))
    mean, variance = max(ends)
    return float(1 - gamma_tail(mean**2 / variance, variance / mean, np.array([lead_time]))[0][0])
