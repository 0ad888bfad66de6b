"""A desk that quotes for, and learns from, a simulated floor which is not what it believes."""

from dataclasses import dataclass, field

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.fitting.learning import learn
from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.delays import with_delays_as_waits
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.model.scenario_file import load_bundled
from salesdesk.model.step_times import sample_days, sample_route
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.situation import Situation
from salesdesk.simulation.on_time_fit import fit_on_time
from tests.shops import MONDAY, solved

BELIEVED = load_bundled("machine_shop")
_FUTURES = 100


def with_floor(shop, **figures):
    return replace(shop, work_centres=tuple(replace(c, **figures) for c in shop.work_centres))


SLOWER = with_floor(BELIEVED, hours_factor=1.2, delay_days=1.0)


@dataclass
class Promise:
    day: float
    lead_time: float
    shown: float
    deliveries_before: int
    kept: bool | None = None


@dataclass
class Loop:
    """`records` is "starts" for starts and ends, "ends", or "shipping" for no steps at all.

    The floor may leave an order until it has `put_off_to` days of slack, or keep what is finished
    until its date.
    """

    true: object
    seed: int = 1
    records: str = "ends"
    learns: bool = True
    put_off_to: float | None = None
    ships_on_the_day: bool = False
    shop: object = BELIEVED
    promises: dict = field(default_factory=dict)
    finished: list = field(default_factory=list)
    proposals: list = field(default_factory=list)

    def __post_init__(self):
        self._drawn, self._rng = with_delays_as_waits(self.true), np.random.default_rng(self.seed)
        self._floor, self._desk = (
            ShopFloor(self._drawn, OrderBook()),
            ShopFloor(self.shop, OrderBook()),
        )
        self._days, self._numbers, self.day, self.now = {}, {}, 0.0, MONDAY
        self._solution = solved(self.shop)

    def run(self, deliveries=np.inf, days=np.inf, look_every=10):
        rates = np.array([each.arrival_rate for each in self.true.classes])
        while len(self.finished) < deliveries and self.day < days:
            before, self.day = self.day, self.day + self._rng.exponential(1 / rates.sum())
            self._work_until(self.true.time.after(MONDAY, self.day))
            if self.day // look_every > before // look_every:
                self._look()
            self._inquire(self.true.classes[self._rng.choice(len(rates), p=rates / rates.sum())])
        return self

    def history(self):
        finished, still_open = self.finished, self._desk.book.orders
        if self.records == "shipping":
            finished, still_open = (
                [replace(order, done=(), states=()) for order in each]
                for each in (finished, still_open)
            )
        return History([], [], finished, self.now, still_open)

    def _look(self):
        learned = learn(self.shop, self.history())
        if self.learns and self.proposals:
            learned = learned.after_correction_on(self.proposals[-1][1].orders)
        if learned.calls_for_change:
            self.proposals.append((len(self.finished), learned))
            if self.learns:
                self.shop, self._desk = (
                    learned.scenario,
                    ShopFloor(learned.scenario, self._desk.book),
                )
                self._desk.settle(self.now)
                self._solution = solved(self.shop)

    def _inquire(self, customer_class):
        rng, time = self._rng, self.shop.time
        sizes, shares = zip(*customer_class.size_mix, strict=True)
        asked = {
            "size": rng.choice(sizes, p=shares).item(),
            "route": sample_route(self.true, customer_class.name, rng),
        }
        inquiry, reluctance = make_inquiry(self.shop, customer_class.name, **asked), rng.random()
        advice = Advice(
            Situation.at(self._solution, self._desk.book, self.now, samples=_FUTURES), inquiry
        )
        if advice.best is None or reluctance >= advice.best.acceptance_probability:
            return
        deal, key = advice.deal(advice.best), str(len(self.promises) + 1)
        self.promises[key] = Promise(self.day, deal.offer.lead_time, deal.shown, len(self.finished))
        order = Order(reference=key, inquiry=inquiry, due=deal.due, booked_at=self.now)
        self._desk.add(order)
        real = make_inquiry(self._drawn, customer_class.name, **asked)
        steps, own = list(real.steps), iter(range(1, len(inquiry.steps) + 1))
        delays = {centre.name for centre in self.true.work_centres}
        numbers = [0 if step.wait in delays else next(own) for step in steps]
        if self.put_off_to is not None:
            start = time.after(
                deal.due.at, -self.true.longest_path(inquiry.steps) - self.put_off_to
            )
            steps, numbers = [Step(wait="Put off", until=start), *steps], [0, *numbers]
        if self.ships_on_the_day:
            steps.append(Step(wait="Kept", until=time.after(deal.due.at, -0.2)))
            numbers[-1:] = 0, numbers[-1]
        real = replace(real, steps=tuple(steps))
        self._days[key], self._numbers[key] = sample_days(self._drawn, real, rng), numbers
        self._floor.add(replace(order, inquiry=real))

    def _work_until(self, moment):
        def days_of(order, operation):
            return self._days[order.reference][operation.number - 1]

        for end in self._floor.run_until(moment, days_of, self.now):
            self._catch_up(end.at)
            if number := self._numbers[key := end.order.reference][end.operation.number - 1]:
                self._state_start(end.order, end.operation)
                order = self._desk.finish_step(key, number, end.at)
                if order.status == "finished":
                    self.finished.append(order)
                    self.promises[key].kept = not order.days_late
                self._desk.settle(end.at)
        self._catch_up(moment)
        for order, operation in self._floor.book.running:
            self._state_start(order, operation)

    def _catch_up(self, moment):
        if due := [at for at in self._desk.ends_of_delays() if self.now < at <= moment]:
            self._desk.open_up(min(due), moment)
        self.now = moment

    def _state_start(self, real, operation):
        number = self._numbers[real.reference][operation.number - 1]
        if self.records != "starts" or operation.step.wait or not number:
            return
        state, orders = operation.state, []
        for order in self._desk.book.orders:
            for each in order.current:
                if (order.reference, each.number) == (real.reference, number):
                    order = order.with_state(
                        each, started_at=state.started_at, machine=state.machine, start_stated=True
                    )
                elif each.running and (each.step.at, each.state.machine) == (
                    operation.step.at,
                    state.machine,
                ):
                    order = order.taken_off(each, 0.0)
            orders.append(order)
        self._desk = ShopFloor(self.shop, OrderBook(tuple(orders)))

    def shown_and_kept(self, after_deliveries=150, more=650):
        """Of the promises that follow so many deliveries, with nothing learned after them."""
        self.run(after_deliveries)
        self._solution = fit_on_time(solved(self.shop))
        self.run(after_deliveries + more, look_every=np.inf)
        known = [p for p in self.promises.values() if p.kept is not None]
        late = [(p.shown, p.kept) for p in known if p.deliveries_before > after_deliveries]
        return tuple(np.mean(late, axis=0).tolist())

    def lead_times_by_year(self):
        days, lead_times = np.array([(p.day, p.lead_time) for p in self.promises.values()]).T
        years = np.minimum(days // 260, round(self.day / 260) - 1).astype(int)
        return (np.bincount(years, lead_times) / np.bincount(years)).tolist()


LYING_HABITS = [
    {"put_off_to": 3.0},
    {"ships_on_the_day": True},
    {"put_off_to": 3.0, "records": "shipping"},
]


def lead_times_over_five_years(habit):
    """The mean of three runs, since two years of one differ by about 4% by luck alone."""
    loops = [Loop(SLOWER, seed, **habit).run(days=5 * 260, look_every=20) for seed in (1, 2, 3)]
    assert all(loop.shop.has_delays for loop in loops)
    return np.mean([loop.lead_times_by_year() for loop in loops], axis=0)
