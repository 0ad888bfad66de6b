"""Orders with routes and steps, in the bundled machine shop."""

from datetime import date

import openpyxl
import pytest
from msgspec.structs import replace

from salesdesk.desk import finishing
from salesdesk.desk.customers import set_customer
from salesdesk.desk.desk import Desk
from salesdesk.desk.exporting import export_orders, export_template
from salesdesk.model.history import Customer
from salesdesk.model.scenario_file import load_bundled
from tests.exchange.files import asked_about, imported, planned, records, values_of
from tests.exchange.test_files import saved

DUE = "2027-02-15"


@pytest.fixture
def new_desk(tmp_path, clock):
    made = []

    def make(**changes):
        made.append(
            Desk.create(
                tmp_path / f"{len(made)}.desk",
                replace(load_bundled("machine_shop"), **changes),
                clock,
            )
        )
        return made[-1]

    yield make
    for desk in made:
        desk.close()


def order_file(columns, *rows):
    return "\n".join([f"Order,Due,{columns}", *(f"A-1,{DUE},{row}" for row in rows)])


def steps(order):
    return [(step.name, step.hours or step.days) for step in order.inquiry.steps]


def only_order(desk, columns, *rows, answers=()):
    plan = planned(desk, order_file(columns, *rows), *answers, file_types=["orders"])
    assert (plan.skipped, plan.questions) == ([], [])
    return records(plan)[0]


@pytest.mark.parametrize(
    ("columns", "rows"),
    [
        ("Work centre,Hours,Current step", ["Lathes,6,Mills", "Mills,10,Mills"]),
        ("Op,Work Center,Est Hrs,Current op", ["20,MILLS,10,20", "10,lathes,6,20"]),
        ("Step,Machine,Minutes,Status", ["1,Lathe 2,360,Complete", "2,Mill 1,600,Open"]),
        ("Operation,Setup hrs,Run hrs,Done", ["Lathes,1,5,yes", "Milling,2,8,no"]),
        ("Seq,Description,WC,Hours,Status", ["1,Turn,Lathes,6,Done", "2,Slot,Mills,10,Running"]),
        ("Step,Hours,Current", ["Lathes,6,", "Mills,10,x"]),
        (
            "Work centre,Hours,Op status",
            ["Lathes,6,Done", "Inspection,1,Cancelled", "Mills,10,Open"],
        ),
        ("Lathes,Mills,Inspection,Step", ["6,10,,2"]),
        ("Lathe hrs,Milling (min),Now at", ["6,600,Mills"]),
        ("Steps,Current step", ["Lathes: 6 h > Mills: 10 h,2"]),
    ],
)
def test_hours_by_operation(machine_shop, columns, rows):
    order = only_order(machine_shop, columns, *rows)
    assert (steps(order), order.present.number) == ([("Lathes", 6), ("Mills", 10)], 2)
    assert (order.inquiry.route, order.inquiry.size) == ("Repair", pytest.approx(16 / 12))


def test_operations_may_stand_below_their_order_and_repeat_its_figures(machine_shop):
    below = f"Order,Customer,Due,Total,Work centre,Hours\nA-1,Acme,{DUE},900,,\n"
    below += ",,,,Lathes,6\n,,,,Mills,10"
    repeated = order_file(
        "Item,Qty,Total,Work centre,Hours,Status",
        "Pin,5,900,Lathes,6,Done",
        "Pin,5,900,Mills,10,Open",
    )
    for text in (below, repeated):
        [order] = records(planned(machine_shop, text))
        assert (steps(order), order.inquiry.price) == ([("Lathes", 6), ("Mills", 10)], 900)
    assert [line.quantity for line in order.inquiry.lines] == [5]


def test_several_lines_run_side_by_side(machine_shop):
    rows = ["Pin,Lathes,6", "Pin,Inspection,1", "Cap,Mills,4", "Cap,Inspection,2"]
    order = only_order(machine_shop, "Item,Work centre,Hours", *rows)
    assert steps(order) == [("Lathes", 6), ("Inspection", 1), ("Mills", 4), ("Inspection", 2)]
    assert order.now_at == "Lathes, Mills"
    order = only_order(machine_shop, "Item,Route,Hours", "Pin,Repair,6", "Cap,Milled,7.2")
    assert steps(order) == [
        *[("Lathes", 2.8), ("Mills", 3.2)],
        *[("Material", 3), ("Mills", 6.4), ("Inspection", 0.8)],
    ]
    assert order.now_at == "Lathes, Material"


