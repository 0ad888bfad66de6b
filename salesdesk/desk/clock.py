"""This computer's clock, and noticing that it has jumped."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from salesdesk.desk.store import trail
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr

Clock = Callable[[], datetime]

_FROM_SERVER = timedelta(minutes=5)
# Two reps may each be as far from the server as is allowed.
_JUMP = 2 * _FROM_SERVER
# A desk that was left alone looks like a clock that is ahead. This is over three weeks' holiday.
_LONGEST_BREAK = timedelta(days=25)
_MOST_ACTIONS_AHEAD = 1000
_SERVER_TIME = sa.text("SELECT extract(epoch FROM clock_timestamp())")


def real_clock() -> datetime:
    return datetime.now(UTC)


def is_far_ahead(moment: datetime, now: datetime) -> bool:
    return moment > now + _LONGEST_BREAK


@dataclass(frozen=True)
class _Reading:
    now: datetime
    last_action: datetime | None
    ahead_of_server: timedelta | None
    booted: datetime | None
    """When the computer started, by its clock. This moves only when the clock is set."""
    is_back: bool = False
    """The last actions were done far in the future, after a leap from about now."""


class ClockJump(SalesdeskError):
    """The clock may be wrong. Nothing is stored until that is mended or `ClockCheck.accept`ed."""

    def __init__(self, doubt: str, reading: _Reading, other: datetime, *, certain: bool) -> None:
        super().__init__(
            tr("This computer's clock says {now}, {doubt}.", now=_shown(reading.now), doubt=doubt)
        )
        self.reading = reading
        self.earliest = other
        """The time that the clock was compared with. Quote from no earlier than this."""
        self.certain = certain
        """False if the desk may just have been left alone, or the clock has been put right."""


class ClockCheck:
    """Compares a clock with the server's, with the desk's last action, and with its own past."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.trusting = clock is not real_clock
        """If set, no jump is found. A simulated clock is meant to jump."""
        self._accepted: _Reading | None = None
        self._booted: datetime | None = None

    def find_jump(self, connection: sa.Connection) -> ClockJump | None:
        if self.trusting:
            return None
        reading = self._read(connection)
        jump = self._against_server(reading) or self._against_last_action(reading)
        jump = jump or self._against_uptime(reading)
        if jump is None:
            self._booted = reading.booted
        return jump

    def accept(self, jump: ClockJump) -> None:
        """The user says that the clock is right. A further jump is noticed again."""
        self._accepted, self._booted = jump.reading, jump.reading.booted

    def _read(self, connection: sa.Connection) -> _Reading:
        last_action = next((entry.at for entry in trail.latest(connection, 1)), None)
        before = self.clock()
        if last_action and is_far_ahead(last_action, before):
            times = (entry.at for entry in trail.latest(connection, _MOST_ACTIONS_AHEAD))
            earlier = next((at for at in times if not is_far_ahead(at, before)), None)
            is_back = earlier is not None and earlier <= before + _JUMP
        else:
            is_back = False
        # A simulated clock has nothing to do with the server's, or with the computer's uptime.
        if self.clock is not real_clock:
            return _Reading(before, last_action, None, None, is_back)
        if connection.dialect.name != "postgresql":
            return _Reading(before, last_action, None, before - _uptime(), is_back)
        server = trail.moment_of(float(connection.execute(_SERVER_TIME).scalar_one()))
        now = self.clock()
        # The server read its clock somewhere between our two readings.
        return _Reading(now, last_action, min(max(server, before), now) - server, None, is_back)

    def _against_server(self, reading: _Reading) -> ClockJump | None:
        if (ahead := reading.ahead_of_server) is None or abs(ahead) <= _FROM_SERVER:
            return None
        accepted = self._accepted and self._accepted.ahead_of_server
        if accepted and abs(ahead - accepted) <= _FROM_SERVER:
            return None
        server = reading.now - ahead
        doubt = tr("but the server's says {time}", time=_shown(server))
        return ClockJump(doubt, reading, server, certain=True)

    def _against_last_action(self, reading: _Reading) -> ClockJump | None:
        if (last := reading.last_action) is None:
            return None
        known, accepted = last, self._accepted
        if accepted and accepted.last_action == last:
            known = accepted.now
        if reading.now < known - _JUMP:
            if reading.is_back:
                doubt = tr("but seems to have said {time} at the last action", time=_shown(known))
                return ClockJump(doubt, reading, reading.now, certain=False)
            doubt = tr("but the desk was already used at {time}", time=_shown(known))
            return ClockJump(doubt, reading, known, certain=True)
        # Where there is a server, its clock has settled that question.
        if reading.now > known + _LONGEST_BREAK and reading.ahead_of_server is None:
            doubt = tr(
                "which is {days} days after the desk's last action, at {time}",
                days=(reading.now - last).days,
                time=_shown(last),
            )
            return ClockJump(doubt, reading, last, certain=False)
        return None

    def _against_uptime(self, reading: _Reading) -> ClockJump | None:
        if not (reading.booted and self._booted) or abs(reading.booted - self._booted) <= _JUMP:
            return None
        expected = reading.now - (reading.booted - self._booted)
        doubt = tr("but until it was set it would have said {time}", time=_shown(expected))
        return ClockJump(doubt, reading, expected, certain=True)


def _uptime() -> timedelta:
    """Counts the time asleep too, which `time.monotonic` does only on Windows."""
    if sys.platform == "linux":
        seconds = time.clock_gettime(time.CLOCK_BOOTTIME)
    elif sys.platform == "win32":
        seconds = time.monotonic()
    else:
        seconds = time.clock_gettime(time.CLOCK_MONOTONIC)
    return timedelta(seconds=seconds)


def _shown(moment: datetime) -> str:
    # Windows has no local time before 1970, where a flat battery can put the clock.
    local = moment.astimezone() if moment.year > 1970 else moment
    return f"{local:%Y-%m-%d %H:%M}"
