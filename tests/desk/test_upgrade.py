"""Desks of earlier formats are upgraded in place on each database."""

import shutil
from datetime import timedelta
from pathlib import Path

import pytest
import sqlalchemy as sa

from salesdesk import load_scenario
from salesdesk.desk import booking, finishing, queries, undo
from salesdesk.desk.check import check_desk
from salesdesk.desk.desk import Desk
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.store import schema
from tests.exchange.files import imported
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
            if rows := reader.execute(table.select()).mappings().all():
                writer.execute(table.insert(), rows)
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


def test_an_order_whose_lines_were_merged_keeps_its_steps_and_goes_on(where):
    install("0002-merged", where)
    with Desk.open(where, lambda: MONDAY + timedelta(hours=5), "rep") as desk:
        order, slot = desk.state().book.orders
        assert [(step.name, round(step.hours or step.days, 1)) for step in order.inquiry.steps] == [
            ("Material", 4),
            ("Lathes", 6.5),
            ("Mills", 14.9),
            ("Anodising", 5),
            ("Inspection", 2.8),
            ("Transit", 2),
        ]
        assert [line.quantity for line in order.inquiry.lines] == [10, 20, 30]
        assert (order.now_at, slot.status) == ("Lathes", "held")
        assert order.present.state.started_at == MONDAY + timedelta(hours=4)
        [finished] = desk.read(queries.find_past_orders, "M-2")
        assert finished.finished_at == MONDAY + timedelta(hours=2)
        assert desk.run(undo.undo) == "Finished Material of M-1"
        assert desk.state().book.find("M-1").now_at == "Material"
        assert (
            desk.run(booking.win_saved, SeenQuote(slot.quote)).inquiry.steps == slot.inquiry.steps
        )
        passed = [desk.run(finishing.finish_step, "M-1").now_at for _ in range(5)]
        assert passed == ["Lathes", "Mills", "Anodising", "Inspection", "Transit"]
        assert check_desk(desk.location).problems == []


def test_a_desk_with_branches_and_deliveries_opens_whole(where):
    install("0003-branches", where)
    with Desk.open(where, lambda: MONDAY + timedelta(hours=5), "rep") as desk:
        first, *later = desk.state().book.orders
        assert [(each.reference, each.due.day.month) for each in later] == [
            ("B-1/2", 2),
            ("B-1/3", 4),
        ]
        assert (first.now_at, first.hold.reason) == (
            "Material, Castings, Lathes, Gearbox",
            "Drawing",
        )
        assert (first.find(6).state.pieces.done, first.inquiry.their_reference) == (3, "RFQ 7")
        assert desk.run(undo.undo) == "Put B-1 on hold"


def test_an_import_splits_a_merged_order_and_reopens_nothing(tmp_path):
    install("0002-merged", where := str(tmp_path / "shop.desk"))
    rows = "M-1,2027-03-01,Pump housing,10\nM-1,2027-03-01,Drive shaft,20\n"
    with Desk.open(where, lambda: MONDAY + timedelta(hours=5), "rep") as desk:
        started = desk.state().book.find("M-1").present.state.started_at
        imported(desk, "Order,Due,Product,Quantity\n" + rows)
        order = desk.state().book.find("M-1")
        assert order.now_at == "Mills, Lathes" and order.current[1].state.started_at == started