def test_waits_between_operations(machine_shop):
    rows = ["Mills,8,", "Anodizing,,", "Plating,,4", "Inspection,1,"]
    order = only_order(machine_shop, "Work centre,Hours,Wait days", *rows)
    assert steps(order) == [("Mills", 8), ("Anodising", 5), ("Plating", 4), ("Inspection", 1)]


def test_a_route_with_hours_material_and_transit(machine_shop):
    order = only_order(
        machine_shop, "Route,Hours,Material date,Transit days", "repair,24,2027-01-20,2"
    )
    assert steps(order) == [("Material", 0), ("Lathes", 11.2), ("Mills", 12.8), ("Transit", 2)]
    assert (order.inquiry.material_ready.date(), order.present.number) == (date(2027, 1, 20), 1)
    at_mills = only_order(machine_shop, "Route,Material date,Step", "Repair,2027-01-20,2")
    assert at_mills.present.step.name == "Mills"


def test_unknown_names_are_listed_and_can_be_mapped(machine_shop):
    text = order_file("Work centre,Hours", "Turning,6", "Deburr,1", "Mills,10")
    plan = planned(machine_shop, text)
    assert ("“Turning”" in plan.skipped[0].reason, asked_about(plan)) == (True, ["centre"])
    assert [value for value, _ in plan.questions[0].by_value] == ["Turning", "Deburr"]
    plan = planned(machine_shop, text, "map centre:Turning=Lathes", "map centre:Deburr=none")
    assert steps(records(plan)[0]) == [("Lathes", 6), ("Mills", 10)]
    by_column = order_file("Turning hrs,Mills", "6,10")
    assert asked_about(planned(machine_shop, by_column)) == ["hours"]
    plan = planned(machine_shop, by_column, "step Turning hrs=Lathes")
    assert steps(records(plan)[0]) == [("Lathes", 6), ("Mills", 10)]


def test_on_one_machine_the_operations_left_add_up(shop):
    order = only_order(shop, "Op,Hours,Status", "10,8,Complete", "20,8,Open", "30,4,Open")
    assert (order.inquiry.size, order.inquiry.is_one_job) == (1.5, True)


def test_a_centre_runs_as_many_orders_as_it_has_machines(new_desk):
    desk = new_desk()
    rows = (f"A-{n},{DUE},Repair,2027-01-11 08:00" for n in range(3))
    plan = imported(desk, "\n".join(["Order,Due,Route,Running since", *rows]))
    assert sorted((o.reference, at.state.machine) for o, at in desk.state().book.running) == [
        ("A-0", 1),
        ("A-1", 2),
    ]
    assert "A-2 queues" in " ".join(plan.notes)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_comes_back_whole(new_desk, tmp_path, clock, suffix):
    desk, other, path = new_desk(), new_desk(), tmp_path / f"book{suffix}"
    imported(
        desk,
        "Order,Due,Route,Hours,Step,Material date,Transit days,Steps\n"
        f"A,{DUE},Anodised,13.7,3,,2,\nB,{DUE},Repair,7,,2027-01-20,,\nC,{DUE},Repair,,,,,\n"
        f"D,{DUE},Repair,,,,,\nE,{DUE},Milled,,2,2027-01-04,,\n"
        f"F,{DUE},,,,,1,Mills: 3.3 h > Paint: 2 d cv 0.5 > Mills: 1 h",
    )
    clock.advance(hours=1)
    desk.run(finishing.finish_step, "C")
    export_orders(desk, path)
    again = planned(desk, path)
    assert (again.count("unchanged"), again.notes, again.questions) == (6, [], [])
    imported(other, path)

    def facts(each):
        orders = each.state().book.orders
        return [(o.reference, o.inquiry, o.due, o.states) for o in orders]

    assert facts(other) == facts(desk)


