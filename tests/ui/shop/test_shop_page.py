import threading
from datetime import date
from pathlib import Path

import pytest

from salesdesk import load_scenario
from salesdesk.desk import desk as desk_module
from salesdesk.model.acceptance import lead_time_at
from tests.ui.driving import click, pick, press, settle, shown_text, type_into, until


@pytest.fixture
def page(window, monkeypatch):
    for module in ("page", "classes_editor"):
        monkeypatch.setattr(f"salesdesk.ui.shop.{module}.confirm", lambda *question: True)
    press("Ctrl+3")
    return window.workspace.page("shop")


@pytest.fixture
def slow_solver(monkeypatch):
    """Every solve waits, cancellably, until `.release` is set."""
    solve = desk_module.solve

    def slowly(scenario, progress):
        slowly.started.append(scenario)
        while not slowly.release.wait(0.005):
            progress(0.25)
        return solve(scenario)

    slowly.started, slowly.release = [], threading.Event()
    monkeypatch.setattr(desk_module, "solve", slowly)
    return slowly


def test_a_change_is_solved_once_stored_and_plotted(window, page, slow_solver):
    slow_solver.release.set()
    before = until(lambda: page.policy.table)
    type_into(page.classes.revenue, "9000")
    session = settle(window)
    assert [each.classes[0].revenue for each in slow_solver.started] == [9000]
    assert session.desk.state().scenario == session.scenario == slow_solver.started[0]
    until(lambda: page.policy.table.congestion_cost[0] > before.congestion_cost[0])
    press("Ctrl+1", "Ctrl+Z")
    assert settle(window).scenario.classes[0].revenue == 3500
    press("Ctrl+3")
    assert page.classes.revenue.value() == 3500


def test_the_desk_quotes_on_the_previous_parameters_meanwhile(window, page, slow_solver):
    for count, revenue in enumerate(["8000", "9000"], 1):
        type_into(page.classes.revenue, revenue)
        until(lambda count=count: len(slow_solver.started) == count)
    press("Ctrl+1")
    board = window.workspace.page("desk").board
    assert "quotes use the previous ones" in shown_text(window)
    seen = [board.deal.offer.revenue]
    board.deal_changed.connect(lambda: seen.append(board.deal.offer.revenue))
    slow_solver.release.set()
    settle(window)
    assert (seen[0], seen[-1], 8000 in seen) == (3500, 9000, False)
    assert "previous" not in shown_text(window)


def test_cancelling_keeps_the_parameters(window, page, slow_solver):
    type_into(page.classes.revenue, "9000")
    until(lambda: slow_solver.started)
    click(window.statusBar(), "Cancel")
    assert settle(window).state.revision == 1
    assert page.classes.revenue.value() == 3500


def test_a_failed_solve_keeps_the_parameters_and_says_why(window, page):
    page.turn_to(page.processing)
    type_into(page.processing.fields["mean"], "0.008")
    assert settle(window).scenario.processing.mean == 1
    assert "Quotes still use the previous parameters. Class “Rush”" in shown_text(window)
    click(window, "Discard")
    assert page.processing.fields["mean"].value() == 8


def test_a_mistake_names_its_field_and_keeps_what_was_typed(window, page):
    type_into(page.classes.curve.fields["sure_until"], "9")
    assert "anyone accepts: must be later than “Wait that all accept”" in shown_text(page)
    type_into(page.classes.curve.fields["gone_at"], "12")
    curve = settle(window).scenario.classes[0].acceptance
    assert (curve.sure_until, curve.gone_at, page.problem.isHidden()) == (9, 12, True)


def test_every_curve_shape_and_every_distribution(window, page):
    parameters, shapes, kinds = window.workspace.session.parameters, set(), set()
    for index in range(5):
        pick(page.classes.curve.shape, page.classes.curve.shape.itemText(index))
        curve = parameters.latest.classes[0].acceptance
        shapes.add(type(curve))
        assert lead_time_at(curve, 0.5) == pytest.approx(5, abs=0.5)
    for index in range(6):
        pick(page.processing.family, page.processing.family.itemText(index))
        kinds.add(type(parameters.latest.processing))
        assert parameters.latest.processing.mean == pytest.approx(1)
    assert (len(shapes), len(kinds)) == (5, 6)
    assert settle(window).scenario.classes[1:] == load_scenario("sample").classes[1:]


def test_add_rename_and_remove_classes(window, page):
    type_into(page.classes.name, "Express")
    press("Return")
    click(page.classes, "Add")
    page.classes.list.setCurrentRow(2)
    click(page.classes, "Remove")
    session = settle(window)
    assert [each.name for each in session.scenario.classes] == ["Express", "Standard", "Class 4"]
    assert session.state.book.orders[1].inquiry.class_name == "Express"
    press("Ctrl+1", "3")
    assert window.workspace.page("desk").board.advice.customer_class.name == "Class 4"


def test_products_calendar_and_policy(window, page):
    page.turn_to(page.products)
    table = page.products.table
    for column, text in enumerate(["Bush", "0.5", "0.1", "12", "5"]):
        table.item(4, column).setText(text)
    page.turn_to(page.calendar)
    pick(page.calendar.week.country, "Germany")
    pick(page.calendar.week.region, "Bayern")
    type_into(page.calendar.dates.first, "13 Jan")
    click(page.calendar, "Add closed")
    page.turn_to(page.general)
    pick(page.general.policy, "First come")
    scenario = settle(window).scenario
    assert (scenario.products[-1].name, scenario.products[-1].setup_hours) == ("Bush", 0.5)
    assert (scenario.calendar.holidays, scenario.policy) == ("DE-BY", "fcfs")
    assert date(2027, 1, 13) in scenario.calendar.closed


def test_other_hours_leave_a_jobs_hours_and_a_weeks_inquiries(window, page):
    page.turn_to(page.calendar)
    type_into(page.calendar.week.days["sat"], "08:00-10:00")
    type_into(page.calendar.week.zone, "london")
    press("Return")
    scenario = settle(window).scenario
    assert (scenario.calendar.hours_a_day, scenario.calendar.timezone) == (7, "Europe/London")
    assert scenario.processing.mean * 7 == pytest.approx(8)
    assert scenario.classes[0].arrival_rate * 6 == pytest.approx(0.25 * 5)


def test_closing_with_a_mistake_unmended_asks_first(window, page, monkeypatch):
    page.turn_to(page.products)
    page.products.table.item(4, 0).setText("Half done")
    with monkeypatch.context() as patch:
        patch.setattr("salesdesk.ui.shop.page.confirm", lambda *question: False)
        assert not window.close()
    assert "Row 5, “Set-up, hours”: is still empty" in shown_text(page)


def test_save_and_open_a_scenario(window, page, tmp_path, monkeypatch):
    monkeypatch.setattr("salesdesk.ui.shop.page.choose_save_path", lambda *_: tmp_path / "s.toml")
    click(page, "Save scenario")
    saved = load_scenario(tmp_path / "s.toml")
    assert (saved.classes, len(saved.orders)) == (page.session.scenario.classes, 7)
    page.open_scenario(Path("case1"))
    session = settle(window)
    assert (session.scenario, len(session.state.book.orders)) == (load_scenario("case1"), 7)
    press("Ctrl+1", "1")
    assert window.workspace.page("desk").board.advice.customer_class.name == "urgent"


def test_money_is_typed_beside_its_symbol_where_the_locale_has_it(window, page):
    assert page.classes.revenue.text().startswith("€")
    type_into(page.classes.revenue, "1,250.5")
    assert settle(window).scenario.classes[0].revenue == 1250.5
