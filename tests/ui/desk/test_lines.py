"""An RFQ of several lines: typed or pasted, booked, and followed in the window."""

from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from salesdesk.model.step_graph import predecessors
from salesdesk.ui.desk.order_dialogs import HoldDialog
from salesdesk.ui.desk.pasted_lines import read_pasted
from salesdesk.ui.desk.typed_lines import read_deliveries
from salesdesk.ui.orders.step_dialogs import PiecesDialog
from salesdesk.ui.shop.steps_editor import StepsDialog
from tests.shops import MONDAY, solved
from tests.ui.driving import (
    AWKWARD,
    activate,
    at_rest,
    choose,
    click,
    dialog,
    pick,
    press,
    shown_text,
    type_into,
    type_on,
    until,
)
from tests.ui.tutorial_steps import type_an_rfq


def cells(page):
    return [line.cells for line in page.form.lines.model.lines if line]


def test_an_rfq_is_typed_booked_and_followed(shop_page):
    page, timeline = shop_page, shop_page.board.timeline
    type_an_rfq(page)
    assert predecessors(page.form.lines.model.lines[2].steps) == [(), (0,), (1,), (), (2, 3)]
    assert "WF-90 winch decides it: 12 days' wait for gearbox" in shown_text(page)
    assert "Wed, 7 Apr · " in shown_text(page)
    press("Ctrl+Return")
    book = at_rest(page)
    assert not page.form.has_lines and "26 open" in shown_text(page)
    assert [book.find(f"1026/{n}").due.day for n in (2, 3)] == [date(2027, 2, 17), date(2027, 4, 7)]

    def rows():
        return [row for row in timeline.shown if row.forecast.order.number == "1026"]

    page.show_order("1026")
    assert len(rows()) == 1
    press("Space")
    assert [row.depth for row in rows()] == [0, 2, 2, 2, 1, 1]
    press("Down", "F8")
    assert at_rest(page).find("1026").now_at == "Mills, Material, Gearbox"
    press("Ctrl+F8")
    counting = dialog(PiecesDialog)
    assert counting.of.text() == "40"
    type_into(counting.pieces_done, "28")
    click(counting, "Record")
    assert at_rest(page).find("1026").current[0].state.pieces.done == 28
    activate(page)
    choose(page, "Put on hold")
    holding = dialog(HoldDialog)
    type_on("5")
    holding.submit_button.click()
    assert at_rest(page).find("1026/3").hold
    activate(page)
    choose(page, "Lift the hold")
    assert not at_rest(page).find("1026").hold


def test_a_bad_line_is_named_and_all_that_was_typed_stays(shop_page):
    press("Alt+2", "Ctrl+Shift+L")
    type_on(f"{AWKWARD}\t60\t20\t\tanod\t1\t6 min\t\t20 by 3 Feb; 30 by 7 Apr\t")
    assert f"Line 1, Deliveries: add up to 50, but the line “{AWKWARD}” is for 60" in shown_text(
        shop_page
    )
    press("Escape", "Escape")
    [typed] = cells(shop_page)
    assert (typed["route"], typed["setup_hours"], typed["quantity"]) == ("Anodised", "1", "60")


def test_a_paste_goes_to_the_lines_and_not_to_the_import(window):
    page = window.workspace.page("desk")
    QApplication.clipboard().setText("Qty\tPart no.\tHours each\n4\tA-1\t0.5\n6\tB-2\t1\n")
    page.form.item.part.setFocus()
    press("Ctrl+V")
    assert page.board.advice.inquiry.hours == pytest.approx(8)
    QApplication.clipboard().setText("Spur gear\t50")
    press("Down", "Down", "Ctrl+V")
    assert [each["part"] for each in cells(page)] == ["A-1", "B-2", "Spur gear"]
    assert QApplication.activeModalWidget() is None
    click(page, "Remove")
    press("Ctrl+Z")
    assert len(cells(page)) == 3
    QApplication.clipboard().setText("C\t10\t100\t40\t2\t0.5")
    press("Down", "Down", "Ctrl+V")
    assert (cells(page)[3]["setup_hours"], cells(page)[3]["hours_each"]) == ("2", "0.5")


