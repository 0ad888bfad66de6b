import shutil
import subprocess

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QImage

from salesdesk.desk import booking
from salesdesk.desk.state import Settings
from salesdesk.desk.store.records import QUOTES
from salesdesk.model.lines import Line, RfqLine
from salesdesk.model.quote_terms import FasterTerm, Term
from salesdesk.quoting.work_list import work_lists
from salesdesk.ui.desk.save_dialog import SaveQuoteDialog
from salesdesk.ui.orders.work_list_pdf import write_work_lists
from salesdesk.ui.quotes.answer_dialogs import LossDialog, OrderDialog
from salesdesk.ui.quotes.document import quote_document
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quotes.document_pdf import write_quote_pdf
from salesdesk.ui.shell.settings_dialog import SettingsDialog
from tests.shops import best_deal
from tests.ui.driving import (
    AWKWARD,
    activate,
    click,
    dialog,
    pick,
    press,
    settle,
    shown_text,
    type_into,
    until,
)

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler-utils is absent")


def read_pdf(tool, path, *more):
    return subprocess.run(
        [*tool.split(), path, *more], capture_output=True, text=True, check=True
    ).stdout


@pytest.fixture
def page(window):
    """With one quote saved from the desk, its slot held."""
    desk = window.workspace.page("desk")
    type_into(desk.form.customer, AWKWARD)
    desk.form.item.part.setText("Spur gear")
    type_into(desk.form.item.quantity, "50")
    press("Alt+3", "Ctrl+S")
    saving = dialog(SaveQuoteDialog)
    saving.hold.click()
    type_into(saving.expiry, "18 Jan")
    press("Return")
    until(lambda: len(desk.board.standing) == 8, 180)
    assert [row.order.reference for row in desk.board.standing if row.order.status == "held"] == [
        "Q-1001"
    ]
    activate(window)
    press("Ctrl+2")
    quotes = window.workspace.page("quotes")
    until(lambda: quotes.chosen)
    return quotes


@pytest.mark.parametrize(
    ("keys", "asking", "outcome", "orders"),
    [("Ctrl+Return", OrderDialog, "Won, order 1008", 8), ("Ctrl+L", LossDialog, "Lost", 7)],
)
def test_answering_a_saved_quote(window, page, keys, asking, outcome, orders):
    assert page.model.index(0, 7).data() == "Slot held"
    press(keys)
    activate(dialog(asking))
    press("Return")
    until(lambda: page.model.index(0, 7).data() == outcome)
    assert [order.status for order in settle(window).state.book.orders] == ["open"] * orders


def test_search_filter_sort_and_fetch_more(page):
    desk = page.session.desk
    lost = desk.run(booking.lose, best_deal(desk))
    many = {f"X-{n}": replace(lost, number=f"X-{n}") for n in range(450)}
    desk.run(lambda edit: edit.records.put_many(QUOTES, many))
    until(lambda: page.count.text() == "452 quotes")
    assert page.model.rowCount() == 200
    page.model.fetchMore(QModelIndex())
    until(lambda: page.model.rowCount() == 400)
    type_into(page.text, "x-4")
    page.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    until(lambda: [quote.number for quote in page.model.quotes[:2]] == ["X-4", "X-40"])
    page.text.clear()
    pick(page.status, "Open")
    until(lambda: page.count.text() == "1 quote")


@needs_poppler
def test_the_document_tells_the_customer_only_what_is_theirs(window, page, tmp_path, monkeypatch):
    logo = QImage(900, 300, QImage.Format.Format_RGB32)
    logo.fill(0x1F5FBF)
    logo.save(str(tmp_path / "logo.png"))
    press("Ctrl+,")
    settings = dialog(SettingsDialog)
    settings.load_logo(tmp_path / "absent.png")
    assert "cannot be read as a picture" in shown_text(settings)
    settings.load_logo(tmp_path / "logo.png")
    click(settings, "Save")
    settle(window)
    activate(window)

    path = tmp_path / "absent" / "quote.pdf"
    monkeypatch.setattr("salesdesk.ui.quotes.document_dialog.choose_save_path", lambda *_: path)
    press("Ctrl+P")
    document = dialog(DocumentDialog)
    document.offer_faster.click()
    click(document, "Copy")
    until(lambda: "Copied" in shown_text(document))
    click(document, "Save PDF")
    until(lambda: "cannot be written" in shown_text(document))
    path.parent.mkdir()
    click(document, "Save PDF")
    until(path.exists)

    assert "image" in read_pdf("pdfimages -list", path)
    printed = read_pdf("pdftotext -layout", path, "-")
    assert printed.count("\f") == 1
    for text in (" ".join(printed.split()), QGuiApplication.clipboard().text()):
        for fact in (
            AWKWARD,
            "Sample Gear Works",
            "Q-1001",
            "Spur gear",
            "€91.20",
            "€4,560.00",
            "28 January 2027",
            "18 January 2027",
            "Need it sooner?",
        ):
            assert fact in text
        for secret in ("Economy", "%", "1,960", "argin"):
            assert secret not in text


@needs_poppler
def test_the_longest_document_is_whole(page, tmp_path):
    long, number = "Übergroßes 株式会社 Werk " * 8, "".join(map(str, range(1000, 1050)))
    lines = (Line(long, 12345.0, 1234.5678),) * 11 + (Line(number, 1.0, 5.0),)
    asked = replace(page.chosen.inquiry, customer=long, lines=lines)
    quote = replace(
        page.chosen, surcharge=5.0, inquiry=asked, faster=(FasterTerm(Term(), 9.0),) * 3
    )
    settings = Settings(address="Line\n" * 7 + "Town", terms="Small print. " * 45 + "END")
    document = quote_document(quote, replace(page.session.scenario, name=long), settings)
    write_quote_pdf(document, b"", tmp_path / "q.pdf")
    printed = "".join(read_pdf("pdftotext -raw", tmp_path / "q.pdf", "-").split())
    for text in (number, "END", "yourorderby"):
        assert text in printed


@needs_poppler
def test_a_long_part_number_is_whole_on_the_work_lists(window, tmp_path):
    session, number = window.workspace.session, "".join(map(str, range(1000, 1030)))
    line = RfqLine(part=number, quantity=2, hours_each=1, unit_price=9000)
    session.desk.run(booking.book, best_deal(session.desk, lines=[line]))
    situation, path = session.desk.situation(), tmp_path / "lists.pdf"
    write_work_lists(work_lists(situation), situation.scenario, situation.now, path, made_up=True)
    assert number in "".join(read_pdf("pdftotext -raw", path, "-").split())
