import threading
from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from salesdesk.desk import undo
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.exchange import actions
from tests.exchange.files import empty_desk, write_xlsx


@pytest.fixture
def session(open_session, tmp_path, clock):
    return open_session(empty_desk(tmp_path / "shop.desk", clock))


@pytest.fixture
def window(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def settle(qtbot):
    def wait(dialog):
        qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=30_000)
        return dialog

    return wait


def choose(choice, value):
    choice.show_value(value)
    choice.currentIndexChanged.emit(choice.currentIndex())
    choice.activated.emit(choice.currentIndex())


def pick(choice, caption):
    choice.setCurrentIndex(choice.findText(caption))
    choice.activated.emit(choice.currentIndex())


def answer(dialog, caption):
    pick(dialog.questions.notices[0].findChild(Choice), caption)


def read_column_as(dialog, column, caption):
    menu = dialog.preview.read_back.file.menu_for(column)
    next(each for each in menu.findChildren(QAction) if each.text() == caption).trigger()


def press_import(qtbot, dialog):
    with qtbot.waitSignal(dialog.accepted, timeout=30_000):
        dialog.import_button.click()


def test_a_paste_is_previewed_imported_and_undone(qtbot, session, window, settle):
    text = "Ref\tCustomer\tDue\nA\t<b>Acme</b>\t03/04/2027\nB\tBolt\tsoon"
    dialog = settle(actions.import_text(session, window, text))
    assert "day or the month first" in dialog.questions.notices[0].message.text()
    assert not dialog.import_button.isEnabled()
    answer(dialog, "Day first")
    settle(dialog)
    assert dialog.preview.taken.rows.texts(0)[:4] == ["2", "New", "A", "<b>Acme</b>"]
    assert dialog.preview.left_out.rows.texts(0) == ["3", "Due: “soon” is not a date"]
    assert session.state.book.orders == ()
    press_import(qtbot, dialog)
    assert [order.due.day for order in session.state.book.orders] == [date(2027, 4, 3)]
    session.act(undo.undo)
    qtbot.waitUntil(lambda: not session.state.book.orders)


def test_a_corrected_sheet_and_mapping_are_remembered(qtbot, session, window, settle, tmp_path):
    sheets = {
        "Old": [["Ref", "Due"], ["X", "2027-02-01"]],
        "New": [["Wat", "Wen"], ["A", "2027-02-01"]],
    }
    path = write_xlsx(tmp_path / "a.xlsx", **sheets)
    dialog = settle(actions.import_file(session, window, path))
    choose(dialog.panel.sheet, "New")
    assert "no column was found" in settle(dialog).problem.message.text()
    for caption, column in (("Customer", 0), ("Reference", 0), ("Due date", 1)):
        read_column_as(settle(dialog), column, caption)
    press_import(qtbot, settle(dialog))
    again = settle(actions.import_file(session, window, path))
    assert (again.panel.sheet.value, again.panel.choices.layout.columns) == (
        "New",
        {"reference": 0, "due": 1},
    )
    assert not again.import_button.isEnabled()


def test_values_units_and_rows_are_chosen_and_remembered(qtbot, session, window, settle):
    text = "Order,Due,Class,Hours,Plant\nA,2027-02-01,P1,960,North\nB,2027-02-01,P1,60,South"
    dialog = settle(actions.import_text(session, window, text))
    panel = dialog.panel
    pick(panel.meanings.choices["Class", "P1"], "Rush")
    pick(panel.meanings.choices["Units", "Hours"], "Minutes")
    pick(panel.rows.column, "Plant")
    panel.rows.boxes["South"].click()
    press_import(qtbot, settle(dialog))
    [order] = session.state.book.orders
    assert (order.reference, order.inquiry.class_name, order.inquiry.size) == ("A", "Rush", 2)
    again = settle(actions.import_text(session, window, text))
    assert (again.plan.count("unchanged"), again.panel.rows.boxes["South"].isChecked()) == (
        1,
        False,
    )
    again.panel.forget_button.click()
    assert settle(again).plan.items == []


def test_it_fits_a_small_screen_however_much_it_has_to_say(session, window, settle):
    rows = "".join(f"\nA{n},03/04/2027,{n}0,£5" for n in range(12))
    dialog = settle(actions.import_text(session, window, f"Order,Due,Status,Margin{rows}"))
    assert len(dialog.questions.notices) == 3
    least = dialog.minimumSizeHint()
    assert (least.width() <= 880, least.height() <= 420) == (True, True)


def test_it_offers_to_quote_missing_dates(qtbot, session, window, settle):
    dialog = settle(actions.import_text(session, window, "Ref,Due\nA,\nB,"))
    assert "no due dates" in dialog.notes.message.text()
    assert dialog.panel.quote_dates.isVisible()
    dialog.panel.quote_dates.click()
    press_import(qtbot, settle(dialog))
    assert len(session.state.book.orders) == 2


