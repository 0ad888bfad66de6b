import re
import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from salesdesk.quoting.on_time_map import keep_map, kept_map
from salesdesk.quoting.sampled import futures
from salesdesk.training import kept
from salesdesk.training.debrief import Debrief
from salesdesk.training.lesson import Breakdown, bundled_lessons, load_lesson
from salesdesk.ui.common import dialogs
from salesdesk.ui.common.theme import style_window
from salesdesk.ui.training import feedback_wording
from salesdesk.ui.training.debrief_view import DebriefView
from salesdesk.ui.training.lesson_dialog import LessonDialog
from salesdesk.ui.training.page import TrainingPage
from tests.shops import backlog_of, with_classes
from tests.training import trainees

PROMISE, CHEAP, QUEUE, RUSH, BREAKDOWN, MATERIAL, QUANTITIES, OVERTIME, OWN = range(9)


@pytest.fixture
def open_page(qtbot, session):
    def make():
        page = TrainingPage(session)
        qtbot.addWidget(page)
        page.resize(1280, 690)
        page.show()
        return page

    return make


@pytest.fixture
def page(open_page):
    return open_page()


@pytest.fixture
def start(qtbot, page):
    def begin(lesson, mode="coached"):
        page.lobby.list.setCurrentRow(lesson)
        page.lobby.modes[mode].click()
        page.lobby.start_button.click()
        qtbot.waitUntil(lambda: page.view is not None, timeout=30_000)
        return page.view

    return begin


def choosing(monkeypatch, path):
    monkeypatch.setattr(dialogs, "choose_file", lambda *_: path)
    monkeypatch.setattr(dialogs, "choose_save_path", lambda *_: path)


def take_the_advice(view):
    """One click, on what a coached trainee is shown."""
    call = view.game.call
    if call is None:
        view.next_button.click()
    elif call.negotiation is None:
        (view.quote_button if view.board.deal else view.decline_button).click()
    elif re.search("Do not take it|Not safe", visible_text(view.counter)):
        view.counter.lost_button.click()
    else:
        view.counter.book_button.click()


def visible_text(widget):
    return " ".join(each.text() for each in widget.findChildren(QLabel) if each.isVisible())


@pytest.mark.parametrize("lesson", [CHEAP, RUSH, MATERIAL, OWN])
def test_a_coached_trainee_equals_the_desk_and_the_live_desk_is_unchanged(
    qtbot, page, start, session, lesson
):
    before = session.desk.state()
    view = start(lesson)
    while page.view is view:
        qtbot.waitUntil(lambda: page.view is not view or not view.busy, timeout=120_000)
        if page.view is view:
            take_the_advice(view)
    record = page.view.game.record
    assert record.you == record.desk
    assert re.fullmatch(r"All \d+ of your decisions were good", page.view.headline.text())
    assert page.view.outcome.text() == "You finished level with the desk."
    assert session.desk.state() == before and session.problems == []


def test_saying_tomorrow_is_named_in_the_debrief_and_its_pdf(page, start, monkeypatch, tmp_path):
    view = start(PROMISE, "exam")
    while page.view is view:
        if call := view.game.call:
            view.board.plot.picked.emit(float(call.advice.quoter.dates[1]))
            view.quote_button.click()
            assert not re.search("gave up|Expected gain|accept ·", visible_text(view))
            assert view.scores.cells["you", "given_up"].text() == "–"
        else:
            view.next_button.click()
    debrief = page.view
    assert "behind the desk" in debrief.outcome.text()
    assert debrief.habits[0][0] == "You promise too early when the shop is busy"
    assert debrief.habits[1][0].startswith("You always say tomorrow")
    parts = [int(re.sub("[€,]", "", cell).replace("−", "-")) for _, cell in debrief.causes.texts()]
    assert debrief.outcome.text() == f"You finished €{-sum(parts):,} behind the desk."
    assert debrief.headline.text().endswith(f"you gave up €{-parts[0]:,}")
    debrief.review.table.selectRow(2)
    offer = next(row for row in debrief.review.timeline.rows if row.is_offer)
    assert offer.order.inquiry.customer in debrief.review.table.texts()[2][0]
    choosing(monkeypatch, tmp_path / "debrief.pdf")
    debrief.export_button.click()
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "debrief.pdf").read_bytes())) == 2


