"""A desk of each format opens whole. The files are made up, and must never be rewritten."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

from salesdesk.desk import finishing, queries, shop, undo
from salesdesk.desk.customers import find_customer
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import schema
from salesdesk.desk.store.lifecycle import copy_database
from salesdesk.desk.store.location import parse_location
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, WORK_LOG
from salesdesk.exchange.columns.layout import Layout
from salesdesk.simulation.variants import Variant
from tests.shops import MONDAY, references


@pytest.mark.parametrize("name", schema.FORMATS)
def test_a_desk_of_each_format_opens_whole(name, where, tmp_path):
    kept = shutil.copy(Path(__file__).parent / "formats" / f"{name}.desk", tmp_path / "old.desk")
    copy_database(parse_location(kept), parse_location(where))
    with Desk.open(where, lambda: MONDAY + timedelta(hours=4), "rep") as desk:
        state = desk.state()
        shelves = ORDERS, QUOTES, CUSTOMERS, WORK_LOG
        orders, quotes, customers, work = desk.read(lambda r: [r.all(shelf) for shelf in shelves])
        assert (state.scenario.calendar.holidays, len(state.scenario.products)) == ("DE-BY", 4)
        assert (state.settings.logo, state.book.stops[0].reason) == (b"\x89PNG", "spindle")
        assert references(desk) == ["1008", "1002", "1003", "1004", "1006", "Q-1002", "1007"]
        [(running, _)] = state.book.running
        assert (running.due.day, running.surcharge) == (date(2027, 1, 12), 250)
        assert running.inquiry.lines[0].quantity == 20
        assert {order.status for order in orders} == {"open", "held", "finished", "cancelled"}
        assert sorted(quote.status for quote in quotes) == [
            "declined",
            "lost",
            "lost",
            "open",
            "won",
        ]
        assert "株式会社" in [customer.name for customer in customers]
        assert [(each.job, each.hours) for each in work] == [("J1", 7.5)]
        assert desk.read(shop.read_documents, "variants", Variant) == {
            "Busier": Variant(demand=1.2)
        }
        assert len(desk.read(shop.read_documents, "import layout", Layout)) == 2
        assert desk.read(queries.read_trail, 100)[-1].summary == "Made the desk"
        assert desk.run(undo.undo) == "Cancelled 1005"
        desk.run(finishing.finish, "1008")
        assert references(desk)[:4] == ["1002", "1003", "1004", "1005"]


def test_a_desk_with_routes_opens_whole(where, tmp_path):
    kept = shutil.copy(Path(__file__).parent / "formats" / "0002-routes.desk", tmp_path)
    copy_database(parse_location(kept), parse_location(where))
    with Desk.open(where, lambda: MONDAY + timedelta(hours=7), "rep") as desk:
        book = desk.state().book
        booked, (stop,) = book.find("R-1").inquiry, book.stops
        assert (len(book.orders), stop.centre, stop.machine) == (27, "Mills", 2)
        assert (booked.material_ready.day, booked.transit_days) == (13, 2)
        assert desk.read(find_customer, "Made-up Valves").always_quote
        assert [done.step for done in book.find("1006").done] == [1]
        assert desk.run(undo.undo) == "Finished Lathes of 1006"
        assert desk.state().book.find("1006").now_at == "Lathes"