def test_an_update_keeps_the_step_and_the_waits(new_desk, clock):
    desk = new_desk()
    imported(desk, order_file("Route,Hours,Step,Transit days", "Anodised,13.2,Mills,2"))
    [before] = desk.state().book.orders
    clock.advance(hours=1)
    imported(desk, "Order,Hours\nA-1,26.4", file_types=["orders"])
    [after] = desk.state().book.orders
    assert (after.present.number, after.states, after.inquiry.transit_days) == (2, before.states, 2)
    assert steps(after)[1] == ("Mills", 22.4)
    imported(desk, "Order,Step\nA-1,Anodising")
    assert desk.state().book.orders[0].present.state.started_at == clock.now


def test_a_file_may_list_only_the_operations_that_are_left(new_desk):
    desk, rows = new_desk(), ["Material,", "Lathes,6", "Mills,10", "Inspection,1"]
    imported(desk, order_file("Work centre,Hours,Step", *(f"{row},2" for row in rows)))
    imported(desk, order_file("Work centre,Hours", *rows[2:]))
    assert desk.state().book.orders[0].present.step.name == "Mills"


def test_the_shops_usual_transit_counts_unless_the_file_says_otherwise(new_desk, tmp_path):
    desk, other = new_desk(usual_transit=2), new_desk(usual_transit=2)
    rows = f"A,{DUE},,,\nB,{DUE},Mills,4,\nC,{DUE},,,0"
    plan = imported(desk, f"Order,Due,Work centre,Hours,Transit days\n{rows}")
    assert values_of(plan, "transit_days") == [2, 2, 0]
    export_orders(desk, tmp_path / "a.csv")
    assert values_of(planned(other, tmp_path / "a.csv"), "transit_days") == [2, 2, 0]


def test_a_log_keeps_each_rows_centre_and_machine(machine_shop):
    plan = planned(
        machine_shop,
        "Job,Operation,Work center,Resource,Hours\nJ,Rough,Mills,M2,3",
        file_types=["production"],
    )
    assert [(w.activity, w.centre, w.machine) for w in records(plan)] == [("Rough", "Mills", "M2")]


def test_the_template_is_read_once_it_is_filled_in(machine_shop, tmp_path):
    export_template(machine_shop, path := tmp_path / "template.xlsx")
    assert planned(machine_shop, path).notes[0].startswith("No row could be read")
    book = openpyxl.load_workbook(path)
    cells = {
        "Reference": "A-1",
        "Due": date(2027, 2, 15),
        "Route": "Repair",
        "Hours": 24,
        "Order total": 900,
    }
    book.active.append([cells.get(heading.value) for heading in book.active[1]])
    book.save(path)
    plan = planned(machine_shop, path)
    assert (values_of(plan, "size"), values_of(plan, "price"), plan.questions) == ([2], [900], [])
    assert plan.reading.unused_columns == []


def test_a_customers_transit_is_remembered_and_counts_towards_lateness(new_desk, tmp_path, clock):
    desk = new_desk(usual_transit=1.0)
    desk.run(set_customer, Customer("Far Ltd", "jobbing", transit_days=3.0))
    rows = "Order,Customer,Due,Shipped\nA-1,far ltd,2027-01-13,{}\nA-2,Near Ltd,2027-01-13,\n"
    plan = imported(desk, saved(tmp_path, rows.format("").encode()))
    assert [order.inquiry.transit_days for order in records(plan)] == [3, 1]
    clock.advance(days=3)
    plan = planned(desk, saved(tmp_path, rows.format("2027-01-13 16:00").encode()))
    assert [order.days_late for order in plan.closed] == [pytest.approx(3)]


def test_a_partly_shipped_order_without_hours_counts_the_rest_of_its_route(new_desk, tmp_path):
    rows = f"Order,Due,Quantity,Quantity shipped\nA-1,{DUE},40,30\nA-2,{DUE},40,0\n"
    plan = planned(new_desk(), saved(tmp_path, rows.encode()))
    assert [order.inquiry.size for order in records(plan)] == [0.25, 1]
    assert any("its route's usual hours" in note for note in plan.notes)


