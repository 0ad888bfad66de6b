"""Rows of a log in which several people have each written down the same work."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from operator import itemgetter

from salesdesk.exchange.rows.entries import Entry

_SHARED_TIME = 0.8
# For rows that have only a day and their hours.
_ANY_HOUR = datetime.min, datetime.min + timedelta(hours=1)


def crews(entries: list[Entry]) -> Iterator[list[Entry]]:
    """Rows of one job and place that were worked at the same time, the longest first."""
    places: dict[object, list[tuple[datetime, datetime, Entry]]] = {}
    for entry in entries:
        get = entry.records[0].get
        start, end, untimed = get("start"), get("end"), None
        if get("cancelled") or get("undated") or not (start or get("date")):
            continue
        if not (type(start) is type(end) is datetime and start.tzinfo == end.tzinfo):
            untimed, (start, end) = (start or get("date"), get("hours"), get("minutes")), _ANY_HOUR
        key = get("job"), get("activity"), get("centre"), get("machine"), untimed, start.tzinfo
        places.setdefault(key, []).append((start, end, entry))
    for spans in places.values():
        crew: list[tuple[timedelta, Entry]] = []
        until, length = _ANY_HOUR[0], timedelta()
        for start, end, entry in sorted(spans, key=itemgetter(0)):
            shared = crew and min(end, until) - start
            if not (shared and shared >= _SHARED_TIME * min(end - start, length) > timedelta()):
                yield from _longest_first(crew)
                crew, until, length = [], end, end - start
            crew.append((end - start, entry))
        yield from _longest_first(crew)


def _longest_first(crew: list[tuple[timedelta, Entry]]) -> list[list[Entry]]:
    return [[entry for _, entry in sorted(crew, key=lambda each: -each[0])]] if crew[1:] else []


def joined_crews(entries: list[Entry]) -> list[Entry]:
    joined: set[int] = set()
    for longest, *others in crews(entries):
        longest.repeats = {each.rows[0]: longest.rows[0] for each in others}
        joined.update(longest.repeats)
    return [entry for entry in entries if entry.rows[0] not in joined]
