"""The released desk, format 0001, is upgraded in place on each database."""

import shutil
from datetime import timedelta
from pathlib import Path

import pytest
import sqlalchemy as sa

from salesdesk import load_scenario
from salesdesk.desk import queries, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import schema
from tests.shops import MONDAY, references

KEPT = Path(__file__).parent / "formats"


def engine_of(where):
    url = where.replace("://", "+psycopg://") if "://" in where else f"sqlite:///{where}"
    return sa.create_engine(url, poolclass=sa.NullPool)


def install(name, where):
    """Puts the kept desk at `where` with the tables of its own format."""
    if "://" not in where:
        shutil.copyfile(KEPT / f"{name}.desk", where)
        return
    tables = sa.MetaData()
    with (
        engine_of(str(KEPT / f"{name}.desk")).connect() as reader,
        engine_of(where).begin() as writer,
    ):
        tables.reflect(reader)
        for table in tables.sorted_tables:
            for column in table.c:
                column.type, column.autoincrement = column.type.as_generic(), False
            table.create(writer)
            writer.execute(table.insert(), reader.execute(table.select()).mappings().all())
        schema.make_trail_append_only(writer)


def layout(where):
    with engine_of(where).connect() as connection:
        found = sa.inspect(connection)
        return {
            table: (
                [(column["name"], column["nullable"]) for column in found.get_columns(table)],
                sorted(index["name"] for index in found.get_indexes(table)),
            )
            for table in found.get_table_names()
        }


def test_an_upgraded_desk_has_the_tables_of_a_new_one(where, tmp_path):
    install("0001", where)
    Desk.create(tmp_path / "new.desk", load_scenario("case1")).close()
    with (
        Desk.open(where) as desk,
        pytest.raises(sa.exc.DBAPIError, match="append-only"),
        desk.database.writing() as connection,
    ):
        connection.execute(schema.trail.delete())
    assert layout(where) == layout(str(tmp_path / "new.desk"))


def test_a_released_salesdesk_that_is_still_connected_cannot_write_after_the_upgrade(server_url):
    install("0001", server_url)
    Desk.open(server_url).close()
    as_released = (
        "INSERT INTO trail (revision, at, rep, kind, summary, changes) "
        "VALUES (99, 0, 'rep', 'do', '', '')"
    )
    with pytest.raises(sa.exc.IntegrityError), engine_of(server_url).begin() as connection:
        connection.exec_driver_sql(as_released)


def test_the_released_desk_keeps_every_row_and_its_undo(where):
    def rows():
        with engine_of(where).connect() as connection:
            tables = ("documents", "orders", "quotes", "customers", "work_log")
            queries = [f"SELECT * FROM {table}" for table in tables]
            queries.append("SELECT revision, at, rep, kind, summary, changes FROM trail")
            return [sorted(map(tuple, connection.exec_driver_sql(each))) for each in queries]

    install("0001", where)
    before = rows()
    with Desk.open(where, lambda: MONDAY + timedelta(hours=4), "rep") as desk:
        assert rows() == before
        assert "1005" not in references(desk)
        assert desk.run(undo.undo) == "Cancelled 1005"
        assert "1005" in references(desk)
        desk.run(undo.redo)
        newest, *_, oldest = desk.read(queries.read_trail, 100)
        user = sa.make_url(where).username if "://" in where else ""
        assert (newest.role, oldest.role) == (user, "")
