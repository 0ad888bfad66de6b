"""The timeline's axis: a working day is one unit, and closed time is squeezed to a strip."""

from datetime import date, datetime, timedelta

import numpy as np

from salesdesk.model.working_time import WorkingTime
from salesdesk.support.arrays import Floats

# The width of a closed day, against a working one.
_CLOSED_WIDTH = 0.13
_DAY = 86_400.0
_DAYS_BEFORE = 60


class TimeScale:
    """Units count from now."""

    def __init__(self, working: WorkingTime, now: datetime, reach_days: float) -> None:
        self._working, self._now = working, now
        start = now - timedelta(_DAYS_BEFORE)
        end = working.after(now, reach_days + 10)
        closed = np.array(working.closed_between(start, end)).reshape(-1, 2)
        first = min(start.timestamp(), closed.min(initial=np.inf)) - 1
        last = max(end.timestamp(), closed.max(initial=0.0)) + 1
        self._seconds = np.concatenate([[first], closed.ravel(), [last]])
        rates = np.resize(
            [1 / (working.hours_a_day * 3600), _CLOSED_WIDTH / _DAY], len(closed) * 2 + 1
        )
        units = np.append(0.0, np.cumsum(np.diff(self._seconds) * rates))
        self._units = units - np.interp(now.timestamp(), self._seconds, units)

    @property
    def span(self) -> tuple[float, float]:
        return float(self._units[0]), float(self._units[-1])

    def of_days(self, days: Floats) -> Floats:
        """Working days from now, in units."""
        seconds = self._working.seconds_after(self._now, days.ravel())
        return self._of_seconds(seconds).reshape(days.shape)

    def of_moment(self, moment: datetime) -> float:
        return float(self._of_seconds(np.array([moment.timestamp()]))[0])

    def closed(self, low: float, high: float) -> Floats:
        """Start and end of each closed stretch in view."""
        stretches = self._units[1:-1].reshape(-1, 2)
        return np.asarray(stretches[(stretches[:, 1] > low) & (stretches[:, 0] < high)])

    def days(self, low: float, high: float) -> list[tuple[date, float, float]]:
        """The calendar days in view, from midnight to midnight; a sample if there are years."""
        first, last = (
            self._working.moment(float(np.interp(unit, self._units, self._seconds))).date()
            for unit in (low, high)
        )
        count = (last - first).days + 1
        days = [first + timedelta(offset) for offset in range(0, count, 1 + count // 300)]
        midnights = [self._working.midnight(day).timestamp() for day in days]
        starts = np.array(midnights)
        ends = self._of_seconds(starts + _DAY).tolist()
        return list(zip(days, self._of_seconds(starts).tolist(), ends, strict=True))

    def _of_seconds(self, seconds: Floats) -> Floats:
        return np.asarray(np.interp(seconds, self._seconds, self._units))
