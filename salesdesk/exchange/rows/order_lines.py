"""An order's lines: whether a figure is a line's or the order's, and what is left to make."""

import math
from collections.abc import Sequence

from salesdesk.exchange.headings.fields import Figure, Record, differ, without
from salesdesk.exchange.values.cells import words
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.statuses import yes_or_no
from salesdesk.model.checks import SMALLEST_SIZE
from salesdesk.support.i18n import tr

OF_AN_OPERATION = ("centre", "step_number")
_WORK: tuple[Figure, ...] = ("size", "hours", "quantity")
_MONEY: tuple[Figure, ...] = ("revenue", "price", "amount")
_OF_THE_ORDER = {"total", "order", "untaxed", "auftragswert", "summe"}


def drop_repeats(orders: Sequence[list[Record]], name: Figure, heading: str) -> list[str]:
    """If the column repeats each order's figure on its lines, keep one. Gives notes on a guess.

    The whole column is read one way, so that two lines count alike whether or not they are equal.
    """
    filled = ([line for line in lines if name in line] for lines in orders if len(lines) > 1)
    several = [lines for lines in filled if len(lines) > 1]
    if not several or any(differ(lines, name) for lines in several):
        return []
    if name == "price" and all(_is_its_value(line) for lines in several for line in lines):
        return []
    unlike = any(differ(lines, *_WORK, "amount", *OF_AN_OPERATION) for lines in several)
    if not unlike and _OF_THE_ORDER.isdisjoint(words(heading).split()):
        note = tr("{column} is the same on each line of an order, and the lines were added up.")
    else:
        note = tr("{column} is the same on each line of an order, and was counted once.")
        for lines in several:
            for line in lines[1:]:
                del line[name]
    return [note.format(column=heading)]


def is_line(record: Record) -> bool:
    """Not so a note, or a row that only heads the lines below it."""
    return "product" in record or "centre" in record or any(map(record.get, _WORK))


def due_of(record: Record) -> When | None:
    return record.get("line_due") or record.get("due")


def is_outside(record: Record) -> bool:
    said = record.get("outside", "no")
    return yes_or_no(said) is not False and said.casefold() != "none"


def lines_of(records: Sequence[Record]) -> list[list[int]]:
    """Where rows are operations: the places of each line's, in the sequence of work."""
    lines: dict[object, list[int]] = {}
    numbers: set[object] = set()
    key: tuple[object, ...] = (None, None)
    has_names = any(each.keys() & OF_AN_OPERATION for each in records)
    for at, record in enumerate(records):
        numbered = "step_number" in record and "line" in record
        key = (
            record.get("job", key[0]),
            record["line"] if numbered else record.get("product", key[1]),
        )
        if record.keys() & ((*OF_AN_OPERATION, "outside") if has_names else ("hours",)):
            # A number that comes again with another date is a further delivery's.
            again = "step_number" in record and (key, record["step_number"]) in numbers
            first = records[lines[key, None][0]] if again else record
            own = record.get("due") if differ([first, record], "due") else None
            lines.setdefault((key, own), []).append(at)
            numbers.add((key, record.get("step_number")))
    for line in lines.values():
        if all("step_number" in records[at] for at in line):
            line.sort(key=lambda at: records[at]["step_number"])
    return list(lines.values())


def remainder(records: list[Record], left: list[float]) -> list[Record]:
    """The records, with work and money cut to the share of each that is still to be made."""
    cut = records if min(left) == 1 else _cut(records, left)
    return [each | {"hours": each["hours_left"]} if "hours_left" in each else each for each in cut]


def _cut(records: list[Record], left: list[float]) -> list[Record]:
    cut = []
    for record, share in zip(records, left, strict=True):
        cut.append(kept := without(record, () if share else ("product",)))
        if "product" in kept:
            kept.setdefault("quantity", 1)
        for name in (*_WORK, *_MONEY):
            if name in kept:
                kept[name] = round(kept[name] * share, 8)
    cut[0].update(share_of_order(records, left))
    # The last few pieces of a small order must not make its size an impossible one.
    if 0 < sum(record.get("size", 0) for record in cut) < SMALLEST_SIZE:
        cut = [without(each, ("size",)) for each in cut]
        cut[0]["size"] = SMALLEST_SIZE
    return cut


def share_of_order(records: list[Record], shares: Sequence[float]) -> Record:
    """Those rows' part of each figure that only the first has, which is the whole order's."""
    found = Record()
    for name in ("size", "hours", "revenue", "price"):
        if name in records[0] and not any(name in other for other in records[1:]):
            weights = [max(value_of(each), 0) for each in records]
            if name in _WORK or not any(weights):
                weights = [max(each.get("quantity", "product" in each), 0) for each in records]
            weights = weights if any(weights) else [1.0] * len(records)
            part = sum(weight * share for weight, share in zip(weights, shares, strict=True))
            found[name] = records[0][name] * part / sum(weights)
    return found


def value_of(record: Record) -> float:
    """What the customer pays for a line. 0 if the row does not say."""
    return record.get("amount", record.get("quantity", 0) * record.get("unit_price", 0))


def _is_its_value(line: Record) -> bool:
    return math.isclose(line["price"], value_of(line), abs_tol=0.01)
