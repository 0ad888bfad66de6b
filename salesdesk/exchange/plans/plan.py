"""What an import would do to a desk, and what the planners of all three file types share."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import Generic, Literal, NamedTuple, TypeVar

from salesdesk.exchange.columns.questions import Question
from salesdesk.exchange.headings.fields import Record
from salesdesk.exchange.rows.entries import Entry, Reading, Skip
from salesdesk.exchange.values.dates import When
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress

T = TypeVar("T")

Effect = Literal["new", "updated", "unchanged"]

_QUOTED = re.compile(r"“.*”|\d+")


class Item(NamedTuple, Generic[T]):
    row: int
    record: T
    effect: Effect


@dataclass
class ImportPlan(Generic[T]):
    reading: Reading
    items: list[Item[T]] = field(default_factory=list)
    """In the file's order."""
    skipped: list[Skip] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    closed: list[T] = field(default_factory=list)
    """Orders in the book that the file shows as shipped or cancelled."""
    read: int = 0
    """How many entries the file has."""
    undated: int = 0
    """Open orders for which neither the file nor the book has a due date."""
    further_lines: dict[int, int] = field(default_factory=dict)
    """For each row that is a further line of an item, the item's first row."""
    mentioned: set[str] = field(default_factory=set)
    """The references, as the desk has them, of all the orders in the file."""
    before: dict[int, T] = field(default_factory=dict)
    """By row, what an updated item replaces."""
    matched: dict[str, str] = field(default_factory=dict)
    """For an order that was booked on the desk, its reference there by the one in the file."""
    gone: set[str] = field(default_factory=set)
    """Those of `closed` that are finished because a file of all open orders lacks them."""
    about_matches: list[Question] = field(default_factory=list)
    renamed: dict[str, T] = field(default_factory=dict)
    """Orders that no row changes but for their number or their return, by the old number."""
    set_aside: int = 0
    """Open orders that are finished because another order has their number now."""
    seen: dict[str, tuple[str, str]] = field(default_factory=dict)
    """For a linked file, by reference: a digest of the order's rows, and its due date there."""
    left: dict[str, tuple[str, str]] = field(default_factory=dict)
    """The orders that the file has no longer as open, with what it last said of them."""
    classified: list[Inquiry] = field(default_factory=list)
    """Inquiries whose class the file states, which is worth remembering for their customers."""
    revision: int = 0
    """That of the desk which the plan was made for."""

    @property
    def questions(self) -> list[Question]:
        return self.reading.questions + self.about_matches

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions if question.blocking]

    def count(self, effect: Effect) -> int:
        return sum(item.effect == effect for item in self.items)

    @property
    def changes(self) -> int:
        return len(self.items) - self.count("unchanged") + len(self.closed) + len(self.renamed)

    def add(self, entry: Entry, record: T, before: T | None) -> None:
        effect: Effect = "new" if before is None else "unchanged" if before == record else "updated"
        self.items.append(Item(entry.rows[0], record, effect))
        if before is not None and effect == "updated":
            self.before[entry.rows[0]] = before
        for row in entry.further_rows:
            self.further_lines[row] = entry.rows[0]

    def skip(self, entry: Entry, reason: str) -> None:
        self.skipped.append(Skip(first := entry.rows[0], reason))
        for row in entry.further_rows:
            self.skipped.append(Skip(row, _belongs_to(first)))

    def take_each(self, take: Callable[[int, Entry], None], progress: Progress) -> None:
        """Call `take` with each entry. An `InputError` from it leaves that entry out."""
        entries = self.reading.entries
        self.read = len(entries)
        for index, entry in enumerate(entries):
            if index % 500 == 0:
                progress(index / len(entries))
            try:
                take(index, entry)
            except InputError as error:
                self.skip(entry, str(error))
        self.skipped = sorted(self.reading.skipped + self.skipped)
        self.notes = self.reading.notes + self.notes
        if not self.items and not self.closed:
            self.notes.insert(0, self._why_nothing())

    def _why_nothing(self) -> str:
        if not self.skipped:
            return tr("No row could be read: there is nothing below the header.")
        # Reasons that differ only in the cell that they quote are one.
        causes = [_QUOTED.sub("", skip.reason) for skip in self.skipped]
        counts = Counter(cause for cause in causes if cause != _QUOTED.sub("", _belongs_to(0)))
        example = self.skipped[causes.index(counts.most_common(1)[0][0])]
        message = tr("No row could be imported. Row {row}, for example: {reason}.")
        return message.format(row=example.row, reason=example.reason)


def _belongs_to(row: int) -> str:
    return tr("belongs to row {row}", row=row)


class Notes:
    """What happened to some of the entries, each thing said once."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, str], Counter[str]] = {}

    def count(self, one: str, many: str, name: str = "") -> None:
        """The texts are still to be translated, and may have `{n}` and the commonest `{names}`."""
        self._found.setdefault((one, many), Counter())[name] += 1

    def add(self, text: str, name: str = "") -> None:
        self.count(text, text, name)

    def texts(self) -> list[str]:
        found = self._found.items()
        return [
            trn(*texts, n.total(), names=commonest(n), name=next(iter(n))) for texts, n in found
        ]


def same_moment(one: datetime, other: datetime) -> bool:
    """Exports give times to the second."""
    return abs((one - other).total_seconds()) < 1


class Moments:
    """A file's dates on the shop's calendar."""

    def __init__(self, working: WorkingTime) -> None:
        self._time = working
        self._day_promise = cache(self._promise_for)

    def promise(self, when: When) -> Promise:
        return Promise(self.moment(when)) if isinstance(when, datetime) else self._day_promise(when)

    def moment(self, when: When) -> datetime:
        """In UTC. A day without a time stands for its noon."""
        clock = when.timetz() if isinstance(when, datetime) else time(12)
        return datetime.combine(when, clock, clock.tzinfo or self._time.zone).astimezone(UTC)

    def start(self, when: When) -> datetime:
        """When something that is there on that day can first be used."""
        moment = when if isinstance(when, datetime) else datetime.combine(when, time())
        return self._time.local(moment)

    def _promise_for(self, day: date) -> Promise:
        promise = self._time.promise_for(day)
        # A day that ends at midnight would be shown under the next day's date.
        if self._time.local(promise.at).time() == time():
            return Promise(promise.at - timedelta(seconds=1), day)
        return promise


def references(reading: Reading, *telling: str) -> list[str]:
    """Each entry's reference. Without a column for it, one that the same row always gets."""
    seen: Counter[str] = Counter()

    def made_up(record: Record) -> str:
        traits = "|".join(str(record.get(name, "")) for name in telling).casefold()
        seen[traits] += 1
        digest = hashlib.sha256(f"{traits}|{seen[traits]}".encode()).hexdigest()
        rounded = record.get("rounded_reference")
        return f"{rounded} ({digest[:6].upper()})" if rounded else f"I-{digest[:10].upper()}"

    return [e.records[0].get("reference") or made_up(e.records[0]) for e in reading.entries]


def set_apart(reference: str) -> str:
    """The reference under which an order or a quote is kept if the desk has made another."""
    return f"{reference} (imported)"


def commonest(counts: Mapping[str, int], most: int = 5) -> str:
    names = [f"“{name}”" for name, _ in Counter(counts).most_common(most)]
    listed = ", ".join(names)
    return tr("{listed} and others", listed=listed) if len(counts) > most else listed
