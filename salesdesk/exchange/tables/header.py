"""Finds a table's header: below any titles, and in one row or two."""

from typing import NamedTuple

from salesdesk.exchange.headings.meanings import count_known
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.dates import is_date
from salesdesk.exchange.values.numbers import read_amount


class Header(NamedTuple):
    start: int
    end: int
    """The row at which the data begin. 0 where there is no header."""
    headings: list[str]


def find_header(top: list[list[Cell]]) -> Header | None:
    """From a file's first rows. None if they are no table."""
    filled = [[cell for cell in row if tidy(cell)] for row in top]
    wordy = [is_wordy(row) for row in filled]
    known = [count_known(row) - (not wordy[index]) for index, row in enumerate(filled)]
    if max(known, default=0) >= 2:
        index = known.index(max(known))
        # A row of data may happen to have words such as “done” and “sale”.
        above = (i for i in range(index) if wordy[i] and len(filled[i]) >= len(filled[index]))
        index = index if wordy[index] else next(above, index)
        # The headings of an order's lines are indented below those of the order.
        outer = (i for i in range(index - 1) if known[i] >= 2 and wordy[i] and filled[i + 1])
        index = next((i for i in outer if indent(top[i]) < indent(top[index])), index)
    else:
        widest = max(map(len, filled), default=0)
        first = next((i for i, row in enumerate(filled) if len(row) > max(widest / 2, 1)), None)
        if first is None:
            return None
        if not wordy[first]:
            return Header(0, 0, [""] * max(map(len, top)))
        index = first
    best = Header(index, index + 1, [tidy(cell) for cell in top[index]])
    for start in (index, index - 1):
        if 0 <= start < len(top) - 1 and all(filled[i] and wordy[i] for i in (start, start + 1)):
            joined = _joined(top[start], top[start + 1])
            gain = sum(count_known([each]) for each in joined) - count_known(filled[index])
            other = filled[lone := start + 1 if start == index else start]
            units = all(not unit_of(f"({tidy(cell)})").rest for cell in other)
            # A lone cell at the left is a title, or heads a group of rows.
            if len(other) == 1 and not units and indent(top[lone]) <= indent(top[index]):
                continue
            if gain > 0 or (gain == 0 and (units or _qualifies(joined, best.headings))):
                return Header(start, start + 2, joined)
    return best


def is_wordy(cells: list[Cell]) -> bool:
    return not any(read_amount(cell).readings or is_date(cell) for cell in cells)


def indent(row: list[Cell]) -> int:
    return next((column for column, cell in enumerate(row) if tidy(cell)), len(row))


def _qualifies(joined: list[str], alone: list[str]) -> bool:
    """Whether the other row makes a known heading into another, as “Revised” does “Due”."""
    return any(
        one and one != both and count_known([one]) and count_known([both])
        for one, both in zip(alone, joined, strict=False)
    )


def _joined(upper: list[Cell], lower: list[Cell]) -> list[str]:
    """An upper heading may stand over several lower ones."""
    headings, group = [], ""
    for column in range(max(len(upper), len(lower))):
        above, below = (tidy(row[column]) if column < len(row) else "" for row in (upper, lower))
        group = above or group
        if below and not above and group and count_known([f"{group} {below}"]):
            above = group
        headings.append(above if above == below else f"{above} {below}".strip())
    return headings
