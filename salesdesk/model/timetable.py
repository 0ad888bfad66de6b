"""When each machine is open and how many people are there, as one table.

A machine is open in the shop's hours and in the extra shifts that cover it, less its stops. The
table counts *open days*: the time in which the shop or any extra shift is at work, in units of a
working day. Without extra shifts they are the working days themselves.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from salesdesk.model.checks import LAST_YEAR
from salesdesk.model.order_book import Stop, unstaffed
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import WorkingTime, covers
from salesdesk.support.arrays import Bools, Floats, Ints, Records, record_type

# It lasts from `since`, in open days, until the next. `day` is that moment in working days.
# `in_hours` is for the shop's own hours, and `ordinary` for those that waits count.
STRETCH = record_type("since day", "in_hours ordinary")


class Timetable(NamedTuple):
    """By stretch. All is open in the last but one, which never ends."""

    stretches: Records
    open: Ints
    """By centre, with a bit for each machine."""
    stop_ahead: Ints
    """The same. A step takes such a machine only if no other is free."""
    people: Floats
    """By scarce crew."""

    def working_days(self, open_days: Floats) -> Floats:
        return self._converted(open_days, "since", "day")

    def open_days(self, working_days: Floats) -> Floats:
        """What falls between two working days is put at the start of the second."""
        return np.where(
            working_days > 0, self._converted(working_days, "day", "since"), working_days
        )

    def days_open(self, centre: int, machine: int, until: Floats) -> Floats:
        """For how long a machine, from 1, is open from now until those open days."""
        is_open, since = self._is_open(centre, machine), self.stretches["since"][:-1]
        totals = np.append(0.0, np.cumsum(np.diff(since) * is_open[: len(since) - 1]))
        rows = np.maximum(np.searchsorted(since, until, side="right") - 1, 0)
        return np.asarray(totals[rows] + (until - since[rows]) * is_open[rows])

    def closed(self, centre: int, machine: int) -> list[tuple[float, float]]:
        rows = np.flatnonzero(self._is_open(centre, machine)[:-1] == 0)
        return list(zip(*(self.stretches["since"][rows + n].tolist() for n in (0, 1)), strict=True))

    def _converted(self, days: Floats, given: str, wanted: str) -> Floats:
        rows = self.stretches[
            np.maximum(np.searchsorted(self.stretches[given], days + 1e-9) - 1, 0)
        ]
        return np.asarray(rows[wanted] + (days - rows[given]) * rows["in_hours"])

    def _is_open(self, centre: int, machine: int) -> Ints:
        return (self.open[:, centre] >> (machine - 1)) & 1


def timetable(scenario: Scenario, stops: Sequence[Stop], now: datetime, days: float) -> Timetable:
    """For at least so many working days from `now`, and past every stop and absence."""
    shop, stops = scenario.time, [s for s in (*stops, *unstaffed(scenario)) if s.until > now]
    changes = [at for stop in stops for at in (stop.since, stop.until)] + _absence_edges(scenario)
    if not (
        scenario.has_extra_shifts or shop.calendar.special_days or any(at > now for at in changes)
    ):
        return _with_open_end(scenario, np.zeros(0), *np.zeros((4, 0), np.intp))
    end = max([shop.after(now, days), *changes])
    hours = {
        (name, machine): scenario.machine_time(name, machine)
        for name, centre in zip(scenario.centre_names, scenario.centres, strict=True)
        for machine in range(1, centre.machines + 1)
    }
    clocks = {shop, shop.ordinary, scenario.open_time, *hours.values()}
    shifts = {clock: clock.stretches(now, end) for clock in clocks}
    moments = [np.array([at.timestamp() for at in (now, end, *changes)])]
    moments += [edges for each in shifts.values() for edges in each]
    edges = np.unique(np.concatenate(moments).clip(now.timestamp(), end.timestamp()))
    at_work = covers(*shifts[scenario.open_time], edges[:-1])
    starts, lengths = edges[:-1][at_work], np.diff(edges)[at_work] / (3600 * shop.hours_a_day)

    def within(since: datetime, until: datetime) -> Bools:
        return (starts >= since.timestamp()) & (starts < until.timestamp())

    is_open = {clock: covers(*shifts[clock], starts) for clock in clocks}
    masks = np.zeros((2, len(starts), len(scenario.centres)), np.int64)
    for index, (name, centre) in enumerate(
        zip(scenario.centre_names, scenario.centres, strict=True)
    ):
        for machine in range(1, centre.machines + 1):
            up = is_open[hours[name, machine]]
            ahead = np.zeros(len(starts), bool)
            for stop in (stop for stop in stops if stop.holds_up(name, machine)):
                up = up & ~within(stop.since, stop.until)
                ahead |= within(now, stop.until) & bool(stop.centre)
            masks[:, :, index] |= np.array([up, ahead], np.int64) << (machine - 1)
    people = np.tile([float(crew.people) for crew in scenario.scarce_crews], (len(starts), 1))
    for index, crew in enumerate(scenario.scarce_crews):
        for each in crew.away:
            away = within(shop.midnight(each.first), shop.midnight(each.last + timedelta(1)))
            people[:, index] = np.maximum(people[:, index] - each.people * away, 0.0)
    return _with_open_end(scenario, lengths, is_open[shop], is_open[shop.ordinary], masks, people)


def next_change(scenario: Scenario, after: datetime) -> datetime | None:
    """When machines next open or close at other times than all do, or people come or go."""
    moments = [at for at in _absence_edges(scenario) if at > after]
    if scenario.has_extra_shifts and after.year < LAST_YEAR:
        for clock in {scenario.time, *_machine_times(scenario)}:
            edges = np.concatenate(clock.stretches(after, clock.next_working(after) + timedelta(2)))
            moments += [
                clock.moment(at) for at in np.sort(edges[edges > after.timestamp()])[:1].tolist()
            ]
    return min(moments, default=None)


def _machine_times(scenario: Scenario) -> set[WorkingTime]:
    return {
        scenario.machine_time(centre.name, centre.machines_on(shift))
        for centre in scenario.work_centres
        for shift in centre.extra_shifts
    }


def _absence_edges(scenario: Scenario) -> list[datetime]:
    return [scenario.time.midnight(day) for crew in scenario.scarce_crews for day in crew.changes]


def _with_open_end(
    scenario: Scenario,
    lengths: Floats,
    in_hours: Bools,
    ordinary: Bools,
    masks: Ints,
    people: Floats,
) -> Timetable:
    """Neighbours that are alike become one."""
    full = [(1 << centre.machines) - 1 for centre in scenario.centres]
    crews = [float(crew.people) for crew in scenario.scarce_crews]
    up, ahead = masks.reshape(2, len(lengths), len(full))
    up, ahead = np.vstack([up, full, full]), np.vstack([ahead, np.zeros((2, len(full)), np.int64)])
    people = np.vstack([people.reshape(len(lengths), len(crews)), np.tile(crews, (2, 1))])
    stretches = np.zeros(len(lengths) + 2, STRETCH)
    stretches["since"][1:] = np.append(lengths.cumsum(), np.inf)
    stretches["day"][1:] = np.append((lengths * in_hours).cumsum(), np.inf)
    stretches["in_hours"], stretches["ordinary"] = (
        np.append(e, [1, 1]) for e in (in_hours, ordinary)
    )
    columns = stretches["in_hours"][:, None], stretches["ordinary"][:, None], up, ahead, people
    differs = np.any([(each[1:] != each[:-1]).any(axis=1) for each in columns], axis=0)
    kept = np.concatenate([[True], differs[:-1], [True]])
    return Timetable(stretches[kept], up[kept], ahead[kept], people[kept])