def test_the_headline_judges_the_decisions_of_a_lucky_trainee(qtbot):
    def four_to_five_days(call):
        return call.quote(call.advice.lead_time_for(5))

    view = DebriefView(trainees.play(bundled_lessons()[PROMISE], four_to_five_days))
    qtbot.addWidget(view)
    assert view.headline.text() == "1 of your 10 decisions was good: you gave up €8,956"
    assert re.match(
        "You still finished €70[12] ahead of the desk, but that was luck", view.outcome.text()
    )
    shown = [int(re.sub("[€,]", "", cell).replace("−", "-")) for _, cell in view.causes.texts()]
    assert shown[3] == round(view.debrief.gap.knock_on) != 0


def test_a_lesson_with_routes_is_played_and_debriefed_off_the_windows_thread(
    qtbot, page, start, monkeypatch, tmp_path
):
    lesson = replace(bundled_lessons()[MATERIAL], seed=3, inquiries=1)
    page._add_lesson(replace(lesson, breakdowns=(Breakdown(0, 2, "Mills", 2),)))
    threads, play = set(), futures.play
    monkeypatch.setattr(
        futures, "play", lambda *a, **k: threads.add(threading.current_thread()) or play(*a, **k)
    )
    view = start(page.lobby.list.currentRow(), "exam")
    assert view.caller.route.text() == "Material 7 days → Mills 8 h"
    assert view.breakdown.message.text().startswith("Machine 2 of Mills is stopped until")
    view.board.try_lead_time(3)
    qtbot.waitUntil(view.quote_button.isEnabled, timeout=120_000)
    view.quote_button.click()
    view.decline_button.click()
    qtbot.waitUntil(view.next_button.isEnabled, timeout=120_000)
    view.next_button.click()
    qtbot.waitUntil(
        lambda: page.view is not view and bool(page.view.review.why.text()), timeout=120_000
    )
    assert [each.move for each in page.view.game.record.you.decisions] == ["quote"]
    assert "Its route alone takes about 8 working days" in page.view.review.why.text()
    choosing(monkeypatch, tmp_path / "debrief.pdf")
    page.view.export_button.click()
    qtbot.waitUntil((tmp_path / "debrief.pdf").exists, timeout=30_000)
    assert threads and threading.main_thread() not in threads


def test_a_trainers_shop_is_simulated_meanwhile_so_that_chances_count_later_orders(
    qtbot, open_page, monkeypatch
):
    lesson = bundled_lessons()[PROMISE]
    table = kept_map(lesson.shop).table
    monkeypatch.setattr("salesdesk.ui.common.parameters.FIT_AFTER_MILLISECONDS", 0)
    monkeypatch.setattr("salesdesk.ui.training.page.fit_elsewhere", lambda s, _: keep_map(s, table))
    page = open_page()
    page._add_lesson(replace(lesson, shop=with_classes(lesson.shop, revenue=2001)))
    page.lobby.start_button.click()
    qtbot.waitUntil(lambda: bool(page.view and page.view.game.solution.on_time_map), timeout=30_000)
    assert "do not count later orders" in visible_text(page.view)
    take_the_advice(page.view)
    page.view.next_button.click()
    assert "do not count later orders" not in visible_text(page.view)


def test_no_key_of_the_game_is_the_desks_key_for_finishing(start):
    view = start(PROMISE)
    assert [key.toString() for key in view.play.shortcuts()] == ["F6"]


def test_a_trainer_breaks_one_machine_of_a_shop_with_routes(page, monkeypatch, tmp_path):
    choosing(monkeypatch, tmp_path / "mills.toml")
    page.lobby.make_button.click()
    dialog = page.findChild(LessonDialog)
    dialog.title.setText("A mill stops")
    dialog.source.setCurrentText("Scenario machine_shop")
    dialog.down_for.setValue(2)
    dialog.down_what.show_value(("Mills", 1))
    dialog.submit_button.click()
    assert load_lesson(tmp_path / "mills.toml").breakdowns == (Breakdown(0, 2, "Mills", 1),)


def test_feedback_shows_the_advice_only_after_the_answer(start):
    view = start(PROMISE, "feedback")
    assert view.board.deal is None and not view.quote_button.isEnabled()
    view.board.try_lead_time(1)
    assert "Expected gain" not in visible_text(view)
    view.quote_button.click()
    assert "Expected gain" in visible_text(view) and "That gave up" in visible_text(view.reply)
    view.next_button.click()
    assert view.board.deal is None and "Expected gain" not in visible_text(view)


