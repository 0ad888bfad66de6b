"""The game: the trainee's shop and the desk's, on the same customers and job times."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Self

import numpy as np
from msgspec.structs import replace

from salesdesk.model.loads import machine_counts
from salesdesk.model.orders import Order
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.quoting.on_time_map import kept_map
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
    """All of its state is in `record`. For one thread at a time.

    Where `is_sampled`, moves and timelines are too slow for the window's thread.
    """

    def __init__(self, record: GameRecord, solution: Solution) -> None:
        self.record, self.solution = record, solution
        self.workshop = Workshop(record.lesson, record.sample)
        self.call: Call | None = None
        """The customer who is waiting for the trainee. The clock stands still meanwhile."""
        self._orders_before = [_opening_ledger(record.lesson).orders]
        self._timelines: dict[Decision, tuple[Situation, list[Forecast]]] = {}
        self._move_to(record)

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
        ledger = _opening_ledger(lesson)
        record = GameRecord(
            trainee=" ".join(trainee.split()),
            mode=lesson.mode or mode,
            day=0.0,
            lesson=lesson,
            sample=draw_sample(lesson, opening_book(lesson)),
            you=ledger,
            desk=ledger,
        )
        return cls.resume(record, known, progress)

    @classmethod
    def resume(
        cls, record: GameRecord, known: Solution | None = None, progress: Progress = unwatched
    ) -> Self:
        shop = replace(record.lesson.shop, policy="h2")
        solution = (known and known.reused_for(shop)) or solve(shop, progress)
        return cls(record, solution)

    @property
    def answered(self) -> int:
        return self.record.you.answered

    @property
    def finished(self) -> bool:
        return self.record.finished

    @property
    def is_sampled(self) -> bool:
        lesson = self.record.lesson
        return not lesson.shop.starts_as_one_queue or any(s.planned for s in lesson.breakdowns)

    def situation(self) -> Situation:
        """The trainee's shop, now."""
        return self._now

    def take_on_time_map(self) -> None:
        """Once the shop has been simulated: from the next move, chances count later orders.

        The advice stays as it was, so that it is the same in the whole game.
        """
        found = kept_map(self.solution.scenario)
        self.solution = dataclasses.replace(
            self.solution, on_time_map=found, minimums_as_shown=False
        )

    def run(self, days: float = math.inf) -> None:
        """Let working days pass, but stop at the next inquiry, or at the game's end."""
        if self.call or self.finished:
            return
        record = self.record
        coming = record.sample.customers[self.answered :]
        day = min(record.day + days, coming[0].arrives if coming else math.inf)
        you, desk = (self._worked(ledger, day) for ledger in (record.you, record.desk))
        if math.isinf(day):
            ends = (o.finished_at for o in (*you.orders, *desk.orders) if o.finished_at)
            day = max([record.day, *map(self.workshop.day_of, ends)])
        self._move_to(replace(record, day=day, you=you, desk=desk))

    def decide(self, decision: Decision) -> None:
        """Make a move of `call`. Once the call is over, the desk takes the same one in its shop."""
        if self.call is None or decision.customer != self.call.number:
            raise InputError(tr("That customer is not on the line."))
        you, desk = self._after(self.record.you, decision), self.record.desk
        while desk.answered < you.answered:
            call = self._call_to(desk, self._situation(desk.orders, self.record.day))
            if call is None:
                break
            desk = self._after(desk, call.as_advised())
        self._move_to(replace(self.record, you=you, desk=desk))

    def situation_before(self, number: int) -> Situation:
        """The trainee's shop as it stood when that customer rang. Their answers are replayed."""
        customers, known = self.record.sample.customers, self._orders_before
        last_moves = {each.customer: each for each in self.record.you.decisions}
        while (before := len(known) - 1) < number:
            orders = self._with_outcome(known[before], last_moves[before])
            since, day = customers[before].arrives, customers[before + 1].arrives
            known.append(self.workshop.worked_until(orders, since, day))
        return self._situation(known[number], customers[number].arrives)

    def timeline_of(self, decision: Decision) -> tuple[Situation, list[Forecast]]:
        """The book as it stood, with the trainee's offer in it; or the one that they refused."""
        if decision not in self._timelines:
            situation = self.situation_before(decision.customer)
            rows, terms = forecast(situation), decision.terms or decision.advised
            if terms:
                advice = Advice(situation, self.record.sample.customers[decision.customer].inquiry)
                offer = advice.quoter.named(terms.lead_time, min(terms.position, len(rows) + 1))
                rows = forecast_with(advice, offer)
            self._timelines[decision] = situation, rows
        return self._timelines[decision]

    def _move_to(self, record: GameRecord) -> None:
        self.record, self._now = record, self._situation(record.you.orders, record.day)
        self.call = self._call_to(record.you, self._now)

    def _situation(self, orders: Sequence[Order], day: float) -> Situation:
        book = self.workshop.book_at(orders, day)
        return Situation.at(self.solution, book, self.workshop.moment(day), "h2")

    def _worked(self, ledger: Ledger, day: float) -> Ledger:
        orders = self.workshop.worked_until(ledger.orders, self.record.day, day)
        return replace(ledger, orders=orders)

    def _call_to(self, ledger: Ledger, situation: Situation) -> Call | None:
        record, number = self.record, ledger.answered
        customers = record.sample.customers
        if number == len(customers) or customers[number].arrives > record.day:
            return None
        before = ledger.decisions[-1] if ledger.decisions else None
        return Call(situation, number, customers[number], record.lesson.most_extra, before)

    def _with_outcome(self, orders: tuple[Order, ...], decision: Decision) -> tuple[Order, ...]:
        if decision.reply != "ordered" or (terms := decision.terms) is None:
            return orders
        customer = self.record.sample.customers[decision.customer]
        order = Order(
            reference=customer.reference,
            inquiry=customer.inquiry,
            due=terms.due,
            booked_at=self.workshop.moment(customer.arrives),
            surcharge=terms.surcharge,
        )
        return self.workshop.with_order(orders, order, terms.position, customer.arrives)

    def _after(self, ledger: Ledger, decision: Decision) -> Ledger:
        orders = self._with_outcome(ledger.orders, decision)
        left = self._situation(orders, self.record.day)
        stopped = left.book.days_to_restart(left.time, left.now) * machine_counts(left.scenario)
        work = left.forecaster.work_left + stopped
        cost = self.solution.congestion(np.zeros_like(work), work)
        return Ledger(orders, (*ledger.decisions, decision), left.days_of_work, float(cost))


def _opening_ledger(lesson: Lesson) -> Ledger:
    return Ledger(opening_book(lesson).as_of(lesson.opening, lesson.shop.time, "h2").orders)
