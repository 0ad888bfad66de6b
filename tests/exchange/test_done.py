"""What in a file says that an order has gone, and when the user is asked about it."""

import openpyxl
import pytest
from openpyxl.styles import Font

from salesdesk.exchange.columns.questions import Unanswered
from tests.exchange.files import asked_about, imported, orders, planned, values_of


def check_first_and_last_answer(shop, text, question):
    """The first closes A-2, and the last ignores the column."""
    for answer, references in ((0, ["A-1"]), (-1, ["A-1", "A-2"])):
        plan = orders(shop, text, question.answers[answer])
        assert (values_of(plan, "reference"), plan.questions) == (references, [])


def open_and_done(columns, still_open, done):
    return f"Order,Due,{columns}\nA-1,2027-01-22,{still_open}\nA-2,2026-11-16,{done}"


@pytest.mark.parametrize(
    ("columns", "still_open", "done"),
    [
        *((heading, "N", "Y") for heading in ("Done", "Complete?", "Closed", "Dispatched")),
        ("Geliefert", "", "✓"),
        ("Open", "TRUE", "FALSE"),
        ("Active", "1", "0"),
        ("erl.", "", "x"),
        ("Completely shipped", "No", "Yes"),
        ("Qty", "5", "-5"),
        *((heading, "", "2026-11-14") for heading in ("End date", "Date closed", "Actual finish")),
        ("Status,Status text", "20,Released", "90,Completed"),
        ("Status Code,Description", "20,Released", "90,Closed"),
        ("Status,Line status", "Released,Open", "Released,Closed"),
    ],
)
def test_what_says_that_an_order_has_gone(shop, columns, still_open, done):
    plan = orders(shop, open_and_done(columns, still_open, done))
    assert (values_of(plan, "reference"), plan.questions) == (["A-1"], [])


@pytest.mark.parametrize(
    ("columns", "still_open", "done"),
    [
        *(
            (f"Qty,{heading}", "400,50", "400,0")
            for heading in ("Backlog Qty", "Qty to ship", "Balance")
        ),
        ("Menge,Restmenge", "400,50", "400,0"),
        ("Open quantity", "50", "0"),
        ("Qty,% Delivered", "400,87.5", "400,100"),
        ("Qty,Per delivered", "400,87.5%", "400,100%"),
        ("Est hrs,Remaining hrs", "64,8", "64,0"),
    ],
)
def test_what_is_left_to_make(shop, columns, still_open, done):
    plan = orders(
        shop, open_and_done(f"Item,{columns}", f"Spur gear,{still_open}", f"Spur gear,{done}")
    )
    assert (values_of(plan, "size"), plan.questions) == ([pytest.approx(1)], [])


@pytest.mark.parametrize(
    ("columns", "still_open", "done", "about"),
    [
        ("Progress", "In progress", "Finished", "done"),
        ("Status,Production", "Released,Open", "Released,Complete", "done"),
        ("Invoiced", "no", "yes", "done"),
        ("Qty,Qty invoiced", "10,0", "10,10", "done"),
        ("Gone", "no", "yes", "done"),
        ("Abgang", "", "2026-11-14", "done"),
        ("Delivery date", "", "2026-11-14", "done"),
        ("Qty,B/O", "400,50", "400,0", "done"),
        ("Qty,Abgang", "400,0", "400,400", "done"),
        ("Open amount", "1200.00", "0.00", "done"),
        ("Erfüllung", "40%", "100%", "done"),
    ],
)
def test_an_unused_column_that_may_say_so_is_asked_about(shop, columns, still_open, done, about):
    text = open_and_done(columns, still_open, done)
    [question] = orders(shop, text).questions
    assert (question.about, question.blocking) == (about, True)
    assert done.split(",")[-1] in question.examples
    check_first_and_last_answer(shop, text, question)


