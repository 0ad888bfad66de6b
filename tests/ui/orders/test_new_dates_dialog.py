from datetime import date, timedelta

import pytest
from msgspec.structs import replace
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from salesdesk.desk import breakdowns, corrections, undo
from salesdesk.desk.sample import ONE_MACHINE, SAMPLES, open_sample
from salesdesk.ui.orders.new_dates_dialog import NewDatesDialog
from tests.ui.driving import AWKWARD, activate, click, press, shown_text, until


@pytest.fixture
def plan(request, open_session, clock, qtbot):
    """After a week's breakdown, with two orders of one customer among those at risk."""
    desk = open_sample(clock, "rep", getattr(request, "param", ONE_MACHINE))
    order = desk.state().book.orders[1]
    for name, reference in ((AWKWARD, "X1"), (AWKWARD.lower(), "X2")):
        desk.run(corrections.add_order, replace(order.inquiry, customer=name), order.due, reference)
    desk.run(breakdowns.add_stop, clock.now + timedelta(days=7))
    parent = QWidget()
    qtbot.addWidget(parent)
    dialog = NewDatesDialog(parent, session := open_session(desk))
    dialog.session = session
    dialog.show()
    yield settled(activate(dialog))
    dialog.close()


def settled(plan):
    QApplication.processEvents()
    until(lambda: not plan.runner.busy and not plan.session.writing, 90)
    return plan


def dues(plan):
    return {order.reference: order.due for order in plan.session.desk.state().book.orders}


def type_date(text):
    for letter in text:
        QTest.keyClicks(QApplication.focusWidget(), letter)
    press("Return")


@pytest.mark.parametrize("plan", SAMPLES, indirect=True)
def test_the_ticked_dates_are_promised_as_one_action(plan):
    before, (kept, *moved) = dues(plan), plan.table.rows
    assert "no order is at risk" in shown_text(plan)
    press("Space")
    assert not plan.confirm_button.isEnabled()
    assert f"at risk: {kept.order.reference}" in shown_text(settled(plan))
    click(plan, f"Promise {len(moved)} new dates")
    assert dues(settled(plan)) == before | {each.order.reference: each.due for each in moved}
    assert plan.isVisible() and plan.copy_all_button.isEnabled()
    plan.session.desk.run(undo.undo)
    assert dues(plan) == before


def test_enter_promises_nothing_wherever_the_focus_is(plan):
    before, proposed = dues(plan), [each.due for each in plan.table.rows]
    for widget in (plan.table, plan.note, plan.confirm_button):
        widget.setFocus()
        for key in ("Return", "Enter", "Ctrl+Return"):
            press(key)
            settled(plan)
    assert dues(plan) == before and plan.isVisible()
    assert [each.due for each in plan.table.rows] == proposed


def test_the_chances_follow_a_typed_date_and_a_bad_one_is_refused(plan):
    plan.table.choose("X2")
    row, number = plan.table.chosen, plan.table.currentIndex().row()
    type_date("14 Jan")
    assert settled(plan).table.texts()[number][5:] == ["Thu, 14 Jan", "+1", "Only <1%"]
    for text, cause in (("soonish", "soonish"), ("4/1/2027", "no working time")):
        type_date(text)
        assert cause in shown_text(settled(plan))
    assert row.due.day == date(2027, 1, 14)


def test_a_customer_gets_one_note_for_all_their_orders(plan):
    plan.table.choose("X2")
    click(plan, "Copy this note")
    note = QGuiApplication.clipboard().text()
    assert note.startswith(f"Dear {AWKWARD},") and note == plan.note.toPlainText()
    assert "Order X1" in note and "Order X2" in note and note.count("instead of") == 2
    assert plan.session.formats.promise(plan.table.chosen.due, long=True) in note
    click(plan, "Copy all notes")
    customers = {each.order.inquiry.customer.lower() for each in plan.table.rows}
    assert QGuiApplication.clipboard().text().count("Dear ") == len(customers)


def test_another_reps_change_moves_no_date_on_show(plan):
    gone, *others = plan.table.rows
    shown = [each.due for each in others]
    plan.session.desk.run(corrections.cancel, gone.order.reference)
    plan.session.poll()
    until(lambda: "The book has changed" in shown_text(plan))
    assert [each.due for each in settled(plan).table.rows] == shown
