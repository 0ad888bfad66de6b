"""What one row stands for: the desk proposes it, asks where it matters, and the user decides."""

from datetime import date

import pytest

from salesdesk.desk.importing.read_back import totals_of
from tests.exchange.files import asked_about, imported, orders, planned, records, values_of
from tests.exchange.test_layouts import accounted


def job_file(columns, *rows):
    return "\n".join([f"Job,Due,{columns}", *(f"J-1,2027-02-15,{row}" for row in rows)])


def hours_of(plan, desk):
    return totals_of(accounted(plan), desk.state().scenario.time).hours


@pytest.mark.parametrize(
    ("columns", "rows", "row_is", "hours"),
    [
        ("Hours", ["6"], "order", 6),
        ("Hours", ["6", "6"], "order", 6),
        ("Item,Hours", ["x,6", "y,6"], "line", 12),
        ("Op,Hours", ["10,6", "20,6"], "operation", 12),
        ("Work centre,Hours", ["Mills,4", "Lathes,6", "Mills,4"], "operation", 14),
        ("Op,Hours,Employee,Clocked", ["10,6,Ada,1", "10,6,Bo,2", "20,4,,"], "ticket", 10),
        ("Op,Hours,Material,Qty", ["10,6,Bar,1", "20,4,Bar,1", "10,6,Bush,8"], "ticket", 10),
        ("Line,Item,Hours,Raw stock", ["1,x,6,Bar", "1,x,6,Bush", "2,x,6,Bar"], "ticket", 12),
    ],
)
def test_what_is_plain_is_not_asked(shop, columns, rows, row_is, hours):
    plan = orders(shop, job_file(columns, *rows))
    assert (plan.reading.row_is, hours_of(plan, shop), plan.questions) == (row_is, hours, [])


@pytest.mark.parametrize(
    ("columns", "rows", "by_answer"),
    [
        (
            "Work centre,Hours,Material",
            ["Mills,4,Bar", "Mills,4,Bush", "Lathes,6,Bar", "Lathes,6,Bush"],
            {"operation": 20, "ticket": 10},
        ),
        ("Op,Part,Hours", ["10,Bar,4", "10,Bush,4", "20,Bar,6"], {"operation": 14, "ticket": 10}),
        ("Item,Qty,Hours", ["x,5,9", "y,7,9", "z,1,9"], {"line": 27, "ticket": 9}),
        ("Op,Work centre,Hours", ["10,Mills,9", "20,Lathes,9"], {"operation": 18, "ticket": 9}),
        ("Tétel,Hours", ["Pin,4", "Cap,6"], {"order": 4, "line": 10}),
    ],
)
def test_what_could_be_read_in_two_ways_is_asked(shop, columns, rows, by_answer):
    text = job_file(columns, *rows)
    if columns.startswith("Op,Work"):
        text += "\nJ-2,2027-02-15,10,Mills,0.001\nJ-2,2027-02-15,20,Lathes,0.001"
    [question] = orders(shop, text).unanswered
    answers = {each.value: each for each in question.answers}
    for meaning, hours in by_answer.items():
        plan = orders(shop, text, answers[meaning])
        assert (round(hours_of(plan, shop)), plan.questions) == (hours, [])


def test_a_lines_value_counts_once_for_its_operations(shop):
    text = job_file("Item,Qty,Unit price,Hours", "Pin,10,30,4", "Pin,10,30,6")
    assert asked_about(orders(shop, text)) == ["row_is"]
    assert values_of(orders(shop, text, "row-is operation"), "price") == [300]


def test_an_order_is_due_when_its_last_operation_is(shop):
    text = "Job,Op,Hours,Due\nJ-1,10,4,2027-01-20\nJ-1,20,4,2027-03-10"
    assert values_of(orders(shop, text), "due") == [date(2027, 3, 10)]


def test_an_orders_jobs_keep_their_own_operations_and_dates(machine_shop):
    rows = [
        "7,7-1,10,Mills,4,2027-02-01",
        "7,7-2,10,Mills,4,2027-03-01",
        "7,7-1,20,Lathes,6,2027-02-01",
    ]
    plan = orders(machine_shop, "\n".join(["Order,Job,Op,Work centre,Hours,Due", *rows]))
    assert (values_of(plan, "reference"), values_of(plan, "hours")) == (["7", "7/2"], [10, 4])