def test_feedback_after_haggling_judges_each_move_and_shows_the_first_quote(start):
    view = start(RUSH, "feedback")
    view.board.try_lead_time(13)
    view.quote_button.click()
    view.counter.book_button.click()
    ordered, quote, price = view.reply.message.text().splitlines()
    assert "orders for" in ordered and "13" in ordered
    assert re.match("Your first quote, .*27.*gave up €755.*Hardly anyone", quote)
    assert price == "On their deadline: The desk would have done the same."
    assert view.board.deal.offer.lead_time == pytest.approx(13)
    assert view.board.deal.offer.expected_gain < view.board.advice.best.expected_gain


def test_an_exam_hides_the_price_of_a_deadline_and_takes_the_trainees_own(qtbot, start):
    view = start(RUSH, "exam")
    view.board.try_lead_time(14)
    view.quote_button.click()
    view.counter.reject()
    view.quote_button.click()
    dialog, limit = view.counter, view.game.record.sample.customers[0].limit
    assert dialog.deal.surcharge == 0 and not dialog.plot.isVisible()
    assert not re.search("Ask|Accept|z₁|lower", visible_text(dialog))
    wanted = dialog.terms.deadline
    dialog.plot.picked.emit(wanted + 3)
    assert dialog.terms.deadline == wanted
    qtbot.keyClicks(dialog.offered, str(round(1.5 * limit)))
    qtbot.keyClick(dialog.offered, Qt.Key.Key_Return)
    assert "and no more" in visible_text(view.counter) and "Take it" not in visible_text(
        view.counter
    )
    view.counter.book_button.click()
    assert [each.move for each in view.game.record.you.decisions] == ["quote", "ask", "take"]


def test_the_clock_plays_up_to_the_next_inquiry_and_pauses_when_hidden(qtbot, page, start):
    view = start(BREAKDOWN)
    view.speed.show_value(0.5)
    view.play_button.click()
    view.quote_button.click()
    qtbot.waitUntil(lambda: view.game.call is not None)
    for _ in range(3):
        with qtbot.waitSignal(view._clock.timeout):
            pass
    assert view.game.record.day == view.game.record.sample.customers[1].arrives
    page.hide()
    assert not view.playing
    page.show()
    while not view.breakdown.isVisible():
        take_the_advice(view)
    assert backlog_of(view.board.situation).downtime > 0


def test_a_game_goes_on_from_the_last_answer_or_from_a_file(
    qtbot, open_page, start, monkeypatch, tmp_path
):
    view = start(QUEUE)
    for _ in range(5):
        take_the_advice(view)
    choosing(monkeypatch, tmp_path / "mine.game")
    view.save_wanted.emit()
    for button in ("continue_button", "load_button"):
        later = open_page()
        qtbot.waitUntil(later.lobby.last_game.isVisible)
        getattr(later.lobby, button).click()
        qtbot.waitUntil(lambda later=later: later.view is not None, timeout=30_000)
        assert later.view.game.record == view.game.record


def test_a_damaged_last_game_is_reported_and_lessons_still_start(qtbot, open_page):
    (kept.games_folder() / "last.game").write_text("format = 1\nmode = ")
    page = open_page()
    qtbot.waitUntil(page.lobby.problem.isVisible)
    assert "last.game" in page.lobby.problem.message.text()
    page.lobby.start_button.click()
    qtbot.waitUntil(lambda: page.view is not None, timeout=30_000)


def test_a_trainer_makes_an_exam_from_todays_book(page, session, monkeypatch, tmp_path):
    choosing(monkeypatch, tmp_path / "class.toml")
    page.lobby.make_button.click()
    dialog = page.findChild(LessonDialog)
    dialog.submit_button.click()
    assert "title" in dialog.problem.message.text().lower()
    dialog.title.setText("<b>Monday</b>")
    dialog.seed.setValue(42)
    dialog.down_for.setValue(2)
    dialog.mode.show_value("exam")
    dialog.submit_button.click()
    lesson = load_lesson(tmp_path / "class.toml")
    assert [o.reference for o in lesson.shop.orders] == [
        o.reference for o in session.state.book.orders
    ]
    assert (lesson.seed, lesson.breakdowns[0].days) == (42, 2)
    assert page.lobby.chosen() == (lesson, "exam") and not page.lobby.seed.isEnabled()