def test_lots_are_suggested_and_the_line_is_kept_as_a_product(shop_page):
    page = shop_page
    press("Alt+3", "Ctrl+Shift+L")
    type_on("Long run\t200\t150\t\tMilled\t1\t0.5\t")
    until(page.lots.isVisible)
    before = page.board.deal.due.day
    click(page.lots, "Use lots")
    at_rest(page)
    assert int(cells(page)[0]["lots"]) > 1 and page.board.deal.due.day < before
    click(page, "Keep as product")
    product = until(lambda: page.session.scenario.find_product("Long run"))
    assert (product.route, product.hours_each) == ("Milled", 0.5)


def test_removing_a_step_hands_its_predecessors_on(shop_page):
    press("Alt+3")
    pick(shop_page.form.route, "Pump unit")
    press("Ctrl+Shift+E")
    editor = dialog(StepsDialog).editor
    assert editor.rows[-1].after.text() == "Mills + Lathes + Mo…"
    editor.rows[3].buttons[-1].click()
    assert predecessors(editor.steps()) == [(), (0,), (), (), (1, 2, 3)]
    press("Escape")


def test_pasted_rows_of_one_part_are_its_deliveries():
    text = "Line\tPart\tQuantity\tUnit price\tTotal\tDue\n"
    text += "1\tA\t20\t5\t100\t3 Feb\n2\tA\t40\t5\t200\t7 Apr"
    [line], unused = read_pasted(text + "\nTotal\t\t60", [])
    assert unused == ["Line", "Total"]
    read = line.read(solved("machine_shop").scenario.time, MONDAY)
    assert (read.part, read.quantity, read.unit_price, len(read.deliveries)) == ("A", 60, 5, 2)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("20 by 3 Feb, 5 by 7 Apr", [(20, 2, 3), (5, 4, 7)]),
        ("1 000 by 2027-02-03 00:00:00", [(1000, 2, 3)]),
        ("20 by 3 Feb; 7 Apr", [(20, 2, 3), (5, 4, 7)]),
        ("10 every 2 weeks from 3 Feb", [(10, 2, 3), (10, 2, 17), (5, 3, 3)]),
        ("20 every month from 31 Jan", [(20, 1, 31), (5, 2, 28)]),
    ],
)
def test_deliveries_as_typed(text, wanted):
    found = read_deliveries(text, 25, solved("machine_shop").scenario.time, MONDAY)
    assert [(each.quantity, each.wanted.month, each.wanted.day) for each in found] == wanted


@pytest.mark.parametrize(
    ("headings", "row", "taken"),
    [
        (
            "Item|Qty|Order date|Due date",
            "A|5|2 Jan|3 Feb",
            {"quantity": "5", "deliveries": "3 Feb"},
        ),
        ("P/N|Cycle (min)|Setup (h)", "A|12|2", {"hours_each": "12 min", "setup_hours": "2"}),
        ("Description|Part|Price", "Cover|A|9", {"unit_price": "9"}),
        ("Part|Qty|Each|Cost each|Price per 100", "A|5|1|2|3", {"quantity": "5"}),
    ],
)
def test_a_pasted_column_is_taken_for_what_it_is_or_left_out(headings, row, taken):
    [line], unused = read_pasted(f"{headings}\n{row}".replace("|", "\t"), [])
    assert line.cells == {"part": "A"} | taken
    assert len(unused) + len(line.cells) == len(headings.split("|"))


def test_a_product_that_is_chosen_with_the_arrow_keys_is_the_one_quoted(window):
    page = window.workspace.page("desk")
    type_into(page.form.item.part, "gear")
    popup = until(QApplication.activePopupWidget)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Tab):
        QTest.keyClick(popup, key)
    QApplication.processEvents()
    assert page.form.item.part.text() == "Helical gear"
    assert [line.product for line in page.board.advice.inquiry.lines] == ["Helical gear"]
