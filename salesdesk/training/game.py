"""The game: the trainee's shop and the desk's, on the same customers and job times."""

import dataclasses
import math
import threading
from typing import Self

import numpy as np
from msgspec.structs import replace

from salesdesk.floor.opening_hours import with_shifts
from salesdesk.model.loads import machine_counts
from salesdesk.model.orders import Order
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.quoting.on_time_map import kept_map
from salesdesk.quoting.overtime import with_overtime
from salesdesk.quoting.risk import Forecast, forecast, forecast_with
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched
from salesdesk.training.call import Call
from salesdesk.training.customers import draw_sample
from salesdesk.training.lesson import Lesson, Mode
from salesdesk.training.record import Decision, GameRecord, Player
from salesdesk.training.workshop import Workshop, opening_book


class Game:
    """All of its state is in `record`. For one thread at a time, but any may look back at a call.

    Where `is_sampled`, moves and timelines are too slow for the window's thread.
    """

    def __init__(self, record: GameRecord, solution: Solution) -> None:
        self.record, self.solution = record, solution
        self.workshop = Workshop(record.lesson, record.sample)
        self.call: Call | None = None
        """The customer who is waiting for the trainee. The clock stands still meanwhile."""
        self._before_calls = [_opening_player(record.lesson)]
        self._timelines: dict[Decision, tuple[Situation, list[Forecast]]] = {}
        self._replaying = threading.Lock()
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
        player = _opening_player(lesson)
        record = GameRecord(
            trainee=" ".join(trainee.split()),
            mode=lesson.mode or mode,
            day=0.0,
            lesson=lesson,
            sample=draw_sample(lesson, opening_book(lesson)),
            you=player,
            desk=player,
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
        you, desk = (self._worked(player, record.day, day) for player in (record.you, record.desk))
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
            call = self._call_to(desk, self._situation(desk, self.record.day))
            if call is None:
                break
            desk = self._after(desk, call.as_advised())
        self._move_to(replace(self.record, you=you, desk=desk))

    def situation_before(self, number: int) -> Situation:
        """The trainee's shop as it stood when that customer rang. Their answers are replayed."""
        customers, known = self.record.sample.customers, self._before_calls
        last_moves = {each.customer: each for each in self.record.you.decisions}
        while (before := len(known) - 1) < number:
            player = self._with_outcome(known[before], last_moves[before])
            since, day = customers[before].arrives, customers[before + 1].arrives
            known.append(self._worked(player, since, day))
        return self._situation(known[number], customers[number].arrives)

    def book_before(self, number: int) -> tuple[Situation, list[Forecast]]:
        with self._replaying:
            situation = self.situation_before(number)
        return situation, forecast(situation)

    def timeline_of(self, decision: Decision) -> tuple[Situation, list[Forecast]]:
        """The book as it stood, with the trainee's offer in it; or the one that they refused."""
        if decision not in self._timelines:
            situation, rows = self.book_before(decision.customer)
            if terms := decision.terms or decision.advised:
                situation = with_overtime(situation, terms.overtime)
                advice = Advice(situation, self.record.sample.customers[decision.customer].inquiry)
                offer = advice.quoter.named(terms.lead_time, min(terms.position, len(rows) + 1))
                rows = forecast_with(advice, offer)
            self._timelines[decision] = situation, rows
        return self._timelines[decision]

    def _move_to(self, record: GameRecord) -> None:
        self.record, self._now = record, self._situation(record.you, record.day)
        self.call = self._call_to(record.you, self._now)

    def _workshop_of(self, player: Player) -> Workshop:
        record, overtime = self.record, player.overtime
        return Workshop(record.lesson, record.sample, overtime) if overtime else self.workshop

    def _situation(self, player: Player, day: float) -> Situation:
        workshop, solution = self._workshop_of(player), self.solution
        if player.overtime:
            shop = with_shifts(solution.scenario, player.overtime)
            solution = dataclasses.replace(solution, scenario=shop)
        book = workshop.book_at(player.orders, day)
        return Situation.at(solution, book, workshop.moment(day), "h2")

    def _worked(self, player: Player, since: float, day: float) -> Player:
        orders = self._workshop_of(player).worked_until(player.orders, since, day)
        return replace(player, orders=orders)

    def _call_to(self, player: Player, situation: Situation) -> Call | None:
        record, number = self.record, player.answered
        customers = record.sample.customers
        if number == len(customers) or customers[number].arrives > record.day:
            return None
        before = player.decisions[-1] if player.decisions else None
        return Call(situation, number, customers[number], record.lesson.most_extra, before)

    def _with_outcome(self, player: Player, decision: Decision) -> Player:
        player = replace(player, decisions=(*player.decisions, decision))
        if decision.reply != "ordered" or (terms := decision.terms) is None:
            return player
        customer, workshop = self.record.sample.customers[decision.customer], self.workshop
        called = placed = workshop.moment(customer.arrives)
        due = terms.due
        if customer.answers_after and decision.move == "quote":
            time, placed = workshop.shop.time, workshop.moment(customer.ordered_on)
            due = time.promise_after(placed, terms.lead_time)
            if time.whole_days:
                due = time.working_date_after(placed, time.working_dates_until(called, terms.due))
        order = Order(
            reference=customer.reference,
            inquiry=customer.inquiry,
            due=due,
            booked_at=placed,
            surcharge=terms.surcharge,
        )
        place = terms.position, customer.arrives
        orders = self._workshop_of(player).with_order(player.orders, order, *place)
        return replace(player, orders=orders)

    def _after(self, player: Player, decision: Decision) -> Player:
        player, now = self._with_outcome(player, decision), self.workshop.moment(self.record.day)
        # Orders that are still to come will take the shop's time too.
        as_if_here = tuple(replace(o, booked_at=min(o.booked_at, now)) for o in player.orders)
        left = self._situation(replace(player, orders=as_if_here), self.record.day)
        stopped = left.book.days_to_restart(left.time, left.now) * machine_counts(left.scenario)
        work = left.forecaster.work_left + stopped
        cost = self.solution.congestion(np.zeros_like(work), work)
        return replace(player, work_left=left.days_of_work, work_left_cost=float(cost))


def _opening_player(lesson: Lesson) -> Player:
    return Player(opening_book(lesson).as_of(lesson.opening, lesson.shop.time, "h2").orders)
