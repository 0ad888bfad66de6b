"""An order's lines: whether a figure is a line's or the order's, and what is left to make."""

import math
from collections.abc import Sequence

from salesdesk.exchange.rows.entries import Record
from salesdesk.exchange.values.cells import words
from salesdesk.model.checks import SMALLEST_SIZE
from salesdesk.support.i18n import tr

_WORK = ("size", "hours", "quantity")
_MONEY = ("revenue", "price", "amount")
_OF_THE_ORDER = {"total", "order", "untaxed", "auftragswert", "summe"}


def drop_repeats(orders: Sequence[list[Record]], name: str, heading: str) -> list[str]:
    """If the column repeats each order's figure on its lines, keep one. Gives notes on a guess.

    The whole column is read one way, so that two lines count alike whether or not they are equal.
    """
    filled = ([line for line in lines if name in line] for lines in orders if len(lines) > 1)
    several = [lines for lines in filled if len(lines) > 1]
    if not several or any(_differ(lines, name) for lines in several):
        return []
    if name == "price" and all(_is_its_value(line) for lines in several for line in lines):
        return []
    telling = (*_WORK, "amount", "centre", "step_number")
    unlike = any(_differ(lines, other) for lines in several for other in telling)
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


def remainder(records: list[Record], left: list[float]) -> list[Record]:
    """The records, with work and money cut to the share of each that is still to be made."""
    cut = records if min(left) == 1 else _cut(records, left)
    if any("hours_left" in record for record in records):
        cut = [
            each | {"hours": each["hours_left"]} if "hours_left" in each else each for each in cut
        ]
    return cut


def _cut(records: list[Record], left: list[float]) -> list[Record]:
    head, *others = records
    cut = []
    for record, share in zip(records, left, strict=True):
        figures = {name: record[name] * share for name in (*_WORK, *_MONEY) if name in record}
        kept = {name: value for name, value in record.items() if share or name != "product"}
        if "product" in kept:
            figures.setdefault("quantity", share)
        cut.append(kept | {name: round(value, 8) for name, value in figures.items()})
    # A figure that only the first row has is the whole order's.
    for name in ("size", "hours", "revenue", "price"):
        if name in head and not any(name in other for other in others):
            cut[0][name] = head[name] * _share_of_order(records, left, by_value=name in _MONEY)
    # The last few pieces of a small order must not make its size an impossible one.
    if 0 < sum(record.get("size", 0) for record in cut) < SMALLEST_SIZE:
        cut = [{name: each[name] for name in each if name != "size"} for each in cut]
        cut[0]["size"] = SMALLEST_SIZE
    return cut


def value_of(record: Record) -> float:
    """What the customer pays for a line. 0 if the row does not say."""
    return float(record.get("amount", record.get("quantity", 1) * record.get("unit_price", 0)))


def _share_of_order(records: list[Record], left: list[float], *, by_value: bool) -> float:
    weights = [max(value_of(record), 0) for record in records]
    if not by_value or not any(weights):
        weights = [max(record.get("quantity", "product" in record), 0) for record in records]
    if open_weight := sum(weight * share for weight, share in zip(weights, left, strict=True)):
        return open_weight / sum(weights)
    return sum(left) / len(left)


def _differ(lines: list[Record], name: str) -> bool:
    return len({line.get(name) for line in lines}) > 1


def _is_its_value(line: Record) -> bool:
    return math.isclose(line["price"], value_of(line), abs_tol=0.01)
