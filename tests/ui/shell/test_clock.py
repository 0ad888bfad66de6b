from PySide6.QtWidgets import QMessageBox

from salesdesk.desk import corrections
from tests.shops import MONDAY
from tests.ui.driving import click, dialog, press, settle, shown_text, until


def test_an_action_after_a_jump_asks_first(window, clock):
    session = window.workspace.session
    clock.advance(days=30)
    until(lambda: "30 days after" in shown_text(window))
    for answer, orders in (("Cancel", 7), ("The clock is right", 6)):
        session.act(lambda edit: corrections.cancel(edit, "1003"))
        click(dialog(QMessageBox), answer)
        if answer == "Cancel":
            until(lambda: "Nothing was saved" in dialog(QMessageBox).text())
            click(dialog(QMessageBox), "OK")
        assert len(settle(window).state.book.orders) == orders
    assert session.clock_jump is None


def test_a_clock_that_is_set_back_quotes_no_past_date(window, clock):
    session = window.workspace.session
    clock.advance(days=-30)
    until(lambda: "already used" in shown_text(window))
    press("1")
    assert until(lambda: window.workspace.page("desk").board.deal).due.at > MONDAY
    click(window, "The clock is right")
    assert "already used" not in shown_text(window)
    assert session.now() == clock.now
