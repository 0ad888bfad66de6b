from pathlib import Path

import pytest
from msgspec.structs import replace

from salesdesk.desk.customers import find_customer
from salesdesk.desk.sample import MACHINE_SHOP, open_sample
from salesdesk.desk.undo import undo
from salesdesk.ui.shop.customers_view import CustomerDialog
from salesdesk.ui.shop.page import ShopPage
from salesdesk.ui.shop.successor_dialog import SuccessorDialog
from tests.ui.driving import activate, click, dialog, pick, press, shown_text, type_into, until


@pytest.fixture
def open_page(qtbot, monkeypatch):
    monkeypatch.setattr("salesdesk.ui.shop.page.confirm", lambda *question: True)

    def show(session):
        page = ShopPage(session)
        qtbot.addWidget(page)
        page.resize(1280, 700)
        page.show()
        return activate(page)

    return show


@pytest.fixture
def page(open_page, open_session, clock):
    return open_page(open_session(open_sample(clock, "rep", MACHINE_SHOP)))


def stored(page):
    session = page.session
    until(lambda: not session.writing and not session.parameters.busy)
    assert (session.parameters.problem, session.problems) == (None, [])
    return session.state


def hours(state):
    return {o.reference: o.inquiry.hours for o in state.book.orders}


def test_looking_at_everything_changes_nothing(page):
    for editor in (page.classes, page.routes):
        page.turn_to(editor)
        for index in range(editor.list.count()):
            editor.list.setCurrentRow(index)
    page.turn_to(page.products)
    for index in range(6):
        page.products.table.setCurrentCell(index, 0)
        page.products.steps.edited.emit()
    for editor in (page.centres, page.people, page.processing, page.calendar, page.general):
        page.turn_to(editor)
        editor.edited.emit()
    assert (page.session.parameters.draft, page.problem.isHidden()) == (None, True)
    until(lambda: "the bottleneck, Mills" in shown_text(page))


@pytest.mark.parametrize("added", ["machine", "wait"])
def test_one_machine_is_converted_with_its_orders_and_undo_takes_that_back(
    open_page, session, added
):
    page, before = open_page(session), session.state
    page.turn_to(page.centres)
    type_into(page.centres.centres.rows[0].name, "Hobbers\r")
    assert session.parameters.draft is None
    if added == "machine":
        type_into(page.centres.centres.rows[0].machines, "2")
    else:
        page.turn_to(page.routes)
        click(page.routes, "Add a wait")
    after = stored(page)
    assert hours(after) == pytest.approx(hours(before))
    assert {order.now_at for order in after.book.orders} == {after.scenario.work_centres[0].name}
    assert len(after.book.running) == (2 if added == "machine" else 1)
    session.act(undo)
    assert (stored(page).scenario, session.state.book) == (before.scenario, before.book)
    page.turn_to(page.centres)
    assert page.centres.centres.rows[0].machines.value() == 1
    page.turn_to(page.routes)
    assert len(page.routes.steps.rows) == 1


def test_renames_and_removals_carry_everything_along(page):
    page.turn_to(page.centres)
    before, rows = page.session.state, page.centres.centres.rows
    type_into(rows[0].name, "VMC\r")
    type_into(rows[0].name, "Five-axis\r")
    type_into(rows[0].machines, "2")
    rows[1].buttons[-1].click()
    question = dialog(SuccessorDialog)
    assert "“Lathes” is needed by: 10 open orders, Turned and milled" in shown_text(question)
    click(question, "Move the work")
    page.turn_to(page.routes)
    type_into(page.routes.name, "Prismatic\r")
    after = stored(page)
    assert hours(after) == hours(before)
    centres = {step.at for order in after.book.orders for step in order.inquiry.steps}
    assert centres == {"", "Five-axis", "Inspection", "Assembly"}
    assert sum(each.step.at == "Five-axis" for _, each in after.book.running) == 2
    routes = {order.inquiry.route for order in after.book.orders}
    assert ("Prismatic" in routes, "Milled" in routes) == (True, False)
    assert after.scenario.find_product("Valve block").route == "Prismatic"


def test_a_new_route_gets_steps_and_a_share(page):
    parameters = page.session.parameters
    page.turn_to(page.routes)
    click(page.routes, "Remove")
    click(dialog(SuccessorDialog), "Move the work")
    page.routes.list._add.click()
    click(page.routes, "Add a wait")
    type_into(page.routes.steps.rows[-1].amount, "4")
    type_into(page.routes.steps.rows[-1].extra, "1")
    page.routes.steps.rows[-1].buttons[0].click()
    type_into(page.routes.steps.rows[1].amount, "20")
    steps = parameters.latest.route("Route 5").steps
    assert (steps[1].days, steps[-2].wait, steps[-2].cv) == (2.5, "Outside work", 0.25)
    page.turn_to(page.classes)
    page.classes.mix.routes.item(4, 1).setText("25")
    assert "the shares add up to 125%" in shown_text(page)
    page.classes.mix.routes.item(2, 1).setText("75")
    page.classes.always_quote.click()
    rush = parameters.latest.classes[0]
    assert (rush.routes, rush.always_quote) == ((("Repair", 0.75), ("Route 5", 0.25)), True)
    assert rush.sizes == page.session.scenario.classes[0].sizes


def test_products_keep_their_routes_and_steps(page):
    parameters, editor = page.session.parameters, page.products
    _, shaft, bracket, *others = parameters.latest.products
    page.turn_to(editor)
    editor.table.item(1, 0).setText("Axle")
    editor.table.setFocus()
    editor.table.setCurrentCell(0, 0)
    editor.steps.edited.emit()
    press("Delete")
    assert parameters.latest.products == (replace(shaft, name="Axle"), bracket, *others)
    editor.table.item(1, 4).setText("50")
    assert "Row 2, Margin: 50 is above the price of 42" in shown_text(page)
    editor.table.item(1, 4).setText("20")
    editor.table.setCurrentCell(1, 0)
    pick(editor.route, "Steps of its own")
    steps = parameters.latest.products[1].steps
    assert [step.name for step in steps] == ["Material", "Mills", "Anodising", "Inspection"]
    assert sum(step.hours_each for step in steps) == pytest.approx(bracket.hours_each)
    pick(editor.route, "Anodised")
    assert parameters.latest.products[1] == bracket


def test_a_customer_gets_transit_and_becomes_a_key_account(page):
    page.turn_to(page.customers)
    type_into(page.customers.search, "ironb")
    until(lambda: len(page.customers.customers) == 1)
    click(page.customers, "Change")
    form = dialog(CustomerDialog)
    type_into(form.transit, "3")
    form.always_quote.click()
    click(form, "Save")
    row = ["Ironbridge Rail", "Contract", "3 working days", "yes"]
    until(lambda: page.customers.table.texts() == [row])
    assert page.session.desk.read(find_customer, "ironbridge rail").always_quote


def test_opening_a_scenario_asks_where_work_goes_that_it_has_no_centre_for(page):
    before = page.session.state
    page.open_scenario(Path("three_mills"))
    question = dialog(SuccessorDialog)
    assert {"Lathes", "Inspection"} <= question.choices.keys()
    click(question, "Move the work")
    assert hours(stored(page)) == hours(before)
    assert len(page.session.scenario.work_centres) == 1
