"""Which orders are open, how much of them, and what they are worth."""

from datetime import date

import pytest

from salesdesk.desk.part_history import part_history
from tests.exchange.files import imported, planned, records


def order_file(columns, *rows):
    return "\n".join([f"Order,Due,{columns}", *(f"A,2027-02-15,{row}" for row in rows)])


def asked(shop, columns, *rows):
    [order] = records(planned(shop, order_file(columns, *rows)))
    return order.inquiry


@pytest.mark.parametrize(
    ("columns", "cells", "left_out_as"),
    [
        ("Effective Date,Delivery Status,Status", "2027-01-04,Partially Delivered,Locked", None),
        ("Effective Date,Delivery Status,Status", "2027-01-04,Partially Delivered,done", None),
        ("Effective Date,Status", "2027-01-04,Sales Order", "already shipped"),
        ("Delivery Status,Status", "Not Delivered,Cancelled", "cancelled"),
        ("Ship Date,Status", "2027-01-11,Open", None),
        ("Ship Date,Status", "2027-01-04,In production", None),
        ("Ship Date,Status", "2027-01-04,Shipped - partial", None),
        ("Ship Date,Status", "2027-01-04,", "already shipped"),
        ("Qty,Delivered", "10,1", None),
        ("Qty,Delivered", "50000,46000", None),
        ("Qty,Delivered", "10,46000", "already shipped"),
        ("Qty,Delivered", "10,10", "already shipped"),
        ("Ordered,Shipped", "10,4", None),
        ("Shipped", "1", "already shipped"),
        ("Status", "Ｓｈｉｐｐｅｄ", "already shipped"),
        ("Cancelled", "yes", "cancelled"),
        ("Canceled?", "no", None),
        ("Qty,Is cancelled", "10,1", "cancelled"),
        ("Cancelled on", "2027-01-04", "cancelled"),
        ("Qty,Qty cancelled", "10,4", None),
    ],
)
def test_whether_an_order_is_open(shop, columns, cells, left_out_as):
    plan = planned(shop, order_file(columns, cells))
    assert (len(plan.items), plan.skipped) == ((0, [(2, left_out_as)]) if left_out_as else (1, []))


def test_shipped_and_cancelled_lines_set_neither_size_nor_date(shop):
    [order] = records(
        planned(
            shop,
            "Order,Due,Item,Hours,Status\nA,2026-11-02,x,80,Shipped\n"
            "A,2026-11-20,y,40,Cancelled\nA,2027-02-15,z,16,Open",
        )
    )
    assert (order.inquiry.size, order.due.day) == (2, date(2027, 2, 15))
    assert [line.product for line in order.inquiry.lines] == ["z"]


@pytest.mark.parametrize(
    ("columns", "rows", "size"),
    [
        ("Item,Qty,Qty delivered", ["Spur gear,500,450"], 1),
        ("Size,Ordered,Shipped", ["5,10,4"], 3),
        ("Size,Delivered", ["4,25%"], 3),
        ("Size,Qty,Delivered", ["0.1,100000,99999"], pytest.approx(0, abs=0.02)),
        ("Item,Size,Qty,Delivered", ["x,8,30,30", "y,,10,0"], 2),
        ("Item,Size,Status,Shipped date", ["x,8,Open,2027-01-04", "y,3,Open,"], 3),
        ("Item,Qty", ["Spur gear,500", "Shipping,1"], pytest.approx(71 / 8)),
    ],
)
def test_only_what_is_still_to_be_made_counts(desk, columns, rows, size):
    text = order_file(columns, *rows)
    assert records(imported(desk, text))[0].inquiry.size == size
    assert imported(desk, text).count("unchanged") == 1