def test_the_file_type_is_guessed_and_can_be_changed(session, window, settle):
    dialog = settle(actions.import_text(session, window, "Job,Hours,Lead time,Result\nJ,4,3,lost"))
    assert dialog.plan.items[0].record.status == "lost"
    choose(dialog.panel.file_type, "production")
    assert settle(dialog).plan.items[0].record.hours == 4


def test_cancel_stops_an_import_that_has_begun(qtbot, session, window, settle):
    dialog = settle(actions.import_text(session, window, "Ref,Due\nA,2027-02-01"))
    go_on = threading.Event()
    session.act(lambda edit: go_on.wait(30))
    dialog.import_button.click()
    dialog.reject()
    go_on.set()
    qtbot.waitUntil(lambda: not dialog.storing.busy)
    assert "Nothing was changed" in dialog.problem.message.text()
    assert session.desk.state().book.orders == ()


def test_a_file_that_is_no_table_says_so(session, window, settle, tmp_path):
    (tmp_path / "a.pdf").write_bytes(b"%PDF-1.7")
    dialog = settle(actions.import_file(session, window, tmp_path / "a.pdf"))
    assert dialog.problem.message.text().startswith("a.pdf: holds no table")


@pytest.mark.parametrize("export", [actions.export_orders, actions.export_history])
def test_an_export_is_written_or_says_why_not(
    qtbot, session, window, tmp_path, monkeypatch, export
):
    paths = iter([tmp_path / "out.csv", tmp_path / "missing" / "out.csv"])
    monkeypatch.setattr(actions, "choose_save_path", lambda *_: next(paths))
    with qtbot.waitSignal(session.said):
        export(session, window)
    assert "Customer" in (tmp_path / "out.csv").read_text()
    with qtbot.waitSignal(session.failed):
        export(session, window)
    assert "cannot be written" in session.problems[0]


def test_a_first_import_is_read_back_and_a_later_one_shows_its_changes(
    qtbot, session, window, settle
):
    rows = ["A,Acme,2027-01-22,10,6,900,Bar", "A,Acme,2027-01-22,10,6,900,Bush"]
    rows += ["A,Acme,2027-01-22,20,4,900,Bar", "B,<b>Bolt</b>,2027-02-05,10,5,100,Bar"]
    text = "\n".join(["Job,Customer,Due,Op,Hours,Total,Raw stock", *rows])
    dialog = settle(actions.import_text(session, window, text))
    page = dialog.preview.currentWidget()
    assert page.row_is.value == "ticket"
    assert page.totals.text().startswith("2 open orders · 15 hours · value €1,000 · due Fri")
    said, number, job = page.file.rows.texts(0)[:3]
    assert (said.startswith("A for Acme, due"), "10 h" in said, number, job) == (
        True,
        True,
        "2",
        "A",
    )
    assert (page.file.rowSpan(0, 0), page.file.rows.texts(3)[0][:17]) == (3, "B for <b>Bolt</b>")
    choose(page.row_is, "operation")
    assert "21 hours" in settle(dialog).preview.read_back.totals.text()
    press_import(qtbot, dialog)
    again = settle(actions.import_text(session, window, text))
    assert (again.preview.currentWidget(), again.plan.count("unchanged")) == (
        again.preview.taken,
        2,
    )


def test_a_heading_offers_what_its_column_may_hold(qtbot, session, window, settle):
    dialog = settle(actions.import_text(session, window, "Order,Due,Weight\nA-1,2027-01-22,12"))
    view = dialog.preview.read_back.file
    assert view.rows.headings[-2:] == ["Due\nDue date ▾", "Weight\n— ▾"]
    header = view.horizontalHeader()
    at = QPoint(header.sectionViewportPosition(4) + 10, 10)
    qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=at)
    menu = next(each for each in view.findChildren(QMenu) if each.isVisible())
    assert [each.text() for each in menu.actions() if each.isChecked()] == ["Not used"]
    next(each for each in menu.actions() if each.text() == "Hours of work").trigger()
    menu.close()
    assert settle(dialog).plan.items[0].record.inquiry.hours == 12


def test_a_columns_unknown_values_are_one_question_with_a_choice_for_each(session, window, settle):
    text = "Order,Due,Status\nA,2027-01-22,20\nB,2027-01-22,30\nC,2027-01-22,90"
    dialog = settle(actions.import_text(session, window, text))
    choices = {each.accessibleName(): each for each in dialog.questions.findChildren(Choice)}
    pick(choices["90"], "Shipped or done")
    answer(settle(dialog), "All that are not known mean open")
    assert [item.record.reference for item in settle(dialog).plan.items] == ["A", "B"]


def test_quotations_among_the_orders_are_left_out_with_one_answer(session, window, settle):
    text = "Order,Due,Doc type\nA-1,2027-01-22,Order\nA-2,2027-01-25,Quote"
    dialog = settle(actions.import_text(session, window, text))
    assert not dialog.import_button.isEnabled()
    answer(dialog, "Keep only “Order”")
    assert settle(dialog).import_button.isEnabled()
    assert dialog.preview.left_out.rows.texts(0)[0] == "3"
