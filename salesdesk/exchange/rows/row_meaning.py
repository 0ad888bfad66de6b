"""What one row stands for: proposed from how an order's rows differ, and then applied."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from salesdesk.exchange.columns.layout import RowMeaning
from salesdesk.exchange.headings.fields import Record, differ, without
from salesdesk.exchange.rows.crews import crews, joined_crews
from salesdesk.exchange.rows.entries import Entry, Reading, Skip
from salesdesk.exchange.rows.order_lines import OF_AN_OPERATION, due_of, is_line, lines_of
from salesdesk.exchange.values.dates import day_of
from salesdesk.support.i18n import tr

MAKE_LINES = {"product", "quantity", "quantity_open", "line", "job", *OF_AN_OPERATION}
# An order's dates that are closer count as one. Further apart, they are surely deliveries.
_NEAR_DAYS, _FAR_DAYS = 7, 31
_WORK = ("hours", "size")
_OPERATION = ("line", "job", "step_number", "centre", *_WORK)

# Whether rows differ in a column that is not read, by their numbers.
DifferUnread = Callable[[Sequence[int]], bool]


class RowProposal(NamedTuple):
    meaning: RowMeaning
    others: tuple[RowMeaning, ...] = ()
    """That are plausible too."""
    is_likely: bool = False
    """The others are only remotely so."""


def propose(
    reading: Reading, several: list[Entry], differ_unread: DifferUnread, *, merged_cells: bool
) -> RowProposal:
    """`several` are the entries that have more than one row."""
    if reading.file_type == "production":
        return _for_log(reading, differ_unread)
    repeating = [e for e in several if all("reference" in record for record in e.records)]
    if not several or reading.is_own_export:
        return RowProposal("line" if several else "order")
    has_lines = merged_cells or not MAKE_LINES.isdisjoint(reading.columns)
    if reading.file_type == "quotes":
        return RowProposal("line" if has_lines or not repeating else "order")
    if not has_lines:
        return _without_lines(repeating, differ_unread)
    lines = ([e.records[at] for at in line] for e in several for line in lines_of(e.records))
    by_operation = any(differ(line, *OF_AN_OPERATION) for line in lines)
    likeliest = RowProposal("operation") if by_operation else _by_dates(several)
    repeated = [each.records for each in (several if by_operation else repeating)]
    if any(same[1:] and _numbered(same[0]) for each in repeated for same in _grouped(each, _key)):
        return RowProposal("ticket")
    doubtful = [each for each in repeated if _repeats_work(each)]
    others: list[RowMeaning] = []
    if not all(map(_are_parts, doubtful)) or _share_their_hours([e.records for e in repeating]):
        others.append("ticket")
    if not by_operation and any(map(_may_be_operations, repeated)):
        others.append("operation")
    if doubtful and not others:
        return RowProposal(likeliest.meaning, ("ticket",), is_likely=True)
    return RowProposal(likeliest.meaning, (*others, *likeliest.others), not others)


def apply(reading: Reading, several: list[Entry]) -> None:
    if reading.file_type == "production":
        if reading.row_is == "ticket":
            reading.entries = joined_crews(reading.entries)
        return
    if reading.row_is == "order":
        for entry in several:
            _drop_repeated_references(reading, entry)
    elif reading.row_is == "ticket":
        _fold_tickets(several)
    for entry in several if reading.by_operation else ():
        # Operations may have dates of their own, and the line is due when its last one is.
        for line in lines_of(entry.records):
            records = [entry.records[at] for at in line if "due" in entry.records[at]]
            for record in records:
                record["due"] = max((each["due"] for each in records), key=day_of)


def _without_lines(repeating: list[Entry], differ_unread: DifferUnread) -> RowProposal:
    """No column that is read says why a reference comes again."""
    unlike = [e for e in repeating if differ(e.records, *_WORK, "amount") or _span(e) > _NEAR_DAYS]
    explained = any(differ_unread(entry.rows) for entry in unlike or repeating)
    if unlike:
        is_slip = not explained and sum(len(entry.rows) - 1 for entry in unlike) == 1
        return RowProposal("order", ("line", "delivery", "operation", "ticket"), is_slip)
    if explained:
        return RowProposal("ticket", ("line",), is_likely=True)
    return RowProposal("order" if repeating else "line")


def _by_dates(several: list[Entry]) -> RowProposal:
    spread = [entry for entry in several if _span(entry)]
    parts = (part for entry in spread for part in _alike(_open(entry), "product"))
    called_off = any("product" in part[0] and len(set(map(due_of, part))) > 1 for part in parts)
    widest = max(map(_span, spread), default=0)
    if called_off or widest > _FAR_DAYS:
        return RowProposal("delivery")
    return RowProposal("line", ("delivery",) if widest > _NEAR_DAYS else ())


def _open(entry: Entry) -> list[Record]:
    pairs = zip(entry.records, entry.lines, strict=False)
    return [record for record, line in pairs if line.left]


def _span(entry: Entry) -> int:
    days = [day_of(due).toordinal() for each in _open(entry) if (due := due_of(each))]
    return max(days) - min(days) if days else 0


def _alike(records: list[Record], *names: str) -> list[list[Record]]:
    return _grouped(filter(is_line, records), lambda record: tuple(map(record.get, names)))


def _grouped(records: Iterable[Record], key: Callable[[Record], object]) -> list[list[Record]]:
    groups: dict[object, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return list(groups.values())


def _numbered(record: Record) -> bool:
    """Then a row that says the same again cannot be further work."""
    return "step_number" in record or ("line" in record and "centre" not in record)


def _key(record: Record) -> tuple[object, ...]:
    """What a ticket repeats. Its quantity may be its own, unless nothing else states the work."""
    figures = () if record.keys() & {"step_number", *_WORK} else ("quantity", "amount")
    return tuple(map(record.get, (*_OPERATION, "product", "due", *figures)))


def _loose_key(record: Record) -> tuple[object, ...]:
    """For a file whose product is the ticket's material, or whose date is its release's."""
    return tuple(map(record.get, _OPERATION)) if "step_number" in record else _key(record)


def _repeats_work(records: list[Record]) -> bool:
    """An order may well come to a centre twice."""
    rows = list(filter(is_line, records))
    in_a_row = any(_loose_key(one) == _loose_key(other) for one, other in pairwise(rows))
    return in_a_row or min(map(len, _grouped(rows, _loose_key)), default=0) > 1


def _are_parts(records: list[Record]) -> bool:
    """Parts may well be made alike. A “part” that is each operation's material comes and goes."""
    parts = [part for part, _ in groupby(records, lambda record: record.get("product"))]
    is_each_once = len(_grouped(records, _key)) == len(records)
    return 1 < len(parts) == len(set(parts)) and is_each_once


