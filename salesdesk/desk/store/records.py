"""Reads and writes records by key, and notes every change so that it can be undone."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from typing import Any, Generic, TypeVar

import msgspec
import sqlalchemy as sa

from salesdesk.desk.store import schema
from salesdesk.model.checks import fold
from salesdesk.model.earlier_formats import upgraded_order
from salesdesk.model.history import Customer, LoggedWork, Quote
from salesdesk.model.inquiry import in_shop
from salesdesk.model.orders import Order
from salesdesk.model.rerouting import order_in_shop
from salesdesk.model.scenario import Scenario

T = TypeVar("T")

# By table and key, the body before and after. None stands for no row.
Changes = dict[str, dict[str, tuple[str | None, str | None]]]

# SQLite before 3.32 takes 999 values a statement, and before 3.38 may lack JSON.
_KEYS_A_QUERY, _HAS_JSON = 900, sqlite3.sqlite_version_info >= (3, 38)
_FEW_ROWS = 500
_KEYS = sa.bindparam("keys", expanding=True, type_=sa.Text)
_NEVER = 1e12


@dataclass(frozen=True)
class RecordTable(Generic[T]):
    """A table of one kind of record, and how a record fills the table's other columns."""

    table: sa.Table
    record_type: type[T]
    columns: Callable[[T], dict[str, Any]] = lambda record: {}
    in_shop: Callable[[Scenario, T], T] | None = None
    """For what the record leaves to the shop's parameters."""

    def decode(self, body: str) -> T:
        try:
            return msgspec.json.decode(body, type=self.record_type)
        except msgspec.ValidationError:
            if self.record_type is not Order:
                raise
        return msgspec.convert(upgraded_order(msgspec.json.decode(body)), self.record_type)


def _quote_columns(quote: Quote) -> dict[str, Any]:
    asked = quote.inquiry
    words = [quote.number, quote.order or "", quote.rep, quote.description, asked.words]
    words += [quote.rfq.reference] if quote.rfq and quote.rfq.reference else []
    return {
        "at": quote.at.timestamp(),
        "status": quote.status,
        "class_name": asked.class_name,
        "customer": fold(asked.customer),
        "due": quote.due.at.timestamp() if quote.due else 0.0,
        "revenue": asked.revenue + quote.surcharge,
        "expires": quote.expires_at.timestamp() if quote.expires_at else _NEVER,
        "words": fold(" ".join(words)),
    }


def _quote_in_shop(scenario: Scenario, quote: Quote) -> Quote:
    inquiry = in_shop(scenario, quote.inquiry)
    return quote if inquiry is quote.inquiry else msgspec.structs.replace(quote, inquiry=inquiry)


SCENARIO_KEY = "scenario"
ORDERS = RecordTable(schema.orders, Order, lambda order: {"status": order.status}, order_in_shop)
QUOTES = RecordTable(schema.quotes, Quote, _quote_columns, _quote_in_shop)
CUSTOMERS = RecordTable(schema.customers, Customer)
WORK_LOG = RecordTable(schema.work_log, LoggedWork)


def documents(record_type: type[T]) -> RecordTable[T]:
    """The table for anything of which a desk has few. Keys look like "variant/More demand"."""
    return RecordTable(schema.documents, record_type)


_TABLES: dict[str, RecordTable[Any]] = {
    record_table.table.name: record_table
    for record_table in (ORDERS, QUOTES, CUSTOMERS, WORK_LOG, documents(msgspec.Raw))
}