def test_stock_jobs_that_come_later_go_by_their_own_numbers(desk):
    text = "Order,Job,Due,Hours\n7,J-1,2027-02-01,4\n8,J-2,2027-02-01,4"
    imported(desk, text)
    plan = orders(desk, f"{text}\n0,S-1,2027-02-08,6\n0,S-2,2027-03-08,6\n,S-3,2027-04-08,6")
    assert values_of(plan, "reference") == ["7", "8", "S-1", "S-2", "S-3"]


@pytest.mark.parametrize(
    ("second", "row_is", "asked"),
    [
        ("y,2027-02-03", "line", []),
        ("y,2027-02-22", "line", ["row_is"]),
        ("y,2027-06-01", "delivery", []),
        ("x,2027-02-03", "delivery", []),
    ],
)
def test_lines_with_dates_of_their_own(shop, second, row_is, asked):
    plan = orders(shop, f"Order,Item,Due\nA,x,2027-02-01\nA,{second}")
    assert (plan.reading.row_is, asked_about(plan), plan.unanswered) == (row_is, asked, [])


def test_deliveries_share_the_orders_figures(shop):
    text = "Order,Customer,Total,Item,Qty,Due\nA,Acme,1000,x,10,2027-02-01\n,,,x,30,2027-03-01"
    plan = accounted(orders(shop, text))
    assert (values_of(plan, "price"), values_of(plan, "customer")) == ([250, 750], ["Acme"] * 2)
    assert values_of(orders(shop, text, "row-is line"), "price") == [1000]


def test_a_delivery_keeps_its_number_as_others_come_and_go(desk):
    def book(*days):
        rows = [f"A,x,10,2027-{day}" for day in days]
        imported(desk, "\n".join(["Order,Item,Qty,Due", *rows]))
        return {order.reference: f"{order.due.day:%m-%d}" for order in desk.state().book.orders}

    assert book("02-01") == {"A": "02-01"}
    assert book("02-01", "03-01") == {"A": "02-01", "A/2": "03-01"}
    assert book("03-01", "04-01") == {"A/2": "03-01", "A/3": "04-01"}
    assert book("03-05", "04-01") == {"A/2": "03-05", "A/3": "04-01"}
    assert book("04-01") == {"A/3": "04-01"}


def test_a_blanket_order_goes_on_beyond_the_limit_of_deliveries(desk):
    def book(weeks):
        rows = [f"A,x,10,{date.fromordinal(date(2027, 2, 1).toordinal() + 7 * n)}" for n in weeks]
        plan = imported(desk, "\n".join(["Order,Item,Qty,Due", *rows]))
        return len(desk.state().book.orders), sum(values_of(plan, "quantity"))

    assert book(range(62)) == (60, 620)
    assert book(range(10, 60)) == (50, 500)
    assert book(range(10, 68)) == (58, 580)


@pytest.mark.parametrize(
    ("columns", "rows", "hours", "asked"),
    [
        ("Employee,Start,End", ["Ada,08:00,12:00", "Bo,08:05,11:55", "Cy,09:00,10:00"], [4], []),
        ("Employee,Start,End", ["Ada,08:00,12:00", "Bo,11:30,15:30"], [4, 4], []),
        ("Employee,Machine,Start,End", ["Ada,M1,08:00,12:00", "Bo,M2,08:00,12:00"], [4, 4], []),
        ("Dolgozó,Start,End", ["Ada,08:00,12:00", "Bo,08:00,12:00"], [4, 4], ["row_is"]),
        ("Employee,Hours", ["Ada,4", "Bo,4"], [4, 4], ["row_is"]),
    ],
)
def test_a_crew_in_a_log(shop, columns, rows, hours, asked):
    text = "\n".join([f"Job,Date,{columns}", *(f"J-1,2026-09-02,{row}" for row in rows)])
    plan = accounted(planned(shop, text, file_types=["production"]))
    assert (values_of(plan, "hours"), asked_about(plan)) == (hours, asked)
    if asked:
        assert len(records(planned(shop, text, "row-is ticket", file_types=["production"]))) == 1
