"""An RFQ with an assembly and several deliveries, from its booking to its end."""

from datetime import timedelta

import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.desk import booking, corrections, finishing, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.exporting import export_orders
from salesdesk.desk.link.following import apply_check, check_link
from salesdesk.desk.queries import find_past_orders
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.store.records import QUOTES
from salesdesk.model.routes import Step
from salesdesk.model.step_graph import predecessors
from salesdesk.quoting import risk
from salesdesk.quoting.change import price_change
from salesdesk.quoting.new_dates import plan_new_dates
from salesdesk.quoting.overdue_steps import steps_due_to_end
from salesdesk.support.errors import InputError
from tests.exchange.files import ErpFile, imported, planned
from tests.routed_shops import rfq_lines
from tests.shops import best_deal, references

SHOP = load_scenario("machine_shop")
CASTINGS, UNIT_MILLS, UNIT_LATHES, GEARBOX, JOIN = range(4, 9)


@pytest.fixture
def desk(where, clock):
    with Desk.create(where, SHOP, clock, "rep") as made:
        yield made


@pytest.fixture
def booked(desk):
    deal = best_deal(desk, "jobbing", lines=rfq_lines(), customer="Made-up Drives", transit=2)
    return desk.run(booking.book, deal, "R")


def order(desk, reference="R"):
    return desk.state().book.find(reference)


def finishes(desk):
    return {row.order.reference: row.finish for row in risk.forecast(desk.situation())}


def test_booking_is_one_action_that_starts_only_the_first_delivery(desk, booked):
    assert references(desk) == ["R", "R/2", "R/3"]
    assert order(desk).now_at == "Material, Castings, Lathes, Gearbox"
    assert [each.reference for each, _ in desk.state().book.running] == ["R"]
    assert order(desk, "R/3").states == ()
    desk.run(undo.undo)
    assert references(desk) == []


def test_the_joining_step_waits_for_every_branch(desk, booked):
    with pytest.raises(InputError, match=r"several steps: 1 \(Material\), 4 \(Castings\)"):
        desk.run(finishing.finish_step, "R")
    for step in (CASTINGS, UNIT_MILLS, UNIT_LATHES):
        desk.run(finishing.finish_step, "R", step=step)
    with pytest.raises(InputError, match=r"Step 8 of R still waits for 7 \(Gearbox\)"):
        desk.run(finishing.finish_step, "R", step=JOIN)
    assert order(desk).now_at == "Material, Gearbox"
    desk.run(finishing.finish_step, "R", step=GEARBOX)
    assert order(desk).find(JOIN).running


def test_each_delivery_ships_by_itself_and_stays_open_until_it_arrives(desk, booked, clock):
    desk.run(finishing.ship, "R/2")
    assert (order(desk, "R/2").now_at, order(desk).shipped_at) == ("Transit", None)
    clock.advance(days=3)
    assert references(desk) == ["R", "R/3"]
    desk.run(finishing.finish, "R")
    with pytest.raises(InputError, match=r"Delivery R is not open any more\. The next is R/3"):
        desk.run(finishing.finish_step, "R", step=1)
    desk.run(finishing.finish, "R/3")
    found = desk.read(find_past_orders, "made-up cover")
    assert [(each.reference, each.due.day.month, each.days_late) for each in found] == [
        ("R/2", 2, 0),
        ("R/3", 4, 0),
    ]
    assert len(desk.read(find_past_orders, "R")) == 3


def test_catching_up_takes_every_delivery_to_its_end_on_time(desk, booked, clock):
    for weeks, left in ((5, ["R/3"]), (9, [])):
        clock.advance(weeks=weeks)
        desk.run(finishing.catch_up, steps_due_to_end(SHOP, desk.state().book, clock()))
        assert references(desk) == left
        quote = desk.read(lambda records: records.get(QUOTES, booked.quote))
        assert (quote.delivered_at is None, quote.days_late) == (bool(left), 0)


def test_counted_pieces_leave_only_the_rest_in_the_forecast(desk, clock):
    line = replace(rfq_lines()[1], quantity=40, steps=rfq_lines()[1].steps[1:2])
    desk.run(booking.book, best_deal(desk, "jobbing", lines=[line]), "R")
    clock.advance(hours=1)
    desk.run(finishing.count_pieces, "R", 28)
    assert finishes(desk)["R"] == pytest.approx(12 * 0.5 / 8, rel=0.05)
    with pytest.raises(InputError, match="from 0 to 40, not 41"):
        desk.run(finishing.count_pieces, "R", 41)
    assert desk.run(finishing.count_pieces, "R", 40).status == "finished"


def test_a_hold_frees_the_machines_keeps_the_work_done_and_lasts_until_lifted(desk, booked, clock):
    clock.advance(hours=2)
    usual = finishes(desk)["R"]
    desk.run(corrections.put_on_hold, "R", clock() + timedelta(14), "Drawing")
    assert desk.state().book.running == [] and order(desk, "R/3").hold
    assert finishes(desk)["R"] > usual + 4
    assert "R" in [each.order.reference for each in plan_new_dates(desk.situation(), 0.7)]
    assert finishes(desk)["R/3"] > 45
    clock.advance(days=21)
    desk.run(finishing.finish_step, "R", step=CASTINGS)
    assert desk.state().book.running == []
    desk.run(corrections.lift_hold, "R")
    lathes = order(desk).find(UNIT_LATHES)
    assert (lathes.running, lathes.state.days_before) == (True, pytest.approx(0.25))