class Records:
    """Lives as long as one transaction."""

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection
        self.changes: Changes = {}
        self._scenario: Scenario | None = None

    @property
    def scenario(self) -> Scenario:
        if self._scenario is None:
            table = schema.documents
            query = sa.select(table.c.body).where(table.c.key == SCENARIO_KEY)
            self._scenario = documents(Scenario).decode(self.connection.execute(query).scalar_one())
        return self._scenario

    def get(self, record_table: RecordTable[T], key: str) -> T | None:
        return self.get_many(record_table, [key]).get(key)

    def get_many(self, record_table: RecordTable[T], keys: Iterable[str]) -> dict[str, T]:
        bodies = self.bodies(record_table.table.name, keys)
        return {key: self._loaded(record_table, body) for key, body in bodies.items()}

    def all(self, record_table: RecordTable[T], *conditions: sa.ColumnElement[bool]) -> list[T]:
        return self.fetch(record_table, sa.select(record_table.table.c.body).where(*conditions))

    def fetch(self, record_table: RecordTable[T], query: sa.Select[str]) -> list[T]:
        return [self._loaded(record_table, body) for body in self.connection.scalars(query).all()]

    def put(self, record_table: RecordTable[T], key: str, record: T | None) -> None:
        """None deletes."""
        self.put_many(record_table, {key: record})

    def put_many(self, record_table: RecordTable[T], records: Mapping[str, T | None]) -> None:
        rows = {
            key: None if record is None else _row(record_table, record, _encode(record))
            for key, record in records.items()
        }
        self._write(record_table.table, rows)

    def bodies(self, table_name: str, keys: Iterable[str]) -> dict[str, str]:
        table = _TABLES[table_name].table
        wanted = list(keys)
        if _HAS_JSON and self._is_bulk(len(wanted)):
            listed = sa.func.json_each(_encode(wanted)).table_valued("value")
            query = sa.select(table.c.key, table.c.body).where(table.c.key.in_(sa.select(listed)))
            return {row.key: row.body for row in self.connection.execute(query)}
        return {
            row.key: row.body
            for some in _batches(wanted)
            for row in self.connection.execute(_select_by_keys(table), {"keys": some})
        }

    def put_bodies(self, table_name: str, bodies: Mapping[str, str | None]) -> None:
        record_table = _TABLES[table_name]
        rows = {
            key: None if body is None else _row(record_table, record_table.decode(body), body)
            for key, body in bodies.items()
        }
        self._write(record_table.table, rows)

    def _loaded(self, record_table: RecordTable[T], body: str) -> T:
        record = record_table.decode(body)
        return record_table.in_shop(self.scenario, record) if record_table.in_shop else record

    def _write(self, table: sa.Table, rows: dict[str, dict[str, Any] | None]) -> None:
        if table is schema.documents and SCENARIO_KEY in rows:
            self._scenario = None
        stored = self.bodies(table.name, rows)
        noted = self.changes.setdefault(table.name, {})
        replaced, fresh = [], []
        for key, row in rows.items():
            before, after = stored.get(key), row["body"] if row else None
            if before == after:
                continue
            noted[key] = (noted[key][0] if key in noted else before, after)
            if before is not None:
                replaced.append(key)
            if row:
                row["key"] = key
                fresh.append(row)
        for keys in _batches(replaced):
            self.connection.execute(_delete_by_keys(table), {"keys": keys})
        if self._is_bulk(len(fresh)):
            insert = table.insert().compile(self.connection, column_keys=list(fresh[0]))
            values = itemgetter(*insert.positiontup or ())
            self.connection.exec_driver_sql(str(insert), list(map(values, fresh)))
            return
        for some in _batches(fresh):
            self.connection.execute(table.insert(), some)

    def _is_bulk(self, count: int) -> bool:
        """On SQLite, binding each value through SQLAlchemy takes longer than the query itself."""
        return count > _FEW_ROWS and self.connection.dialect.name == "sqlite"


@cache
def _select_by_keys(table: sa.Table) -> sa.Executable:
    """An action runs these a dozen times, and building one takes longer than running it."""
    return sa.select(table.c.key, table.c.body).where(table.c.key.in_(_KEYS))


@cache
def _delete_by_keys(table: sa.Table) -> sa.Executable:
    return table.delete().where(table.c.key.in_(_KEYS))


def _encode(record: object) -> str:
    return msgspec.json.encode(record).decode()


def _row(record_table: RecordTable[T], record: T, body: str) -> dict[str, Any]:
    row = record_table.columns(record)
    row["body"] = body
    return row


def _batches(items: list[T]) -> Iterator[list[T]]:
    for start in range(0, len(items), _KEYS_A_QUERY):
        yield items[start : start + _KEYS_A_QUERY]
