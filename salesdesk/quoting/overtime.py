"""The search for the overtime that does what is wanted at the least cost."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace as edited

from salesdesk.floor.opening_hours import CentreShift, cost_of, with_shifts
from salesdesk.model.centres import ExtraShift, Overtime, WorkCentre
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import shift_rows, shift_times
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.usage import PlannedWork, overdraft
from salesdesk.support.progress import Progress

Shifts = tuple[CentreShift, ...]

# So many shifts are considered. They are ranked on few futures, and the best are tried alone.
_MOST_SHIFTS, _SAMPLES_TO_RANK, _TRIED_ALONE = 24, 200, 3


class Verdict(NamedTuple):
    is_enough: bool
    worth: float
    """Ranks the shifts. It is money where the search is for the most profit."""
    plan: Callable[[], PlannedWork]


Judge = Callable[[Situation], Verdict]


@dataclass(frozen=True)
class OvertimePlan:
    shifts: Shifts
    situation: Situation
    """With them."""
    relief: float
    """The expected late cost that they spare the orders in the book."""

    @property
    def cost(self) -> float:
        return cost_of(self.shifts)


def possible_shifts(situation: Situation, until: datetime, own: Container[str] = ()) -> Shifts:
    """Those that begin by then at centres with work. Of many: at `own` centres, and early."""
    scenario, now, found = situation.scenario, situation.now, []
    for index, centre in enumerate(scenario.work_centres):
        if centre.overtime and (centre.name in own or situation.forecaster.work_left[index]):
            found += [
                each
                for rule in centre.overtime
                for day in _days_of(scenario, rule, now, until)
                if (each := _priced(scenario, centre, rule, day))
            ]
    found.sort(key=lambda each: (each.centre not in own, each.shift.date))
    return tuple(found[:_MOST_SHIFTS])


def with_overtime(situation: Situation, shifts: Shifts) -> Situation:
    return situation.in_shop(with_shifts(situation.scenario, shifts)) if shifts else situation


def best_overtime(
    situation: Situation, options: Shifts, judge: Judge, progress: Progress
) -> OvertimePlan | None:
    """The cheapest that is enough. If none is needed for that, the one that gains most, if any."""
    if not options or not (best := _Search(situation, judge, progress).best_of(options)):
        return None
    after = with_overtime(situation, best)
    in_turn = tuple(sorted(best, key=lambda each: (each.shift.date, each.shift.minutes)))
    relief = situation.forecaster.expected_late_cost - after.forecaster.expected_late_cost
    return OvertimePlan(in_turn, after, relief)


class _ShiftTrial(NamedTuple):
    """All that is kept of a forecast, whose futures are large."""

    is_enough: bool
    worth: float
    overdraft: float


class _Search:
    def __init__(self, situation: Situation, judge: Judge, progress: Progress) -> None:
        self._situation, self._judge, self._progress = situation, judge, progress
        few = min(situation.samples or _SAMPLES_TO_RANK, _SAMPLES_TO_RANK)
        self._rough = replace(situation, samples=few)
        self._trials: dict[tuple[Shifts, bool], _ShiftTrial] = {}
        self._is_for_profit = self._try(()).is_enough

    def best_of(self, options: Shifts) -> Shifts:
        if not (self._is_for_profit or self._try(options).is_enough):
            return ()
        alone = {each: self._try((each,), roughly=True) for each in options}
        without = self._try((), roughly=True).worth
        gains = {each: trial.worth - without for each, trial in alone.items()}
        ranked = tuple(sorted(options, key=lambda each: -gains[each] / max(each.shift.cost, 1e-9)))
        count = next((n for n in range(1, len(ranked)) if self._needs_no_more(ranked, n)), None)
        single = [(each,) for each in ranked if gains[each] > 0 and alone[each].is_enough]
        tried = map(self._trimmed, [ranked[:count], *single[:_TRIED_ALONE]])
        best = max([(), *tried], key=self._value)
        return best if self._value(best)[0] else ()

    def _needs_no_more(self, ranked: Shifts, count: int) -> bool:
        if self._is_for_profit:
            return self._value(ranked[: count + 1]) <= self._value(ranked[:count])
        return self._try(ranked[:count]).is_enough

    def _trimmed(self, shifts: Shifts) -> Shifts:
        """From the least useful on: without it, or else on as few machines as will do."""
        for index in reversed(range(len(shifts) * self._try(shifts).is_enough)):
            head, tail = shifts[:index], shifts[index + 1 :]
            if self._value(head + tail) > self._value(shifts):
                shifts = head + tail
                continue
            fewer = _on_fewer_machines(self._situation.scenario, shifts[index])
            while fewer:
                middle = len(fewer) // 2
                if self._value(trial := (*head, fewer[middle], *tail)) >= self._value(shifts):
                    shifts, fewer = trial, fewer[:middle]
                else:
                    fewer = fewer[middle + 1 :]
        return shifts

    def _value(self, shifts: Shifts) -> tuple[bool, float]:
        trial, bought = self._try(shifts), _days_bought(self._situation.scenario, shifts)
        # A short shift must not serve just to start a long step that nobody can go on with.
        is_staffed = trial.overdraft <= self._try(()).overdraft + bought + 1e-6
        return trial.is_enough and is_staffed, trial.worth * self._is_for_profit - cost_of(shifts)

    def _try(self, shifts: Shifts, *, roughly: bool = False) -> _ShiftTrial:
        if (shifts, roughly) not in self._trials:
            self._progress(0.0)
            shop = with_overtime(self._rough if roughly else self._situation, shifts)
            is_enough, worth, plan = self._judge(shop)
            counts = shop.scenario.scarce_crews and not roughly and (is_enough or not shifts)
            short = overdraft(shop, plan()) if counts else 0.0
            self._trials[shifts, roughly] = _ShiftTrial(is_enough, worth, short)
        return self._trials[shifts, roughly]


def _days_bought(scenario: Scenario, shifts: Shifts) -> float:
    """Of people."""
    hours = (s.length * (s.machines or 0) * scenario.centre(name).operators for name, s in shifts)
    return sum(hours) / scenario.time.hours_a_day


def _days_of(scenario: Scenario, rule: Overtime, now: datetime, until: datetime) -> list[date]:
    starts, _, days = shift_rows(
        scenario.time.calendar, rule, range(now.year - 1, until.year + 2)
    ).T
    days, first = np.unique(days, return_index=True)
    within = (starts[first] >= now.timestamp()) & (starts[first] < until.timestamp())
    return [date.fromordinal(int(day)) for day in days[within][:_MOST_SHIFTS]]


def _priced(
    scenario: Scenario, centre: WorkCentre, rule: Overtime, day: date, machines: int = 0
) -> CentreShift | None:
    """Hours in which a machine is open anyway cost nothing. None if they all are."""
    machines = machines or centre.machines_on(rule)
    # It has an order, if no number yet: a centre with its own hours_a_day takes no other shift.
    shift = ExtraShift(hours=rule.hours, machines=machines, date=day, order="?")
    hours = 0.0
    for start, end in shift_times(scenario.time, shift):
        for machine in range(1, machines + 1):
            clock = scenario.machine_time(centre.name, machine)
            hours += (end.timestamp() - start.timestamp()) / 3600
            hours -= clock.days_between(start, end) * clock.hours_a_day
    cost = round(hours * rule.cost_an_hour, 2)
    return CentreShift(centre.name, edited(shift, cost=cost)) if hours > 1e-6 else None


def _on_fewer_machines(scenario: Scenario, option: CentreShift) -> list[CentreShift]:
    centre, (_, shift) = scenario.centre(option.centre), option
    assert shift.date
    rule = next(
        rule
        for rule in centre.overtime
        if rule.hours == shift.hours and _priced(scenario, centre, rule, shift.date) == option
    )
    counts = range(1, centre.machines_on(shift))
    return [each for n in counts if (each := _priced(scenario, centre, rule, shift.date, n))]
