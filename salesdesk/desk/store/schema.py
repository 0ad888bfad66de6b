"""The tables of the newest format. A change here needs a script under migrations/versions.

A record is stored whole, as JSON in `body`. The other columns repeat what queries need.
"""

from typing import Any

import sqlalchemy as sa

# Every format there has been, oldest first. Listed here so that opening a desk needs no Alembic.
FORMATS = ("0001", "0002", "0003")

metadata = sa.MetaData()


def _records(name: str, *columns: sa.Column[str] | sa.Column[float]) -> sa.Table:
    key = sa.Column("key", sa.Text, primary_key=True)
    return sa.Table(name, metadata, key, *columns, sa.Column("body", sa.Text, nullable=False))


version = sa.Table(
    "alembic_version", metadata, sa.Column("version_num", sa.String(32), primary_key=True)
)
desk = sa.Table(
    "desk",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("revision", sa.BigInteger, nullable=False),
    sa.Column("next_order", sa.BigInteger, nullable=False),
    sa.Column("next_quote", sa.BigInteger, nullable=False),
)
documents = _records("documents")
customers = _records("customers")
work_log = _records("work_log")
orders = _records("orders", sa.Column("status", sa.Text, nullable=False, index=True))
quotes = _records(
    "quotes",
    sa.Column("at", sa.Double, nullable=False, index=True),
    sa.Column("status", sa.Text, nullable=False, index=True),
    sa.Column("class_name", sa.Text, nullable=False),
    sa.Column("customer", sa.Text, nullable=False),
    sa.Column("due", sa.Double, nullable=False),
    sa.Column("revenue", sa.Double, nullable=False),
    sa.Column("expires", sa.Double, nullable=False),
    sa.Column("words", sa.Text, nullable=False),
)
trail = sa.Table(
    "trail",
    metadata,
    sa.Column("revision", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("at", sa.Double, nullable=False),
    sa.Column("rep", sa.Text, nullable=False),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("summary", sa.Text, nullable=False),
    sa.Column("changes", sa.LargeBinary, nullable=False),
    sa.Column("role", sa.Text, nullable=False, info={"since": "0002"}),
    sa.Column("action_id", sa.Text, nullable=False, index=True, info={"since": "0002"}),
    sa.Column("format", sa.Text, nullable=False, info={"since": "0003"}),
    sa.Index("ix_trail_rep", "rep", "revision"),
)

_APPEND_ONLY = {
    "sqlite": [
        f"CREATE TRIGGER trail_no_{verb} BEFORE {verb} ON trail "
        "BEGIN SELECT RAISE(ABORT, 'the trail is append-only'); END"
        for verb in ("update", "delete")
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION trail_is_append_only() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION 'the trail is append-only'; END $$",
        "CREATE TRIGGER trail_append_only BEFORE UPDATE OR DELETE ON trail "
        "FOR EACH ROW EXECUTE FUNCTION trail_is_append_only()",
    ],
}


def columns_in_format(table: sa.Table, name: str) -> list[sa.Column[Any]]:
    return [column for column in table.c if column.info.get("since", FORMATS[0]) <= name]


def create_tables(connection: sa.Connection) -> None:
    metadata.create_all(connection, checkfirst=False)
    make_trail_append_only(connection)
    connection.execute(version.insert().values(version_num=FORMATS[-1]))


def make_trail_append_only(connection: sa.Connection) -> None:
    for statement in _APPEND_ONLY[connection.dialect.name]:
        connection.exec_driver_sql(statement)
