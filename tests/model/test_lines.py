"""From an RFQ's lines to one list of steps, and what is refused."""

from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk import load_scenario, save_scenario
from salesdesk.floor.starting_book import starting_book, with_book
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.lines import RfqLine, WantedDelivery, as_product
from salesdesk.model.orders import Order
from salesdesk.model.routes import ProductStep, Step
from salesdesk.model.starting_order import StartingOrder
from salesdesk.model.step_graph import predecessors
from salesdesk.model.working_time import Promise
from salesdesk.support.errors import InputError
from tests.routed_shops import rfq_lines
from tests.shops import MONDAY

SHOP = load_scenario("sample_machine_shop")
MILLS = ProductStep(at="Mills", setup_hours=2, hours_each=0.5)
BAR = ProductStep(wait="Bar", days=3)
DAY = date(2027, 2, 3)


def asked(*lines, **more):
    return make_inquiry(SHOP, "Jobbing", lines=lines, **more)


def test_lines_stand_side_by_side_and_transit_follows_them_all():
    inquiry = asked(*(RfqLine(part=part, steps=(BAR, MILLS)) for part in "AB"), transit=2)
    assert predecessors(inquiry.steps) == [(), (0,), (), (2,), (1, 3)]
    assert [step.line for step in inquiry.steps] == [1, 1, 2, 2, 0]


def test_lots_share_the_leading_wait_and_each_has_its_set_up():
    steps = BAR, MILLS, ProductStep(wait="Coating", days=2)
    inquiry = asked(RfqLine(part="A", quantity=11, steps=steps, lots=2))
    assert [(s.name, s.hours, s.pieces) for s in inquiry.steps] == [
        ("Bar", 0, 0),
        ("Mills", 5, 6),
        ("Coating", 0, 6),
        ("Mills", 4.5, 5),
        ("Coating", 0, 5),
    ]
    assert predecessors(inquiry.steps) == [(), (0,), (1,), (0,), (3,)]


def test_a_material_date_holds_up_every_line_but_not_a_bought_part():
    turned = RfqLine(part="B", steps=(ProductStep(at="Lathes", setup_hours=1),))
    bought = ProductStep(wait="Motor", days=9, after=()), replace(MILLS, after=(2, 3))
    inquiry = asked(RfqLine(part="A", steps=(BAR, MILLS, *bought)), turned, ready=MONDAY)
    assert [step.name for step in inquiry.steps] == ["Bar", "Mills", "Motor", "Mills", "Lathes"]
    assert predecessors(inquiry.steps) == [(), (0,), (), (1, 2), (0,)]
    assert inquiry.material_ready == MONDAY


def test_a_listed_product_fills_in_what_is_left_out_and_a_discount_comes_off_the_margin():
    listed = asked(RfqLine(part="pump  HOUSING", quantity=10))
    assert (listed.lines[0].product, listed.price, listed.revenue) == ("Pump housing", 1650, 760)
    assert listed.hours == pytest.approx(7.9)
    assert asked(RfqLine(part="Pump housing", quantity=10, unit_price=150)).revenue == 610


@pytest.mark.parametrize("line", rfq_lines()[:2], ids=lambda line: line.part)
def test_a_line_that_is_kept_as_a_product_gives_the_same_inquiry(line):
    shop = replace(SHOP, orders=(), products=SHOP.products[:1])
    line = replace(line, unit_margin=90)
    product = as_product(shop, shop.customer_class("Rush"), line)
    typed = make_inquiry(shop, "Rush", lines=[line])
    again = make_inquiry(
        replace(shop, products=(product,)), "Rush", items=[(line.part, line.quantity)]
    )
    assert again.steps == typed.steps
    assert (again.price, again.revenue) == pytest.approx((typed.price, typed.revenue), abs=0.01)


def test_on_one_machine_lines_are_one_job():
    lines = [RfqLine(part=part, quantity=4, hours_each=1) for part in "AB"]
    inquiry = make_inquiry(load_scenario("sample"), "Standard", lines=lines)
    assert (inquiry.is_one_job, inquiry.hours) == (True, pytest.approx(8))