def _share_their_hours(orders: list[list[Record]]) -> bool:
    """Each order has one figure on all its rows, which may be the whole order's."""
    timed = [each for each in orders if each[0].get("hours")]
    if not timed or any(differ(each, "hours") for each in timed):
        return False
    unlike = any(len(each) > 2 or differ(each, "quantity", "centre") for each in timed)
    return differ([each[0] for each in timed], "hours") or unlike


def _may_be_operations(records: list[Record]) -> bool:
    """A line comes again with the same pieces, but with other hours."""
    lines = _alike(records, "line", "job", "product", "quantity", "unit_price", "amount")
    return any(differ(line, "hours") and line[0].keys() & MAKE_LINES for line in lines)


def _drop_repeated_references(reading: Reading, entry: Entry) -> None:
    again = [at for at, record in enumerate(entry.records) if at and "reference" in record]
    if again:
        reason = tr("repeats the reference of row {row}", row=entry.rows[0])
        reading.skipped += [Skip(row, reason) for row in entry.rows[again[0] :]]
        del entry.rows[again[0] :], entry.records[again[0] :]


def _fold_tickets(several: list[Entry]) -> None:
    """By the most that some rows have in common. If that is only their hours, those count once."""
    for key in (_key, _loose_key):
        if any(len(_grouped(entry.records, key)) < len(entry.records) for entry in several):
            for entry in several:
                _fold(entry, key)
            return
    for entry in several:
        if not differ(entry.records, *_WORK):
            entry.records = [without(each, OF_AN_OPERATION) for each in entry.records]
            _fold(entry, _key)
            entry.records[1:] = [without(each, _WORK) for each in entry.records[1:]]


def _fold(entry: Entry, key: Callable[[Record], object]) -> None:
    """The last ticket knows best how far the work has come."""
    kept: dict[object, tuple[int, Record]] = {}
    entry.repeats = {}
    for row, record in zip(entry.rows, entry.records, strict=True):
        first, merged = kept.setdefault(key(record), (row, record))
        if first != row:
            entry.repeats[row] = first
            merged.update(without(record, merged.keys() - {"status", "shipping_status", "open"}))
            if "due" in record:
                merged["due"] = min(merged["due"], record["due"], key=day_of)
    entry.rows, entry.records = [row for row, _ in kept.values()], [r for _, r in kept.values()]


def _for_log(reading: Reading, differ_unread: DifferUnread) -> RowProposal:
    found = RowProposal("operation")
    names = {entry.records[0].get("person") for entry in reading.entries}
    for crew in crews(reading.entries) if len(names) > 1 or None in names else ():
        records = [entry.records[0] for entry in crew]
        is_timed, has_names = "end" in records[0], differ(records, "person")
        if is_timed and has_names:
            return RowProposal("ticket")
        is_unnamed = "person" not in records[0] and not differ(records, "start", "end")
        if has_names or (is_unnamed and differ_unread([entry.rows[0] for entry in crew])):
            found = RowProposal("operation", ("ticket",), is_likely=not is_timed)
    return found
