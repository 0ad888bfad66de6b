"""An ERP and a desk that both change at random. The ERP's orders are the truth."""

import os
import random
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import count

from msgspec.structs import replace

from salesdesk.desk import corrections, finishing
from salesdesk.desk.clock import ClockCheck
from salesdesk.desk.clock_repair import repair_if_needed
from salesdesk.desk.exporting import export_dates
from salesdesk.desk.link import guards
from salesdesk.desk.link.following import apply_check, check_link, note_in_step
from salesdesk.desk.link.settings import read_link
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.lines import Line
from salesdesk.model.routes import Step
from tests.exchange.files import ErpFile

HEADER = "Order,Customer,Line,Part,Qty,Op,Work centre,Hours,Due,Status,Quote"
# On the desk, and in the ERP.
NAMES = {
    "Müller": "Müller GmbH",
    "Rossi": "Rossi S.p.A.",
    "Kovárna Plzeň": "Kovarna Plzen s.r.o.",
    "Schäfer": "Schaefer Pumpen KG",
    "Quill Drives": "QUILL DRIVES LTD",
}


@dataclass
class Delivery:
    line: int
    due: date
    operations: list[tuple[int, str, float]]
    """Those that are left."""
    is_shipped: bool = False
    is_finished_on_the_desk: bool = False


@dataclass
class Job:
    customer: str
    part: str
    deliveries: list[Delivery]
    number: str = ""
    """Empty until the ERP has it."""
    booked_as: str = ""
    quote_cell: str = ""
    exports_since_shipped: int = 0
    is_known_to_the_desk: bool = False
    last_seen: list = field(default_factory=list)

    @property
    def open(self):
        return [each for each in self.deliveries if not each.is_shipped]

    @property
    def to_make(self):
        return [each for each in self.open if not each.is_finished_on_the_desk]


class NoSuchJob(Exception):
    pass


