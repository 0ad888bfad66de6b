"""What an import would do to a desk, and what the three kinds of import share in finding out."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import Generic, Literal, NamedTuple, TypeVar

from salesdesk.exchange.rows.reading import Entry, Reading, Skip
from salesdesk.exchange.values.dates import When
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress

T = TypeVar("T")

Effect = Literal["new", "updated", "unchanged"]


class Item(NamedTuple, Generic[T]):
    row: int
    record: T
    effect: Effect


@dataclass
class Plan(Generic[T]):
    reading: Reading
    items: list[Item[T]] = field(default_factory=list)
    """In the file's order."""
    skipped: list[Skip] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    closed: list[T] = field(default_factory=list)
    """Orders in the book that the file shows as shipped or cancelled."""
    undated: int = 0
    """Open orders for which neither the file nor the book has a due date."""

    def count(self, effect: Effect) -> int:
        return sum(item.effect == effect for item in self.items)

    @property
    def changes(self) -> int:
        return len(self.items) - self.count("unchanged") + len(self.closed)

    def add(self, entry: Entry, record: T, before: T | None) -> None:
        effect: Effect = "new" if before is None else "unchanged" if before == record else "updated"
        self.items.append(Item(entry.rows[0], record, effect))

    def skip(self, entry: Entry, reason: str) -> None:
        first, *others = entry.rows
        self.skipped.append(Skip(first, reason))
        self.skipped += [Skip(row, tr("belongs to row {row}", row=first)) for row in others]

    def take_each(self, take: Callable[[int, Entry], None], progress: Progress) -> None:
        """Call `take` with each entry. An `InputError` from it leaves that entry out."""
        entries = self.reading.entries
        for index, entry in enumerate(entries):
            if index % 500 == 0:
                progress(index / len(entries))
            try:
                take(index, entry)
            except InputError as error:
                self.skip(entry, str(error))
        self.skipped = sorted(self.reading.skipped + self.skipped)
        self.notes = self.reading.notes + self.notes


class Moments:
    """A file's dates on the shop's calendar."""

    def __init__(self, working: WorkingTime) -> None:
        self._time = working
        self._day_promise = cache(self._promise_for)

    def promise(self, when: When) -> Promise:
        return Promise(self.moment(when)) if isinstance(when, datetime) else self._day_promise(when)

    def moment(self, when: When) -> datetime:
        """In UTC. A day without a time stands for its noon."""
        if not isinstance(when, datetime):
            when = datetime.combine(when, time(12))
        return (when if when.tzinfo else self._time.local(when)).astimezone(UTC)

    def _promise_for(self, day: date) -> Promise:
        promise = self._time.promise_for(day)
        # A day that ends at midnight would be shown under the next day's date.
        if self._time.local(promise.at).time() == time():
            return Promise(promise.at - timedelta(seconds=1), day)
        return promise


def references(reading: Reading, *telling: str) -> list[str]:
    """Each entry's reference. Without a column for it, one that the same row always gets."""
    seen: Counter[str] = Counter()

    def each() -> Iterator[str]:
        for entry in reading.entries:
            record = entry.records[0]
            if "reference" in record:
                yield record["reference"]
                continue
            traits = "|".join(str(record.get(name, "")) for name in telling).casefold()
            seen[traits] += 1
            digest = hashlib.sha256(f"{traits}|{seen[traits]}".encode()).hexdigest()
            yield f"I-{digest[:10].upper()}"

    return list(each())


def set_apart(reference: str) -> str:
    """The reference under which an order or a quote is kept if the desk has made another."""
    return f"{reference} (imported)"


def commonest(counts: Mapping[str, int], most: int = 5) -> str:
    names = [f"“{name}”" for name, _ in Counter(counts).most_common(most)]
    listed = ", ".join(names)
    return tr("{listed} and others", listed=listed) if len(counts) > most else listed