@pytest.mark.parametrize(("done", "not_done"), [("x", ""), ("ja", "nein"), ("2026-12-15", "")])
def test_marks_on_the_first_operations_are_asked_about(machine_shop, done, not_done):
    columns, rows = "Work centre,Hours,Gemeldet", [f"Lathes,8,{done}", f"Mills,12,{not_done}"]
    [question] = planned(machine_shop, order_file(columns, *rows)).questions
    assert (
        only_order(machine_shop, columns, *rows, answers=question.answers[:1]).present.number == 2
    )
    assert (
        only_order(machine_shop, columns, f"Lathes,8,{not_done}", f"Mills,12,{done}").present.number
        == 1
    )


def test_an_unused_column_of_steps_or_material_dates_is_asked_about(machine_shop):
    [where] = planned(machine_shop, order_file("Hours,Location", "8,Mills")).questions
    order = only_order(machine_shop, "Hours,Location", "8,Mills", answers=where.answers[:1])
    assert order.present.step.name == "Mills"
    [when] = planned(machine_shop, order_file("Bar stock ETA", "2027-01-20")).questions
    order = only_order(machine_shop, "Bar stock ETA", "2027-01-20", answers=when.answers[:1])
    assert order.inquiry.material_ready.date() == date(2027, 1, 20)


@pytest.mark.parametrize(
    ("columns", "cells", "now_at", "named"),
    [
        ("Material date", "in", "Mills", None),
        ("Material date", "TBC", "Material", "“TBC”"),
        ("Step", "Waiting matl", "Material", "“Waiting matl”"),
        ("Step", "Not started", "Material", "“Not started”"),
        ("Step", "9", "Material", "“9”"),
        ("Hours", "TBD", "Material", "“TBD”"),
        ("Item,Qty", "Pin,lots", "Material", "“lots”"),
        ("Transit days", "pickup", "Material", "“pickup”"),
    ],
)
def test_a_cell_that_cannot_be_placed_does_not_cost_its_order(
    machine_shop, columns, cells, now_at, named
):
    good = {"Material date": "2027-01-20", "Item,Qty": "Pin,5"}.get(columns, "2")
    text = order_file(f"Route,{columns}", f"Milled,{cells}") + f"\nA-2,{DUE},Milled,{good}"
    plan = planned(machine_shop, text)
    assert (records(plan)[0].now_at, plan.skipped) == (now_at, [])
    assert named is None or named in " ".join(plan.notes)


def test_a_step_that_says_shipped_closes_the_order(machine_shop):
    plan = planned(machine_shop, order_file("Route,Step", "Milled,Shipped"))
    assert plan.skipped == [(2, "already shipped")]


def test_a_bad_cell_of_one_operation_costs_only_that(machine_shop):
    rows = ["10,Lathes,6,Mills", "20,Mills,,Mills", "30,,2,Mills"]
    plan = planned(machine_shop, order_file("Op,Work centre,Hours,Current step", *rows))
    assert steps(records(plan)[0]) == [("Lathes", 6), ("Mills", 12.8), ("Mills", 2)]
    text = f"Order,Item,Hours,Due\nA,x,4,{DUE}\nA,y,4,soon"
    assert values_of(planned(machine_shop, text), "hours") == [pytest.approx(8)]


@pytest.mark.parametrize(
    ("columns", "cells", "waits"),
    [
        ("Outside process", "Anodize", [("Anodising", 5)]),
        ("Outside process,Outside days", "Heat treat,12", [("Heat treat", 12)]),
        ("Subcontract,Outside days", "Harden + Black,6", [("Harden", 3), ("Black", 3)]),
        ("Outside days", "4", [("Outside", 4)]),
        ("Outside process", "Plating", [("Plating", 5)]),
        ("Outside process", "No", []),
    ],
)
def test_a_column_that_names_the_outside_process_becomes_a_step(new_desk, columns, cells, waits):
    desk, text = new_desk(), order_file(f"Route,{columns}", f"Milled,{cells}")
    [order] = records(imported(desk, text))
    assert steps(order) == [("Material", 3), ("Mills", 12.8), *waits, ("Inspection", 1.6)]
    assert imported(desk, text).count("unchanged") == 1