class ErpAndDesk:
    def __init__(self, desk, clock, folder, seed, monkeypatch):
        self.desk, self.clock, self.rng, self.patch = desk, clock, random.Random(seed), monkeypatch
        self.file, self.dates = ErpFile(folder / "open.csv", HEADER), folder / "out" / "dates.csv"
        self.jobs, self.numbers, self.happened = [], count(1), set()
        self.dates.parent.mkdir()
        for _ in range(8):
            self.new_order()
        self.export()
        self.file.link(desk, complete=True)
        self.sync()

    def step(self):
        event = self.rng.choice(EVENTS)
        with suppress(NoSuchJob):
            event(self)
            self.happened.add(event.__name__)
        self.clock.advance(minutes=20)

    def _some(self, test):
        if not (jobs := list(filter(test, self.jobs))):
            raise NoSuchJob
        return self.rng.choice(jobs)

    def _delivery(self, line, after):
        centres = self.rng.sample(["Mills", "Lathes", "Inspection"], self.rng.randint(2, 3))
        hours = self.rng.sample(range(1, 30), len(centres))
        operations = [(10 * n, *each) for n, each in enumerate(zip(centres, hours, strict=True), 1)]
        return Delivery(line, after + timedelta(self.rng.randint(20, 40)), operations)

    def _job(self, deliveries):
        job = Job(self.rng.choice([*NAMES]), f"P-{next(self.numbers)}", [])
        for line in range(1, deliveries + 1):
            after = job.deliveries[-1].due if job.deliveries else self.clock.now.date()
            job.deliveries.append(self._delivery(line, after))
        self.jobs.append(job)
        return job

    def _on_the_desk(self, job):
        book = self.desk.state().book.orders
        own = [order for order in book if order.inquiry.lines[0].product == job.part]
        return sorted(own, key=lambda order: order.due.at)

    def _is_in_step(self, job):
        return job.is_known_to_the_desk and job.last_seen == _facts(job) and bool(job.to_make)

    def new_order(self):
        self._job(self.rng.choice([1, 1, 2, 3])).number = f"SO-{next(self.numbers)}"

    def drop_an_operation(self):
        job = self._some(lambda j: j.number and j.open and j.open[0].operations[1:])
        del job.open[0].operations[0]

    def move_a_date(self):
        job = self._some(lambda j: j.is_known_to_the_desk and j.number and j.open)
        self.rng.choice(job.open).due += timedelta(self.rng.randint(1, 3))

    def add_a_delivery(self):
        job = self._some(lambda j: j.number and self._is_in_step(j))
        job.deliveries.append(self._delivery(len(job.deliveries) + 1, job.deliveries[-1].due))

    def ship(self):
        job = self._some(lambda j: j.number and j.open)
        job.open[0].is_shipped = True

    def reopen(self):
        job = self._some(lambda j: j.number and j.exports_since_shipped > 1)
        last, job.exports_since_shipped = job.deliveries[-1], 0
        last.is_shipped = last.is_finished_on_the_desk = False

    def reuse_a_number(self):
        old = self._some(lambda j: j.number and j.exports_since_shipped)
        self.jobs.remove(old)
        self._job(1).number = old.number

    def book_on_the_desk(self):
        job, scenario = self._job(1), self.desk.state().scenario
        steps = [Step(at=at, hours=hours) for _, at, hours in job.deliveries[0].operations]
        asked = make_inquiry(scenario, "rush", customer=job.customer, steps=steps, revenue=777)
        due = scenario.time.promise_for(job.deliveries[0].due)
        asked = replace(asked, lines=(Line(job.part, 5, 0),))
        job.booked_as = self.desk.run(corrections.add_order, asked, due).reference
        job.is_known_to_the_desk, job.last_seen = True, _facts(job)

    def enter_a_booking(self):
        job = self._some(lambda j: not j.number)
        job.number, job.quote_cell = (
            f"SO-{next(self.numbers)}",
            self.rng.choice(["", job.booked_as]),
        )
        return job

    def enter_a_booking_as_shipped(self):
        job = self.enter_a_booking()
        job.deliveries[0].is_shipped = True

    def mistype_a_quote(self):
        other = self._some(lambda j: not j.number)
        job = self._some(lambda j: not j.number and j.customer != other.customer)
        job.number, job.quote_cell = f"SO-{next(self.numbers)}", other.booked_as

    def finish_on_the_desk(self):
        job = self._some(self._is_in_step)
        self.desk.run(finishing.finish, self._on_the_desk(job)[0].reference)
        job.to_make[0].is_finished_on_the_desk = True
        job.last_seen = _facts(job)

    def miss_one_export(self):
        self.sync()
        job = self._some(lambda j: j.number and j.open)
        before = self._on_the_desk(job)
        self.sync(without=job)
        self.sync()
        assert list(map(_as_it_is, self._on_the_desk(job))) == list(map(_as_it_is, before))

    def write_slowly(self):
        """The share's clock is three seconds off, and the first rows look like a whole file."""
        self.file.write(*self._rows()[:-2])
        os.utime(self.file.path, (guards.time.time() - 3,) * 2)
        with self.patch.context() as patch:
            patch.setattr(guards, "SETTLE_SECONDS", 60.0)
            patch.setattr(guards.time, "sleep", lambda seconds: seconds and self.export())
            check = check_link(self.desk)
        assert not check.has_changes

    def sync_a_year_ahead(self):
        self.clock.advance(days=365)
        self.desk.clock_check.accept(self.desk.clock_jump())
        self.sync()
        self.clock.advance(days=-365)
        # Each run of the command begins afresh.
        self.desk.clock_check = ClockCheck(self.clock)
        self.desk.clock_check.trusting = False
        if jump := self.desk.clock_jump():
            assert not jump.certain
            self.desk.clock_check.accept(jump)
        self.sync()
        next_week = self.clock.now + timedelta(days=7)
        starts = [s.started_at for o in self.desk.state().book.orders for _, s in o.states]
        assert self.desk.clock_jump() is None and all(at < next_week for at in starts if at)

    def _rows(self, without=None):
        rows = []
        for job in (each for each in self.jobs if each.number and each is not without):
            # A booking is shown as shipped until the desk has seen it.
            is_shown = job.booked_as or (int(job.number[3:]) % 2 and not job.exports_since_shipped)
            for each in job.deliveries if is_shown else job.open:
                status = "Shipped" if each.is_shipped else "Open"
                start = f"{job.number},{NAMES[job.customer]},{each.line},{job.part},5"
                end = f"{each.due},{status},{job.quote_cell}"
                rows += [f"{start},{n},{at},{hours},{end}" for n, at, hours in each.operations]
        return rows

    def export(self, without=None):
        return self.file.write(*self._rows(without), at=self.clock.now)

    def sync(self, without=None):
        repair_if_needed(self.desk)
        self.export(without)
        check = check_link(self.desk, force=True)
        while check.problem:
            self.happened.add("asked")
            answers = [question.answers[0] for question in check.plan.unanswered]
            assert {question.about for question in check.plan.unanswered} == {"match"}
            self.file.link(self.desk, *answers, earlier=self.desk.read(read_link), complete=True)
            check = check_link(self.desk, force=True)
        if check.has_changes:
            self.desk.run(apply_check, self.desk, check)
        else:
            note_in_step(self.desk, check)
        for job in self.jobs:
            job.is_known_to_the_desk, job.last_seen = True, _facts(job)
            job.booked_as = "" if job.number else job.booked_as
            job.exports_since_shipped += not job.open
        self._check_book(without)

    def _check_book(self, without):
        truth = [
            (job.number or job.booked_as, job.part, each.due, [op[1:] for op in each.operations])
            for job in self.jobs
            for each in (job.to_make if job is not without else ())
        ]
        book = [
            (order.number, order.inquiry.lines[0].product, order.due.day, _left(order))
            for order in self.desk.state().book.orders
        ]
        assert sorted(book) == sorted(truth)

    def check_the_dates_file(self):
        self.dates.write_text("")
        self.dates.chmod(0o640)
        mode = self.dates.stat().st_mode
        export_dates(self.desk, self.dates)
        lines = self.dates.read_text(encoding="utf-8").splitlines()
        assert len(lines) - 1 == sum(len(job.to_make) for job in self.jobs)
        assert (self.dates.stat().st_mode, [*self.dates.parent.iterdir()]) == (mode, [self.dates])


def _facts(job):
    return [(each.due, len(each.operations)) for each in job.to_make]


def _left(order):
    return [(each.step.at, each.step.hours) for each in order.operations if not each.state.done]


def _as_it_is(order):
    return order.reference, order.inquiry, order.due, order.done, _left(order)


EVENTS = [
    *(ErpAndDesk.new_order, ErpAndDesk.move_a_date, ErpAndDesk.add_a_delivery, ErpAndDesk.reopen),
    *(ErpAndDesk.drop_an_operation, ErpAndDesk.ship, ErpAndDesk.book_on_the_desk) * 2,
    *(ErpAndDesk.reuse_a_number, ErpAndDesk.enter_a_booking, ErpAndDesk.enter_a_booking_as_shipped),
    *(ErpAndDesk.mistype_a_quote, ErpAndDesk.finish_on_the_desk, ErpAndDesk.miss_one_export),
    *(ErpAndDesk.write_slowly, ErpAndDesk.sync_a_year_ahead),
    *(ErpAndDesk.sync,) * 5,
]