@pytest.mark.parametrize(
    ("columns", "still_open", "done"),
    [
        ("Tracking No", "", "1Z999AA1"),
        ("Delivery note", "", "DN-8812"),
        ("Lieferschein-Nr.", "", "12345"),
        ("Qty,Sent", "50,0", "50,50"),
        ("Progress", "0%", "100%"),
        ("Progress %", "0", "100"),
        ("Open", "1", "0"),
        ("Out", "", "2026-12-17"),
        ("% shipping", "0", "100"),
        ("Deleted", "false", "true"),
        ("Archived", "no", "yes"),
        ("Goods issue", "", "2026-12-10"),
        ("Reason for rejection", "", "Too dear"),
        ("Remarks", "call first", "CANCELLED by customer"),
        ("Doc type", "Order", "Credit memo"),
        ("Phase", "Production", "Quote"),
    ],
)
def test_an_order_that_is_not_yet_due_may_be_gone_too(shop, columns, still_open, done):
    text = open_and_done(columns, still_open, done).replace("2026-11-16", "2027-01-25")
    [question] = orders(shop, text).questions
    assert question.blocking and done.split(",")[-1] in question.examples
    check_first_and_last_answer(shop, text, question)


def test_scrap_on_a_late_order_raises_no_doubt(shop):
    assert not orders(shop, open_and_done("Qty,Scrap", "10,0", "10,2")).questions


def test_numbers_that_only_the_overdue_orders_have_are_asked_about(shop):
    gone = [f"B-{n},2026-11-1{n},Z-77{n}" for n in range(3)]
    text = "\n".join(["Order,Due,Zásilka", "A-1,2027-01-22,", *gone])
    [question] = orders(shop, text).questions
    assert values_of(orders(shop, text, question.answers[0]), "reference") == ["A-1"]


@pytest.mark.parametrize(
    ("columns", "one", "other"),
    [
        ("Delivery note", "", "Ring at the gate"),
        ("Status,Tracking No", "Open,", "Open,1Z999AA1"),
        ("Remarks", "do not cancel", "shipped in crates last time"),
        ("Discount", "10%", "100%"),
        ("Qty,On hand", "50,0", "50,50"),
        ("Source", "Quote", "Web"),
        ("Planned start", "2027-01-18", "2027-01-20"),
        ("Deposit due", "2027-01-15", "2027-01-18"),
        ("Warranty until", "", "2028-01-25"),
        ("Original due date", "2027-01-15", "2027-01-18"),
        ("Date,Terms", "2026-12-01,Net 30", "2026-12-01,Net 60"),
        ("Payment status", "Pending", "Complete"),
        ("Material", "Ordered", "Delivered"),
        ("Export", "yes", "yes"),
        ("Last changed", "2027-01-04", "2026-10-01"),
        ("Status", "Awaiting material", "Heat treat"),
        ("Hours,Actual hours", "8,2", "8,7"),
        ("Qty,Balance", "5,1200", "5,0.00"),
    ],
)
def test_what_raises_no_doubt(shop, columns, one, other):
    plan = orders(shop, open_and_done(columns, one, other).replace("2026-11-16", "2027-01-25"))
    assert (len(plan.items), plan.questions) == (2, [])


def test_a_row_that_is_struck_through_waits_for_the_users_choice(shop, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Order", "Due", "Old"], ["A-1", "2027-01-22", "x1"], ["A-2", "2027-01-22"]):
        book.active.append(row)
    for cell in ("C2", "A3", "B3"):
        book.active[cell].font = Font(strike=True)
    book.save(path := tmp_path / "a.xlsx")
    [question] = orders(shop, path).questions
    assert values_of(orders(shop, path, question.answers[0]), "reference") == ["A-1"]


def test_status_codes_are_asked_and_remembered(desk):
    text = open_and_done("Status", "20", "90")
    with pytest.raises(Unanswered, match="“90”"):
        imported(desk, text, "map status:20=open")
    assert desk.revision() == 1
    imported(desk, text, "map status:20=open", "map status:90=shipped")
    again = planned(desk, text.replace("A-", "B-"))
    assert (values_of(again, "reference"), again.questions) == (["B-1"], [])
    assert asked_about(planned(desk, text.replace(",90", ",95"))) == ["status"]


def test_one_overdue_order_casts_no_doubt_on_other_columns(shop):
    plan = orders(shop, open_and_done("Rush,Colour", "no,red", "yes,blue"))
    assert (len(plan.items), plan.questions) == (2, [])
