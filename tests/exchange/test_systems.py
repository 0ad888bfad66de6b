"""The exports of other systems, and public files from real ones."""

from datetime import date
from pathlib import Path

import pytest

from salesdesk.desk.history import read_history
from salesdesk.fitting.proposal import propose
from salesdesk.model.lines import Line
from tests.exchange.files import imported, planned, records

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public data files are not here")


def test_erpnext_with_continuation_rows(shop):
    plan = planned(
        shop,
        "ID,Customer,Date,Delivery Date,Item Code (Items),Delivery Date (Items),Quantity (Items),"
        "Rate (Items),Amount (Items)\n"
        "SO-1,Acme,04-01-2027,25-02-2027,Spur gear,25-02-2027,50,96,4800\n"
        ",,,,Worm wheel,26-02-2027,4,400,1600\n"
        "SO-2,Bolt,05-01-2027,,Spur gear,03-03-2027,50,96,4800\n",
    )
    first, second = records(plan)
    assert not plan.skipped
    assert (first.due.day, second.due.day) == (date(2027, 2, 25), date(2027, 3, 3))
    # Eight hours of spur gears and four of worm wheels, in jobs of eight hours.
    assert (first.inquiry.size, first.inquiry.price) == (pytest.approx(1.5), 6400)
    assert first.inquiry.revenue == 50 * 44 + 4 * 184


def test_frepple(shop):
    plan = planned(
        shop,
        "Name,Customer,Item,Batch,Location,Due,Status,Quantity\n"
        + "".join(
            f"D{n},Acme,chair,,shop,2027-02-01 00:00:00,{status},20\n"
            for n, status in enumerate(["open", "closed", "canceled", "quote", "odd"])
        ),
    )
    assert [(o.reference, o.inquiry.size) for o in records(plan)] == [("D0", 1), ("D4", 1)]
    reasons = ["already shipped", "cancelled", "is a quotation, not yet an order"]
    assert [skip.reason for skip in plan.skipped] == reasons
    assert "“chair”" in " ".join(plan.notes)
    assert "“odd”" in " ".join(plan.notes)


def test_odoo_orders_are_open_until_every_line_is_delivered(shop):
    plan = planned(
        shop,
        "Status,Order Reference,Customer,Delivery Date,Order Lines/Product,Order Lines/Quantity,"
        "Order Lines/Delivered Quantity,Order Lines/Unit Price\n"
        "Sales Order,S1,Acme,2027-02-01 10:00:00,Bolt,5,5,1\n,,,,,0,0,0\n,,,,Nut,5,2,1\n"
        "Sales Order,S2,Acme,2027-02-01 10:00:00,Bolt,5,5,1\n,,,,Nut,5,5,1\n",
    )
    assert [order.inquiry.lines for order in records(plan)] == [(Line("Nut", 3, 1),)]
    assert plan.skipped == [(5, "already shipped"), (6, "belongs to row 5")]


def test_lines_that_repeat_their_order(shop):
    [order] = records(
        planned(
            shop,
            "Order,Customer,Due,Item,Hours,Total\n"
            "1,Acme,2027-02-03,a,4,900\n1,Acme,2027-02-01,b,12,900\n",
        )
    )
    assert (order.inquiry.size, order.inquiry.price, order.due.day) == (2, 900, date(2027, 2, 1))


@needs_data
def test_northwind(desk):
    plan = imported(desk, DATA / "northwind_orders.csv")
    assert len(desk.state().book.orders) == 21
    assert sorted(each.row for each in (*plan.items, *plan.skipped)) == list(range(2, 832))
    assert {skip.reason for skip in plan.skipped} == {"already shipped"}
    with_comma = next(order for order in records(plan) if order.reference == "11059")
    assert (with_comma.inquiry.customer, with_comma.due.day) == ("RICAR", date(1998, 6, 10))
    assert any(note.startswith("176 rows have a stray") for note in plan.notes)


@needs_data
def test_odoo_export(shop):
    plan = planned(shop, DATA / "odoo_sale_order_export.csv")
    assert plan.notes[0] == "No row could be imported. The file holds 79 orders, but no due dates."
    assert (len(plan.reading.entries), len(plan.skipped), plan.reading.skipped) == (79, 383, [])


@needs_data
def test_machine_shop_log(desk):
    plan = imported(desk, DATA / "production_log_4tu_derived.csv")
    assert [skip.reason for skip in plan.skipped] == ["has no positive duration"] * 9
    history = desk.read(read_history, desk.clock())
    fit = propose(desk.state().scenario, history, "Turning & Milling").job_time
    assert (fit.jobs, round(fit.mean_hours.value, 1), round(fit.cv.value, 2)) == (162, 39.8, 1.26)
