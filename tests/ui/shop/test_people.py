"""People, shifts and overtime in the window."""

from datetime import date

import pytest

from salesdesk.desk.desk import Desk
from salesdesk.model.centres import Absence, Crew
from salesdesk.ui.orders.new_dates_dialog import NewDatesDialog
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from tests.routed_shops import machine_shop, overtime_shop
from tests.ui.driving import (
    activate,
    at_rest,
    click,
    dialog,
    pick,
    press,
    shown_text,
    type_into,
    until,
)


@pytest.fixture
def workspace(open_window, tmp_path, clock):
    def start(shop):
        Desk.create(tmp_path / "shop.desk", shop, clock).close()
        return open_window(tmp_path / "shop.desk").workspace

    return start


def stored(session):
    until(lambda: not session.writing and not session.parameters.busy)
    return session.state.scenario


def test_a_crew_a_shift_and_overtime_are_typed_in(workspace):
    space = workspace(machine_shop(5))
    press("Ctrl+3")
    page = space.page("shop")
    page.turn_to(people := page.people)
    click(people, "Add a crew")
    type_into(people.crews.rows[0].name, "Machinists\t")
    type_into(people.crews.rows[0].people, "4\t")
    pick(people.staff.rows[2].crew, "No crew")
    click(people, "Add time away")
    type_into(people.away.rows[0].first, "18 Jan\t")
    click(people, "Add a shift")
    [shift] = people.shifts.rows
    pick(shift.centre, "Mills")
    type_into(shift.days, "Someday\t")
    assert "“Someday” is not like Mon-Thu" in shown_text(page)
    type_into(shift.days, "mon-wed, Friday")
    type_into(shift.hours, "3pm-11pm\t")
    assert "at “Mills”, the shift mon, tue, wed, fri 15:00-23:00 overlaps" in shown_text(page)
    type_into(shift.hours, "6pm-2am\t")
    click(people, "Add possible overtime")
    [overtime] = people.overtime.rows
    for field, text in ((overtime.days, "16 Jan"), (overtime.hours, "8-12"), (overtime.cost, "40")):
        type_into(field, f"{text}\t")
    shop = stored(space.session)
    away = Absence(first=date(2027, 1, 18), last=date(2027, 1, 18))
    assert shop.crews == (Crew("Machinists", 4, (away,)),)
    assert [centre.crew for centre in shop.work_centres] == ["Machinists", "Machinists", ""]
    assert shop.centre("Mills").extra_shifts[0].hours == ("18:00-02:00",)
    assert [(o.date.day, o.cost_an_hour) for o in shop.work_centres[0].overtime] == [(16, 40)]

    page.turn_to(page.centres)
    type_into(page.centres.centres.rows[0].name, "VMCs\t")
    assert stored(space.session).centre("VMCs").extra_shifts == shop.centre("Mills").extra_shifts
    page.turn_to(people)
    people.edited.emit()
    assert space.session.parameters.draft is None
    people.crews.rows[0].buttons[-1].click()
    assert not any(centre.crew for centre in stored(space.session).work_centres)


def test_a_saturday_is_sold_listed_and_called_off(workspace, monkeypatch):
    space = workspace(overtime_shop())
    desk, session = space.page("desk"), space.session
    desk.form.classes.choose_number(0)
    type_into(desk.form.hours, "54 + 1")
    at_rest(desk)
    press("Ctrl+G")
    talk = dialog(NegotiationDialog)
    type_into(talk.deadline, "20 Jan")
    until(lambda: talk.overtime)
    assert (
        "on 1 machine at Mills costs 320. That makes Wed, 20 Jan >99% on time. Ask 3"
        in shown_text(talk)
    )
    assert talk.verdict.text() == "Only with overtime"
    found = talk.overtime
    type_into(talk.offered, "1000")
    assert until(lambda: talk.overtime) is found, "an amount needs no new search"
    assert "Their 1,000 covers it." in shown_text(talk)
    assert "Do not take it" not in shown_text(talk)
    press("Ctrl+Shift+Return")
    [order] = until(lambda: session.state.book.orders)
    assert (order.surcharge, order.due.day.day) == (1000, 20)
    activate(space.window())
    space.show_order("orders", order.reference)
    lists = space.page("orders").work
    space.page("orders").tabs.setCurrentWidget(lists)
    until(lambda: f"on 1 machine, for {order.reference}" in shown_text(lists))

    asked = []
    monkeypatch.setattr(
        "salesdesk.ui.desk.order_actions.confirm", lambda *a: not asked.append(a[1])
    )
    desk.show_order(order.reference)
    at_rest(desk)
    desk.orders._cancel(True)
    until(lambda: not session.state.book.orders)
    assert "Call off its overtime too?" in asked[1]
    assert not session.state.scenario.has_extra_shifts


def test_the_plan_of_new_dates_offers_overtime(workspace):
    space = workspace(overtime_shop((54, 5.875), (200, 6)))
    plan = NewDatesDialog(space, space.session)
    plan.open()
    until(lambda: "saves 1001." in shown_text(plan))
    click(plan, "Book the overtime")
    until(lambda: [row.order.reference for row in plan.table.rows] == ["1002"])
    assert space.session.state.undo == "Booked 1 shift of overtime"
    plan.reject()