def test_one_delivery_or_all_can_be_cancelled(desk, booked):
    desk.run(corrections.cancel, "R/2")
    assert references(desk) == ["R", "R/3"]
    desk.run(corrections.cancel, "R/3", all_deliveries=True)
    assert references(desk) == []


def test_a_held_quote_holds_and_wins_all_its_deliveries(desk, clock):
    deal = best_deal(desk, "jobbing", lines=rfq_lines())
    quote = desk.run(booking.save_quote, deal, clock() + timedelta(5), True)
    assert [each.status for each in desk.state().book.orders] == ["held"] * 3
    desk.run(booking.win_saved, SeenQuote(quote.number))
    won = [(each.status, each.due) for each in desk.state().book.orders]
    assert won == [("open", each.due) for each in deal.parts]


def test_a_change_of_steps_leaves_the_running_branch_running(desk, booked, clock):
    clock.advance(hours=1)
    before = order(desk)
    *work, transit = before.identified_steps
    steps = [*work, Step(at="Mills", hours=8, after=()), transit]
    desk.run(
        corrections.change,
        price_change(desk.situation(), before, before.due, before.inquiry.size, steps),
    )
    assert order(desk).find(UNIT_LATHES) == before.find(UNIT_LATHES)
    assert order(desk).now_at == "Material, Castings, Lathes, Gearbox, Mills"


def test_an_export_brings_branches_and_deliveries_to_another_desk(desk, booked, clock, tmp_path):
    def facts(each):
        return [
            (
                o.reference,
                o.number,
                o.due.day,
                o.now_at,
                o.inquiry.lines,
                predecessors(o.inquiry.steps),
            )
            for o in each.state().book.orders
        ]

    desk.run(finishing.finish_step, "R", step=CASTINGS)
    desk.run(finishing.count_pieces, "R", 3, step=UNIT_LATHES)
    desk.run(corrections.put_on_hold, "R", clock() + timedelta(3))
    export_orders(desk, tmp_path / "orders.csv")
    with Desk.create(tmp_path / "other.desk", SHOP, clock) as other:
        imported(other, tmp_path / "orders.csv")
        assert facts(other) == facts(desk)
        here, there = (each.state().book.orders for each in (desk, other))
        for was, now in zip(here, there, strict=True):
            assert (now.hold, now.inquiry.wanted) == (was.hold, was.inquiry.wanted)
        assert order(other).find(UNIT_LATHES).state.pieces.done == 3
    assert planned(desk, tmp_path / "orders.csv").count("unchanged") == 3


def test_sync_does_not_skip_a_step_when_the_first_of_two_alike_drops_out(desk, tmp_path):
    rows = [
        f"J-1,2027-03-01,{at},{hours}" for at, hours in (("Mills", 4), ("Lathes", 80), ("Mills", 6))
    ]
    erp = ErpFile(tmp_path / "open.csv", "Job,Due,Work centre,Hours").write(*rows)
    erp.link(desk)
    assert order(desk, "J-1").now_at == "Mills"
    erp.write(*rows[1:])
    desk.run(apply_check, desk, check_link(desk))
    left = [each.step.hours for each in order(desk, "J-1").operations if not each.state.done]
    assert (order(desk, "J-1").now_at, left) == ("Lathes", [80, 6])


X, Y = ["X,10,Mills,8", "X,20,Lathes,16"], ["Y,10,Mills,8", "Y,20,Lathes,16"]
LONG = ["X,10,Mills,8", "X,20,Lathes,80", "X,30,Mills,8"]


@pytest.mark.parametrize(
    ("rows", "finished", "later_rows", "hours_left"),
    [
        (X + Y, [3, 4], X, [8, 16]),
        (X + Y, [1], Y + X[1:], [8, 16, 16]),
        (LONG, [], [*LONG[1:], "X,40,Lathes,2", "X,50,Mills,1"], [80, 8, 2, 1]),
        (X, [1], ["X,30,Mills,8", "X,40,Lathes,16"], [8, 16]),
        (LONG, [1, 2], LONG[:2], [80]),
    ],
    ids=[
        "like lines",
        "lines swapped",
        "more rows",
        "other operations",
        "all that is left is done",
    ],
)
def test_sync_knows_a_step_by_its_part_and_number(
    desk, tmp_path, rows, finished, later_rows, hours_left
):
    erp = ErpFile(tmp_path / "open.csv", "Job,Due,Part,Op,Work centre,Hours")
    erp.write(*(f"J,2027-03-01,{row}" for row in rows)).link(desk)
    for step in finished:
        desk.run(finishing.finish_step, "J", step=step)
    erp.write(*(f"J,2027-03-01,{row}" for row in later_rows))
    desk.run(apply_check, desk, check_link(desk))
    assert [s.step.hours for s in order(desk, "J").operations if not s.state.done] == hours_left
