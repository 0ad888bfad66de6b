"""Tells rows of totals from orders and their lines, by their label or by their sums."""

import math
import re
from collections import defaultdict
from functools import lru_cache
from typing import get_args

from salesdesk.exchange.headings.fields import Figure, Record
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values.cells import Cell, tidy, words
from salesdesk.exchange.values.numbers import is_number, read_amount

_WORD = (
    r"(?:(?:grand|sub|sous) ?)?(?:totals?|totale|totaal)|sum|overall|gesamt|insgesamt|"
    r"(?:gesamt|zwischen|end)?summe|(?:gesamt|teil)?ergebnis"
)
_FILLER = r"of|for|all|net|gross|open|page|orders?|lines?|items?|rows?|customers?|\d+|eur|usd|gbp"
_LABEL = re.compile(
    rf"(?:(?:{_FILLER}) )*(?:{_WORD}|all(?= \w+s$))(?: (?:{_FILLER}))*"
    r"|(?:.* )?(?:sub ?totals?|zwischensumme|totals? for)(?: .*)?"
)
_PART_LABEL = re.compile(rf"^(?:{_WORD})\b|\b(?:{_WORD})$")
# Rules out nearly every name, much faster than the patterns above.
_HINT = re.compile("tota|sum|all|gesamt|ergebnis", re.IGNORECASE)
_ADDED_UP: tuple[Figure, ...] = get_args(Figure)
_NAMES = ("reference", "job", "customer", "product", "activity", "centre", "machine", "outcome")
# “Harlow Pumps (3)”, “Harlow Pumps: 3 orders” or “Customer: Harlow Pumps”.
_GROUP = re.compile(r"(.+?)(?: ?\(\d+(?: [^\W\d]+)?\)| ?[-–:,] \d+ [^\W\d]+)|[^\W\d][\w ]*: (.+)")


def group_named(row: Row, record: Record) -> str | None:
    """The group that the row heads, if it holds nothing else but a count and sums."""
    if "due" in record or "outcome" in record or "start" in record:
        return None
    texts = [tidy(cell) for cell in row if _is_text(cell)]
    # A line of an order may be called “Spacer (10)”.
    if len(texts) != 1 or (record.get("product") == texts[0] and "quantity" in record):
        return None
    if match := _GROUP.fullmatch(texts[0][:200]):
        return match[1] or match[2]
    # A name where a number belongs, and nothing beside it.
    alone = record == {"reference": texts[0]} and len(row) > 2 and len(texts[0]) > 3
    return texts[0] if alone and not any(map(str.isdigit, texts[0])) else None


class TotalRowFinder:
    """Is shown every row in the file's order."""

    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._above: Row = []
        self._unsummed: list[Record] = []
        # What a total could be of: all rows, those since the last total, or one order's.
        self._sums: list[dict[str, float]] = [defaultdict(float) for _ in range(3)]
        self._order: str | None = None

    def spots(self, row: Row, record: Record) -> bool:
        dated = "due" in record or "start" in record
        if self._is_dated_total(record) if dated else self._is_total(row, record):
            self._add_up()
            self._sums[1].clear()
            return True
        self._seen.add(record.get("reference", ""))
        self._unsummed.append(record)
        self._above = row
        return False

    def _is_dated_total(self, record: Record) -> bool:
        """Some reports put the latest date in the row. But an order may be called “Total”."""
        if "customer" in record or "class" in record:
            return False
        name = record.get("reference") or record.get("product", "")
        return _is_labelled(name) and self._sums_match(record) > 0

    def _is_total(self, row: Row, record: Record) -> bool:
        for name in ("outcome", "activity", "centre", "product"):
            if name in record and not _is_labelled(record[name]):
                return False
        names = {name: str(record.get(name)) for name in _NAMES if name in record}
        real = {name for name, text in names.items() if not _is_labelled(text)}
        if "reference" in real and record["reference"] not in self._seen:
            return False
        texts = {column: words(cell) for column, cell in enumerate(row) if _is_text(cell)}
        if any(map(_LABEL.fullmatch, texts.values())):
            return True
        if any(map(_PART_LABEL.search, texts.values())):
            # “Total Energies” can be a customer, “Total station” a product and “SUM-A” an order.
            as_name = names.keys() - real
            alone = len(texts) == 1 and not as_name & {"customer", "product"}
            if as_name == {"product"} and record.keys() & _ADDED_UP <= {"quantity"}:
                return self._sums_match(record) > 0
            return alone or not as_name or self._sums_match(record, rows=1) > 0
        if names:
            return "customer" not in names and "job" not in names and self._sums_match(record) > 1
        # Few add up unit prices. A row with one but no product is a note line of an order.
        if not texts and "unit_price" not in record:
            return True
        # Text below other text may describe a line, and one figure can match by chance.
        described = any(_is_text(self._above[column]) for column in texts if self._above)
        return self._sums_match(record) > described

    def _sums_match(self, record: Record, rows: int = 2) -> int:
        """How many figures the row has, if each sums at least so many `rows` above. Else 0."""
        self._add_up()
        figures = [name for name in _ADDED_UP if record.get(name)]
        return len(figures) * any(
            all(math.isclose(record[name], sums[name], rel_tol=1e-3) for name in figures)
            for sums in self._sums
            if sums["rows"] >= rows
        )

    def _add_up(self) -> None:
        for record in self._unsummed:
            if (order := record.get("reference", self._order)) != self._order:
                self._order = order
                self._sums[2].clear()
            for sums in self._sums:
                sums["rows"] += 1
                for name in _ADDED_UP:
                    sums[name] += record.get(name, 0)
        self._unsummed.clear()


@lru_cache(1024)
def _is_labelled(name: str) -> bool:
    if not _HINT.search(name):
        return False
    return bool(_PART_LABEL.search(words(name)) or _LABEL.fullmatch(words(name)))


def _is_text(cell: Cell) -> bool:
    """Not empty, not a number, and not a currency or a unit."""
    text = tidy(cell)
    if not text or read_amount(cell).readings:
        return False
    # A single letter is more likely a reference than the sign of a currency.
    return (len(text) == 1 and text.isalpha()) or not is_number(f"1 {text}")
