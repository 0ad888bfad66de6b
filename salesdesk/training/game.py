"""The game: the trainee's shop and the desk's, on the same customers and job times."""

import math
from typing import Self

from msgspec.structs import replace

from salesdesk.model.orders import Order
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.quoting.risk import Forecast, forecast, forecast_with
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched
from salesdesk.training.call import Call
from salesdesk.training.customers import draw_sample
from salesdesk.training.lesson import Lesson, Mode
from salesdesk.training.record import Decision, GameRecord, Ledger
from salesdesk.training.workshop import Workshop, opening_book


class Game:
    """All of its state is in `record`. For one thread at a time."""

    def __init__(self, record: GameRecord, solution: Solution) -> None:
        self.record, self.solution = record, solution
        self.workshop = Workshop(record.lesson, record.cast.job_days)
        self.call = self._call_to(record.you)
        """The customer who is waiting for the trainee. The clock stands still meanwhile."""

    @classmethod
    def start(
        cls,
        lesson: Lesson,
        mode: Mode = "coached",
        trainee: str = "",
        known: Solution | None = None,
        progress: Progress = unwatched,
    ) -> Self:
        """`known` saves solving, if it is of the same shop."""
        book = opening_book(lesson)
        ledger = Ledger(book.as_of(lesson.opening, lesson.shop.time, "h2").orders)
        record = GameRecord(
            trainee=" ".join(trainee.split()),
            mode=lesson.mode or mode,
            day=0.0,
            lesson=lesson,
            cast=draw_sample(lesson, book),
            you=ledger,
            desk=ledger,
        )
        return cls.resume(record, known, progress)

    @classmethod
    def resume(
        cls, record: GameRecord, known: Solution | None = None, progress: Progress = unwatched
    ) -> Self:
        shop = record.lesson.shop
        return cls(record, (known and known.reused_for(shop)) or solve(shop, progress))

    @property
    def answered(self) -> int:
        return self.record.you.answered

    @property
    def finished(self) -> bool:
        return self.record.finished

    def situation(self) -> Situation:
        """The trainee's shop, now."""
        return self._situation(self.record.you, self.record.day)

    def run(self, days: float = math.inf) -> None:
        """Let working days pass, but stop at the next inquiry, or at the game's end."""
        if self.call or self.finished:
            return
        record = self.record
        coming = record.cast.customers[self.answered :]
        day = min(record.day + days, coming[0].arrives if coming else math.inf)
        you, desk = (self._worked(ledger, day) for ledger in (record.you, record.desk))
        if math.isinf(day):
            ends = (o.finished_at for o in (*you.orders, *desk.orders) if o.finished_at)
            day = max([record.day, *map(self.workshop.day_of, ends)])
        self.record = replace(record, day=day, you=you, desk=desk)
        self.call = self._call_to(you)

    def decide(self, decision: Decision) -> None:
        """Make a move of `call`. Once the call is over, the desk takes the same one in its shop."""
        if self.call is None or decision.customer != self.call.number:
            raise InputError(tr("That customer is not on the line."))
        you, desk = self._after(self.record.you, decision), self.record.desk
        while desk.answered < you.answered and (call := self._call_to(desk)):
            desk = self._after(desk, call.as_advised())
        self.record = replace(self.record, you=you, desk=desk)
        self.call = self._call_to(you)

    def follow_advice(self) -> None:
        """Play to the end as the desk would."""
        while not self.finished:
            self.run()
            if self.call:
                self.decide(self.call.as_advised())

    def situation_before(self, number: int) -> Situation:
        """The trainee's shop as it stood when that customer rang."""
        later = self.record.cast.customers[number:]
        return self._situation(self.record.you, later[0].arrives, {c.reference for c in later})

    def timeline_of(self, decision: Decision) -> tuple[Situation, list[Forecast]]:
        """The book as it stood, with the trainee's offer in it; or the one that they refused."""
        situation = self.situation_before(decision.customer)
        rows, terms = forecast(situation), decision.terms or decision.advised
        if terms is None:
            return situation, rows
        advice = Advice(situation, self.record.cast.customers[decision.customer].inquiry)
        offer = advice.quoter.named(terms.lead_time, min(terms.position, len(rows) + 1))
        return situation, forecast_with(advice, offer)

    def _situation(self, ledger: Ledger, day: float, unplaced: set[str] | None = None) -> Situation:
        book = self.workshop.book_at(ledger.orders, day, unplaced or ())
        return Situation.at(self.solution, book, self.workshop.moment(day), "h2")

    def _worked(self, ledger: Ledger, day: float) -> Ledger:
        return replace(ledger, orders=self.workshop.worked_until(ledger.orders, day))

    def _call_to(self, ledger: Ledger) -> Call | None:
        record, number = self.record, ledger.answered
        customers = record.cast.customers
        if number == len(customers) or customers[number].arrives > record.day:
            return None
        before = ledger.decisions[-1] if ledger.decisions else None
        situation = self._situation(ledger, record.day)
        return Call(situation, number, customers[number], record.lesson.most_extra, before)

    def _after(self, ledger: Ledger, decision: Decision) -> Ledger:
        orders, day = list(ledger.orders), self.record.day
        if decision.reply == "ordered" and (terms := decision.terms):
            customer = self.record.cast.customers[decision.customer]
            order = Order(
                reference=customer.reference,
                inquiry=customer.inquiry,
                due=terms.due,
                booked_at=self.workshop.moment(day),
                surcharge=terms.surcharge,
            )
            orders.insert(sum(bool(o.finished_at) for o in orders) + terms.position - 1, order)
        ledger = self._worked(Ledger(tuple(orders), (*ledger.decisions, decision)), day)
        left = self._situation(ledger, day).days_of_work
        cost = self.solution.bottleneck.congestion_at(
            0.0, left / self.solution.scenario.processing.mean
        )
        return replace(ledger, work_left=left, work_left_cost=float(cost))
