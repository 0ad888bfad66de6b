"""Work centres, their extra shifts and overtime, and the crews that run them."""

import datetime
from typing import Literal

import msgspec
from msgspec.structs import replace

from salesdesk.model import checks
from salesdesk.model.checks import (
    MOST_MACHINES,
    MOST_MONEY,
    Frozen,
    check_range,
    check_text,
    refuse,
)
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.model.shifts import parse_shifts
from salesdesk.support.i18n import tr

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

MOST_PEOPLE = 1000
HOURS_FACTORS = 0.1, 10.0
LONGEST_DELAY = 250.0
_MOST_SHIFTS = 2000


class Shift(Frozen, frozen=True, kw_only=True):
    """Hours beyond the shop's, on each of some `days` of the week or on one `date`."""

    hours: tuple[str, ...]
    machines: int | None = None
    """Numbers 1 to so many. By default all."""
    days: tuple[Weekday, ...] = ()
    date: datetime.date | None = None

    def __post_init__(self) -> None:
        if not self.minutes:
            raise refuse("hours", tr("are missing; give some such as 16:00-23:00"))
        if bool(self.days) == bool(self.date):
            raise refuse("days", tr("give either days of the week or one date"))
        checks.check_distinct("days", list(self.days))
        if self.machines is not None:
            check_range("machines", max(min(self.machines, 1e300), -1e300), 1, MOST_MACHINES)
        if self.date:
            checks.check_year(self.date.year, "date")

    @property
    def minutes(self) -> list[tuple[int, int]]:
        return parse_shifts("hours", self.hours)

    @property
    def length(self) -> float:
        """In hours."""
        return sum(end - start for start, end in self.minutes) / 60

    @property
    def name(self) -> str:
        return f"{self.date or ', '.join(self.days)} {', '.join(self.hours)}"


class ExtraShift(Shift, frozen=True, kw_only=True):
    order: str = ""
    """What it was booked for, as overtime: an order's number, or several."""
    cost: float = 0.0
    """What that overtime was to cost."""


class Overtime(Shift, frozen=True, kw_only=True):
    """What could be worked if an order pays for it."""

    cost_an_hour: float
    """Of one machine."""

    def __post_init__(self) -> None:
        Shift.__post_init__(self)
        check_range("cost_an_hour", self.cost_an_hour, 0, MOST_MONEY / 1e4)


class WorkCentre(Frozen, frozen=True):
    name: str
    machines: int = 1
    hours_a_day: float | None = None
    """By default the shop's."""
    crew: str = ""
    operators: float = 1.0
    """For each running machine."""
    extra_shifts: tuple[ExtraShift, ...] = ()
    overtime: tuple[Overtime, ...] = ()
    hours_factor: float = 1.0
    """What its steps really take, over their stated hours."""
    delay_days: float = 0.0
    """How long a job lies before it is ready for a step here, on average."""
    delay_cv: float = 1.0

    def __post_init__(self) -> None:
        check_text("name", self.name, required=True)
        check_text("crew", self.crew)
        check_range("machines", max(min(self.machines, 1e300), -1e300), 1, MOST_MACHINES)
        check_range("operators", self.operators, 0, MOST_PEOPLE)
        check_range("hours_factor", self.hours_factor, *HOURS_FACTORS)
        check_range("delay_days", self.delay_days, 0, LONGEST_DELAY)
        check_range("delay_cv", self.delay_cv, 0, HIGHEST_CV)
        if self.hours_a_day is not None:
            check_range("hours_a_day", self.hours_a_day, 0.25, 24)
        for field, shifts in (("extra_shifts", self.extra_shifts), ("overtime", self.overtime)):
            checks.check_count(field, len(shifts), _MOST_SHIFTS)
            stated = any(not getattr(each, "order", "") for each in shifts)
            if stated and self.hours_a_day is not None:
                cause = tr("“{centre}” can have either these or hours_a_day; not both")
                raise refuse(field, cause.format(centre=self.name))
            for shift in (each for each in shifts if self.machines_on(each) > self.machines):
                cause = tr(
                    "the shift {shift} is on {count} machines, but “{centre}” has {n}",
                    n=self.machines,
                    shift=shift.name,
                    count=shift.machines,
                    centre=self.name,
                )
                raise refuse(field, cause)

    def machines_on(self, shift: Shift) -> int:
        return shift.machines or self.machines

    def shifts_of(self, machine: int) -> tuple[ExtraShift, ...]:
        return tuple(each for each in self.extra_shifts if machine <= self.machines_on(each))

    def with_machines(self, count: int) -> "WorkCentre":
        """Its shifts stay on the machines that they cover, as far as those remain."""
        shifts = tuple(
            replace(s, machines=min(self.machines_on(s), count)) for s in self.extra_shifts
        )
        overtime = (
            replace(s, machines=s.machines and min(s.machines, count)) for s in self.overtime
        )
        return replace(self, machines=count, extra_shifts=shifts, overtime=tuple(overtime))

    def shifts_from(self, day: datetime.date) -> list[ExtraShift]:
        """The dated ones from that day on, and then the weekly ones."""
        ahead = (each for each in self.extra_shifts if (each.date or day) >= day)
        return sorted(ahead, key=lambda each: each.date or datetime.date.max)

    def in_a_usual_week(self) -> "WorkCentre":
        """Without what holds for single dates, which bears on no long run."""
        weekly = tuple(each for each in self.extra_shifts if each.days)
        return replace(self, extra_shifts=weekly, overtime=())


class Absence(Frozen, frozen=True, kw_only=True):
    first: datetime.date = msgspec.field(name="from")
    last: datetime.date = msgspec.field(name="to")
    people: float = 1.0
    reason: str = ""

    def __post_init__(self) -> None:
        check_range("people", self.people, 0.01, MOST_PEOPLE)
        check_text("reason", self.reason)
        for day in (self.first, self.last):
            checks.check_year(day.year, "from")
        if self.last < self.first:
            raise refuse("to", tr("{last} is before {first}", last=self.last, first=self.first))


class Crew(Frozen, frozen=True):
    name: str
    people: float
    away: tuple[Absence, ...] = ()

    def __post_init__(self) -> None:
        check_text("name", self.name, required=True)
        check_range("people", self.people, 0.01, MOST_PEOPLE)
        checks.check_count("away", len(self.away), _MOST_SHIFTS)
        for each in (each for each in self.away if each.people > self.people):
            cause = tr("{n:g} are away from {day}, but “{crew}” has {people:g}")
            said = {"n": each.people, "day": each.first, "crew": self.name, "people": self.people}
            raise refuse("away", cause.format(**said))

    @property
    def changes(self) -> list[datetime.date]:
        """The days on which somebody leaves or is back."""
        one = datetime.timedelta(1)
        return sorted({day for each in self.away for day in (each.first, each.last + one)})

    def people_on(self, day: datetime.date) -> float:
        away = sum(each.people for each in self.away if each.first <= day <= each.last)
        return max(self.people - away, 0.0)
