"""Questions about a desk's history. Pass them to `Desk.read`."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal

import sqlalchemy as sa

from salesdesk.desk.store import trail
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, Records
from salesdesk.model.checks import fold
from salesdesk.model.history import Customer, Quote
from salesdesk.model.order_search import known_as, search_words
from salesdesk.model.orders import Order

_LONGEST_SEARCH = 500

StatusFilter = Literal["all", "open", "expired", "won", "lost", "declined"]
SortKey = Literal[
    "key", "at", "customer", "class_name", "due", "revenue", "status", "expires", "part", "price"
]


@dataclass(frozen=True)
class QuoteSearch:
    text: str = ""
    status: StatusFilter = "all"
    class_name: str | None = None
    sort: SortKey = "at"
    descending: bool = True
    wanted: date | None = None
    """The text as a date, where it reads as one."""
    among: frozenset[str] | None = None
    """Only these numbers."""


def count_quotes(records: Records, search: QuoteSearch, now: datetime) -> int:
    query = sa.select(sa.func.count()).select_from(QUOTES.table).where(*_conditions(search, now))
    return records.connection.execute(query).scalar_one()


def find_quotes(
    records: Records, search: QuoteSearch, now: datetime, start: int, most: int
) -> list[Quote]:
    columns = QUOTES.table.c
    # Shorter numbers first, so that Q-9999 comes before Q-10000.
    by_number = [sa.func.length(columns.key), columns.key]
    order = by_number if search.sort == "key" else [_sorted_by(records, search.sort), *by_number]
    # Sorting keys alone is several times faster than dragging every body along.
    query = sa.select(columns.key).where(*_conditions(search, now)).offset(start).limit(most)
    query = query.order_by(*(each.desc() if search.descending else each for each in order))
    keys = list(records.connection.scalars(query))
    found = records.get_many(QUOTES, keys)
    return [found[key] for key in keys if key in found]


def find_customers(records: Records, text: str, most: int = 12) -> list[Customer]:
    """Those whose name holds the text; first those that start with it."""
    key, wanted = CUSTOMERS.table.c.key, searchable(text)
    query = sa.select(CUSTOMERS.table.c.body).where(key.contains(wanted, autoescape=True))
    query = query.order_by(key.startswith(wanted, autoescape=True).desc(), key).limit(most)
    return records.fetch(CUSTOMERS, query)


def find_past_orders(records: Records, text: str, most: int = 6) -> list[Order]:
    """Among those that have left the shop or were cancelled: the one named, or else the latest."""
    words, columns = search_words(searchable(text)), ORDERS.table.c
    # Decoding a long history takes seconds, so the database rules out what it can.
    plain = [word for word in words if word.isascii() and word.isalnum()]
    body = sa.func.lower(columns.body)
    has_accents = (
        sa.func.length(columns.body) != sa.func.octet_length(columns.body)
        if records.connection.dialect.name == "postgresql"
        else sa.func.length(columns.body) != sa.func.length(sa.cast(columns.body, sa.LargeBinary))
    )
    likely = sa.or_(has_accents, sa.and_(sa.true(), *map(body.contains, plain)))
    found = [
        order
        for order in (records.all(ORDERS, columns.status != "held", likely) if words else ())
        if order.status != "open" or order.shipped_at
        if all(word in known_as(order) for word in words)
    ]
    named = [order for order in found if search_words(order.number) == words]
    return sorted(named or found, key=lambda order: order.shipped_at or order.booked_at)[-most:]


def read_trail(records: Records, most: int) -> list[trail.TrailEntry]:
    return trail.latest(records.connection, most)


def searchable(text: str) -> str:
    """A database refuses NUL, half a surrogate pair and a very long pattern."""
    return fold(re.sub(r"[\x00-\x1f\ud800-\udfff]", " ", text[:_LONGEST_SEARCH]))


def _sorted_by(records: Records, key: SortKey) -> sa.ColumnElement[Any]:
    columns = QUOTES.table.c
    if key not in ("part", "price"):
        return columns[key]
    as_json = sa.cast if records.connection.dialect.name == "postgresql" else sa.type_coerce
    body = as_json(columns.body, sa.JSON)
    if key == "price":
        return sa.func.coalesce(body[("inquiry", "price")].as_float(), 0.0)
    part = body[("inquiry", "lines", 0, "product")].as_string()
    return sa.func.lower(sa.func.coalesce(part, body["description"].as_string(), ""))


def _conditions(search: QuoteSearch, now: datetime) -> list[sa.ColumnElement[bool]]:
    columns = QUOTES.table.c
    conditions = [
        columns.words.contains(word, autoescape=True) for word in searchable(search.text).split()
    ]
    if search.wanted:
        conditions = [sa.or_(sa.and_(*conditions), columns.words.contains(str(search.wanted)))]
    if search.among is not None:
        conditions.append(columns.key.in_(search.among))
    if search.class_name:
        conditions.append(columns.class_name == search.class_name)
    if search.status in ("open", "expired"):
        lapsed = columns.expires <= now.timestamp()
        conditions += [columns.status == "open", lapsed if search.status == "expired" else ~lapsed]
    elif search.status != "all":
        conditions.append(columns.status == search.status)
    return conditions