def test_a_hundred_lines_of_four_steps():
    assert len(asked(*[RfqLine(part="A", steps=(BAR, MILLS, MILLS, MILLS))] * 100).steps) == 400


def weekly(count):
    return tuple(WantedDelivery(1, DAY + timedelta(weeks=week)) for week in range(count))


@pytest.mark.parametrize(
    ("line", "copies", "message"),
    [
        ({"steps": (MILLS,)}, 201, "lines: has 201 entries; the limit is 200"),
        ({"steps": (MILLS,) * 3}, 167, "with their lots and deliveries, have more than 500"),
        (
            {"quantity": 61, "deliveries": weekly(61)},
            1,
            "deliveries: has 61 entries; the limit is 60",
        ),
        ({"quantity": 5, "deliveries": weekly(4)}, 1, "add up to 4, but the line “A” is for 5"),
        (
            {"steps": (BAR, replace(MILLS, after=(2,)))},
            1,
            "step 2 of the line “A” cannot come after itself",
        ),
        ({"steps": (BAR, replace(MILLS, after=(7,)))}, 1, "the line “A” has no step 7"),
        ({"steps": (replace(MILLS, after=(2,)), MILLS)}, 1, "after step 2, so list that one first"),
        ({"steps": (replace(MILLS, at="Mils"),)}, 1, "no work centre “Mils”"),
        ({"quantity": 2, "lots": 3, "hours_each": 1}, 1, "3 are too many for 2 pieces"),
        ({"unit_price": 5, "unit_margin": 6}, 1, "unit_margin: 6 is above the price of 5"),
        ({}, 1, "lists no “A”, so give its hours, a route or its steps"),
    ],
)
def test_what_cannot_be_made_is_named(line, copies, message):
    with pytest.raises(InputError, match=message):
        asked(*[RfqLine(part="A", **line)] * copies)


def test_a_step_keeps_its_state_when_an_earlier_one_of_its_name_is_removed():
    steps = [Step(at=at, hours=hours) for at, hours in (("Mills", 5), ("Lathes", 80), ("Mills", 3))]
    inquiry = make_inquiry(SHOP, "Jobbing", steps=steps)
    order = Order(reference="A", inquiry=inquiry, due=Promise(MONDAY), booked_at=MONDAY).at_step(2)
    order = order.with_state(order.present, started_at=MONDAY)
    edited = order.with_steps([*order.identified_steps[1:], Step(at="Mills", hours=5)])
    assert [each.id for each in edited.operations] == [2, 3, 4]
    assert (edited.present.step.hours, edited.present.state.started_at) == (80, MONDAY)


@pytest.mark.parametrize(
    ("progress", "message"),
    [
        ({"done": (2,)}, "step 2 comes after step 1, which is not done"),
        ({"under_way": ((1, 0.5), (1, 2))}, "under_way: lists a step twice"),
        ({"done": (9,)}, "done: must be from 1 to 6"),
        ({"done": (1,), "under_way": ((1, 0.5),)}, "step 1 is done already"),
        ({"done": (1, 2, 3, 4, 5, 6)}, "lists every step"),
    ],
)
def test_progress_that_cannot_be_is_named(progress, message):
    with pytest.raises(InputError, match=message):
        replace(SHOP, orders=(StartingOrder("Jobbing", 9, route="Pump unit", **progress),))


def test_a_book_with_branches_and_deliveries_goes_through_a_scenario_file(tmp_path):
    def facts(book):
        return [
            (o.reference, o.number, o.due, o.now_at, o.running, predecessors(o.inquiry.steps))
            for o in book.orders
        ]

    book = starting_book(SHOP, MONDAY)
    save_scenario(with_book(SHOP, book, MONDAY), tmp_path / "shop.toml")
    assert (tmp_path / "shop.toml").read_text(encoding="utf-8").startswith("format = 3")
    assert facts(starting_book(load_scenario(tmp_path / "shop.toml"), MONDAY)) == facts(book)
