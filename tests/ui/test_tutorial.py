"""The tutorial, followed through the window, shows what it says that it will."""

import csv
import re
from datetime import UTC, date, datetime, timedelta

from salesdesk import load_scenario
from salesdesk.desk.tutorial_orders import FILE_NAME, tutorial_orders
from salesdesk.support.folders import MANUAL
from salesdesk.ui.shell.help import HelpDialog
from tests.ui import tutorial_steps as tutorial
from tests.ui.driving import click, dialog, press, shown_text, type_into, until

TEXT = (MANUAL / "tutorial.md").read_text(encoding="utf-8")


def assert_shown_as_told(widget, *phrases):
    for phrase in phrases:
        assert phrase in shown_text(widget)
        assert phrase in TEXT


def test_from_the_first_start_to_a_booked_order(window, clock):
    wizard = tutorial.describe_the_machines(window)
    tutorial.describe_the_rest(wizard)
    assert_shown_as_told(wizard, "45%", "105%")
    assert wizard.loads.doubts.isHidden()

    preview = tutorial.open_the_sample_orders(window, wizard)
    assert_shown_as_told(preview, "25 new")
    assert "?" not in shown_text(preview)
    page = tutorial.import_them(window, preview)
    shop = page.session.scenario
    assert (len(shop.routes), shop.min_rush_fee, shop.classes[0].margin_share) == (4, 100, 0.6)
    assert min(row.on_time for row in page.board.standing) > 0.85

    tutorial.quote(page)
    assert_shown_as_told(page, "Tuesday, 9 February")
    for fact in ("Ships Fri, 5 Feb", "Material until Thu, 14 Jan", "queue at Mills", "anodising"):
        assert fact in shown_text(page)

    talk = tutorial.negotiate()
    assert_shown_as_told(talk, "Thursday, 4 February", "Ask $100 more")
    for deadline, verdict in (("15", "Not safe to promise"), ("18", "Ask $100 more")):
        type_into(talk.deadline, deadline)
        until(lambda: not talk.busy)
        assert talk.verdict.text() == verdict
    order = tutorial.book(page, talk)
    assert (order.due.day, order.inquiry.customer) == (date(2027, 2, 4), "Harlow Pumps")

    tutorial.type_quantity_breaks(page)
    document = tutorial.send_the_quote(page)
    for line in re.search(r"```text\n(.*?)```", TEXT, re.DOTALL)[1].splitlines():
        assert line in document.preview.toPlainText()
    document.reject()
    clock.now += timedelta(3)
    booking = tutorial.take_the_order(window)
    assert_shown_as_told(booking, "Friday, 12 February")
    click(booking, "Book")
    order = until(lambda: page.session.state.book.find("J-340"))
    assert (order.due.day, order.inquiry.their_order) == (date(2027, 2, 12), "PO 88130")


def test_no_dialog_of_the_window_blocks_it(window):
    press("F1")
    assert dialog(HelpDialog).windowHandle().transientParent() is None


def test_the_orders_are_dated_from_any_day_and_round_holidays():
    time = load_scenario("sample").time
    now = datetime(2031, 12, 20, 12, tzinfo=UTC)
    rows = csv.DictReader(tutorial_orders(time, now).splitlines())
    days = [date.fromisoformat(row["Due date"]) for row in rows]
    ahead = [round(time.days_between(now, time.end_of(day).at)) for day in days]
    assert (len(days), min(ahead), max(ahead)) == (25, 6, 26)
    assert all(time.end_of(day).day == day for day in days)


def test_the_rows_that_it_prints_are_the_files_first():
    [printed] = re.findall(r"```csv\n(.*?)```", TEXT, re.DOTALL)
    assert (MANUAL / FILE_NAME).read_text(encoding="utf-8").startswith(printed)


def test_help_begins_with_it_and_lists_every_page(qtbot):
    manual = HelpDialog(None)
    qtbot.addWidget(manual)
    listed = [manual.topics.item(row).text() for row in range(manual.topics.count())]
    pages = [page for page in MANUAL.glob("*.md") if page.stem != "index"]
    titles = {page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for page in pages}
    assert (listed[0], set(listed)) == ("Your first ten minutes", titles)
