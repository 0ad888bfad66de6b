"""Made-up history: a simulated shop whose reps vary their quotes widely."""

from datetime import datetime

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.model.acceptance import PointsCurve, lead_time_at
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.processing import LOWEST_CV, gamma_tail, sample_order_time
from salesdesk.model.scenario import CustomerClass, Scenario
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
    rng, job, time = np.random.default_rng(seed), shop.processing, shop.time
    rates = np.array([customer_class.arrival_rate for customer_class in shop.classes]) + 1e-12
    arrivals = rng.exponential(1 / rates.sum(), inquiries).cumsum()
    arrivals = arrivals[arrivals < _MOST_DAYS]
    start = time.after(now, -float(arrivals.max(initial=0.0)))
    classes = rng.choice(len(rates), len(arrivals), p=rates / rates.sum())
    longest = [
        1.2 * lead_time_at(customer_class.acceptance, 0.1) + 0.01 for customer_class in shop.classes
    ]
    scale = job.mean * max(job.cv, LOWEST_CV) ** 2
    quotes, log = [], []
    queue: list[tuple[float, float, float]] = []  # The start, end and size of each open order.
    for number, (day, index) in enumerate(zip(arrivals.tolist(), classes, strict=True), 1):
        customer_class, queue = shop.classes[index], [each for each in queue if each[1] > day]
        sizes, shares = zip(*customer_class.size_mix, strict=True)
        inquiry = make_inquiry(shop, customer_class.name, size=float(rng.choice(sizes, p=shares)))
        lead_time = round(rng.uniform(0.1, 1.0) * longest[index], 4)
        patience = lead_time_at(customer_class.acceptance, 1 - rng.random())
        deadline = patience if patience < lead_time and rng.random() < _NEGOTIATING else None
        lead_time = lead_time if deadline is None else deadline
        jobs = inquiry.size + sum(size for _, _, size in queue)
        if queue:
            jobs -= min((day - queue[0][0]) / job.mean, queue[0][2]) * max(1 - job.cv**2, 0.0)
        late = gamma_tail(jobs * job.mean / scale, scale, np.array([lead_time]))[0]
        quote = Quote(
            number=f"M-{number}",
            at=time.after(start, day),
            inquiry=inquiry,
            status="declined",
            rep=tr("Made-up rep {letter}", letter="ABC"[number % 3]),
            deadline=deadline,
            given_up=inquiry.revenue * rng.uniform(0, 0.15) * (rng.random() < _OVERRIDING),
        )
        if 1 - late[0] >= _DECLINED_BELOW:
            quote = replace(
                quote,
                status="won" if lead_time <= patience else "lost",
                lead_time=lead_time,
                due=Promise(time.after(quote.at, lead_time)),
                on_time=float(1 - late[0]),
                surcharge=0.0 if deadline is None else inquiry.revenue * rng.uniform(0.05, 0.3),
            )
        if quote.status == "won":
            begin = queue[-1][1] if queue else day
            end = begin + sample_order_time(job, inquiry.size, rng)
            queue.append((begin, end, inquiry.size))
            days_late = max(end - day - lead_time, 0.0)
            quote = replace(quote, delivered_at=time.after(start, end), days_late=days_late)
            hours = (end - begin) * time.hours_a_day
            log.append(
                LoggedWork(key=quote.number, job=quote.number, hours=hours, size=inquiry.size)
            )
        quotes.append(quote)
    return History(quotes, log, [], now)