@pytest.mark.parametrize(
    "trainee",
    [
        trainees.never_overtakes,
        lambda call: call.refuse(),
        lambda call: call.quote(3),
    ],
)
def test_every_mistake_has_its_sentence(qtbot, trainee):
    def haggling(call):
        if call.offered is not None:
            return call.take()
        return call.ask(1500 * (call.number % 2)) if call.negotiation else trainee(call)

    game = trainees.play(replace(bundled_lessons()[RUSH], inquiries=14), haggling)
    slips = [each for each in game.record.you.decisions if each.given_up > 50]
    assert slips and all(
        feedback_wording.verdict(game.record, each).endswith(".") for each in slips
    )
    view = DebriefView(game)
    qtbot.addWidget(view)
    assert view.review.why.text() == feedback_wording.verdict(
        game.record, Debrief(game.record).costliest[0]
    )


def test_no_game_overwrites_another_and_a_made_lesson_is_there_after_a_restart(
    qtbot, page, open_page, start
):
    for _ in range(2):
        view = start(CHEAP, "exam")
        while not view.game.finished:
            (view.decline_button if view.game.call else view.next_button).click()
        page.view.leave_button.click()
    games, _ = kept.read_games(kept.games_folder())
    assert [game.record.finished for game in games] == [True, True]
    lesson = replace(bundled_lessons()[CHEAP], title="a/b: Monday")
    for _ in range(2):
        page._add_lesson(lesson)
    later = open_page()
    qtbot.waitUntil(later.lobby.last_game.isVisible)
    assert later.lobby.list.count() == OWN + 2
    later.lobby.list.setCurrentRow(OWN + 1)
    assert later.lobby.chosen()[0] == lesson
    later.lobby.results_button.click()
    qtbot.waitUntil(later.class_view.table.isVisible)
    assert later.class_view.table.rowCount() == 2


def test_a_kept_lesson_can_be_removed_and_a_bundled_one_cannot(page, monkeypatch):
    assert not page.lobby.remove_button.isVisible()
    page._add_lesson(replace(bundled_lessons()[CHEAP], title="Monday"))
    monkeypatch.setattr(dialogs, "confirm", lambda *_: True)
    page.lobby.remove_button.click()
    assert kept.kept_lessons() == ({}, []) and page.lobby.list.count() == OWN + 1


def test_a_late_answer_stays_secret_until_the_order_comes(qtbot, start):
    view = start(QUANTITIES, "feedback")
    news = ""
    while not news:
        qtbot.waitUntil(lambda: not view.busy, timeout=30_000)
        if view.next_button.isEnabled():
            view.next_button.click()
            qtbot.waitUntil(lambda: not view.busy, timeout=30_000)
            news = view.reply.message.text() if view.reply.isVisible() else ""
            continue
        assert "your lead time counts from their order" in view.caller.route.text()
        view.board.try_lead_time(view.game.call.advice.best.lead_time)
        view.board.when_ready(view.quote_button.click)
        qtbot.waitUntil(view.next_button.isEnabled, timeout=30_000)
        assert "will let you know" in view.reply.message.text()
        assert view.scores.cells["you", "won"].text() == "0"
    assert "has ordered" in news and view.scores.cells["you", "won"].text() != "0"


def test_an_exam_offers_overtime_without_its_fee(qtbot, start):
    view = start(OVERTIME, "exam")
    qtbot.waitUntil(lambda: not view.busy, timeout=30_000)
    view.board.try_lead_time(view.game.call.advice.best.lead_time)
    view.board.when_ready(view.quote_button.click)
    qtbot.waitUntil(lambda: bool(view.counter and view.counter.overtime), timeout=30_000)
    dialog = view.counter
    assert "on time" in visible_text(dialog) and "Ask" not in visible_text(dialog)
    assert "the usual price" in dialog.panel.book_overtime.text()
    dialog.panel.book_overtime.click()
    qtbot.waitUntil(lambda: view.game.answered == 1 and not view.busy, timeout=30_000)
    decision = view.game.record.you.decisions[-1]
    assert decision.terms.overtime and decision.terms.surcharge == 0 < decision.given_up


def test_the_debriefs_tables_show_their_last_rows(qtbot):
    view = DebriefView(trainees.play(bundled_lessons()[PROMISE], trainees.says_tomorrow))
    style_window(view)
    qtbot.addWidget(view)
    view.resize(1280, 690)
    view.show()
    for table in (view.figures, view.causes, view.review.table):
        assert table.viewport().height() >= table.verticalHeader().length() > 0