@pytest.mark.parametrize(
    ("columns", "rows", "revenue", "price"),
    [
        ("Item,Revenue", ["x,500", "y,500"], 1000, None),
        ("Item,Revenue", ["x,500", "y,501"], 1001, None),
        ("Item,Qty,Revenue,Order total", ["x,1,500,900", "y,7,500,900"], 500, 900),
        ("Item,Qty,Price,Total,Revenue", ["x,2,5,10,1", "y,2,5,10,2"], 3, 20),
        ("Qty,Price,Revenue", ["50,96,7"], 7, 4800),
        ("Price,Revenue", ["96,7"], 7, 96),
        ("Total,Margin", ["1000,35%"], 350, 1000),
        ("Total,Margin (%)", ["1000,35"], 350, 1000),
        ("Total,Margin", ["1000,0.35"], 350, 1000),
        ("Total,Contribution", ["1000,0.35"], 350, 1000),
        ("Total,Margin", ["1000,35"], 35, 1000),
        ("Item,Amount,Margin", ["x,1000,10%", "y,100,50%"], 150, 1100),
        ("Qty,Delivered,Total,Margin", ["10,4,1000,50%"], 300, 600),
    ],
)
def test_money(shop, columns, rows, revenue, price):
    inquiry = asked(shop, columns, *rows)
    assert (inquiry.revenue, inquiry.price) == (revenue, price)


@pytest.mark.parametrize(
    ("columns", "rows", "note"),
    [
        ("Item,Revenue", ["x,500", "y,500"], "added up"),
        ("Item,Total", ["x,500", "y,500"], "counted once"),
        ("Item,Qty", ["Spur gear,500", "Shipping,1"], "“Shipping”"),
        ("Item,Price,Qty,Margin", ["x,,9,10%", "y,5,1,10%"], "no price"),
        ("Qty,Delivered", ["10,1"], "one piece"),
    ],
)
def test_a_guess_is_noted(shop, columns, rows, note):
    assert note in " ".join(planned(shop, order_file(columns, *rows)).notes)


@pytest.mark.parametrize(
    ("column", "cell", "note"),
    [
        ("Price", "TBD", "Price: “TBD” is not a number, so that cell of row 2 counts as empty."),
        ("Price", "-10", "below zero"),
        ("Order date", "unknown", "“unknown”"),
        ("Shipped Date", "not yet", "“not yet”"),
        ("Shipped Date", "1900-01-01", "“1900-01-01”"),
        ("Surcharge", "10%", "“10%”"),
        ("Late cost", "-5", "“-5”"),
        ("Margin", "35%", "no price"),
    ],
)
def test_a_bad_optional_cell_counts_as_empty(shop, column, cell, note):
    plan = planned(shop, order_file(column, cell))
    assert records(plan) == records(planned(shop, order_file(column, "")))
    assert len(plan.items) == 1
    assert note in " ".join(plan.notes)


def test_a_bad_optional_cell_does_not_cost_a_quote_either(shop):
    plan = planned(shop, "Quote,Lead time,Outcome,Price\n1,3,won,TBD\n2,soon,won,5")
    assert (len(plan.items), [skip.row for skip in plan.skipped]) == (1, [3])


def test_a_date_that_replaces_the_desks_is_the_first_note(desk):
    imported(desk, "Order,Due\nA-1,2027-01-22\nA-2,2027-01-22")
    plan = planned(desk, "Order,Due\nA-1,2027-01-20\nA-2,2027-01-22")
    assert plan.notes[0].startswith("1 order gets the file's due date")


@pytest.mark.parametrize(
    ("columns", "cells", "revenue"),
    [
        ("Hours,Total", "8,500", 230),
        ("Hours,Total", "8,0", 0),
        ("Hours,Total", "8,5000", 2200),
        ("Item,Qty,Total", "Spur gear,50,1000", 460),
    ],
)
def test_an_assumed_margin_is_never_above_the_price(shop, columns, cells, revenue):
    assert asked(shop, columns, cells).revenue == pytest.approx(revenue)


def test_piece_prices_are_never_added_up(shop):
    plan = planned(shop, order_file("Item,Unit price", "x,25", "y,4"))
    assert (records(plan)[0].inquiry.price, "without a quantity" in " ".join(plan.notes)) == (
        None,
        True,
    )


def test_imported_parts_are_known_when_a_line_is_typed(desk):
    imported(desk, order_file("Part,Qty,Hours,Unit price", "Clevis 7,40,6,25"))
    imported(desk, "Quote,Date,Part,Lead time,Outcome\n1,2026-05-04,Bonnet,3,lost")
    assert desk.state().imported_parts == ("Bonnet", "Clevis 7")
    found = desk.read(part_history, "clevis 7")
    assert (found.on_order.reference, found.line.part, found.prices) == (
        "A",
        "Clevis 7",
        [(40, 25)],
    )
