"""The files under formats were written when each format was new. Never write them again."""

from datetime import timedelta
from pathlib import Path

import pytest
from msgspec.structs import replace

from salesdesk.model.order_book import Stop
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError
from salesdesk.training.debrief import Debrief
from salesdesk.training.game import Game
from salesdesk.training.lesson import (
    Breakdown,
    bundled_lessons,
    lesson_from_book,
    load_lesson,
    save_lesson,
)
from salesdesk.training.record import load_game, save_game
from tests.shops import MONDAY, backlog_of, situation_of, solved
from tests.training.trainees import follows_advice, never_charges, play, played_on, started

FORMATS = Path(__file__).parent / "formats"


def test_a_game_saved_after_every_move_ends_as_one_played_straight_through(tmp_path):
    lesson, path = bundled_lessons()[3], tmp_path / "saved.game"
    game = started(lesson)
    while not game.finished:
        game.decide(follows_advice(game.call)) if game.call else game.run(0.9)
        save_game(game.record, path)
        assert load_game(path) == game.record
        game = Game.resume(load_game(path), game.solution)
    assert game.record.you == play(lesson, follows_advice).record.you


def test_a_format_1_game_opens_without_the_solver_or_the_random_stream(monkeypatch):
    monkeypatch.setattr("salesdesk.training.game.solve", None)
    monkeypatch.setattr("numpy.random.default_rng", None)
    record = load_game(FORMATS / "1.game")
    debrief = Debrief(record)
    assert (record.trainee, record.mode, record.you.answered) == ("Trainee 山", "feedback", 3)
    assert debrief.you.margin == pytest.approx(3000.000)
    assert debrief.you.given_up == pytest.approx(311.0536)


def test_a_format_1_game_goes_on_in_the_middle_of_its_negotiation():
    record = load_game(FORMATS / "1.game")
    game = Game.resume(record)
    assert game.call.offered == record.you.decisions[-1].offered > 0
    played_on(game, follows_advice)
    assert game.finished and game.record.sample == record.sample
    assert game.record.you.decisions[: len(record.you.decisions)] == record.you.decisions


def test_a_format_1_lesson_opens_whole():
    lesson = load_lesson(FORMATS / "1.toml")
    assert (lesson.seed, lesson.inquiries, lesson.mode) == (73, 6, "feedback")
    assert (lesson.counter_share, lesson.most_extra) == (1, 0.7)
    assert lesson.breakdowns == (Breakdown(9, 1.5),)
    assert lesson.opening.isoformat() == "2027-01-11T08:00:00+00:00"
    assert lesson.briefing and lesson.takeaway and len(lesson.shop.orders) == 7
    assert play(lesson, never_charges).record.mode == "feedback"


def test_a_format_2_game_goes_on_with_a_machine_down():
    record = load_game(FORMATS / "2.game")
    assert record.lesson == load_lesson(FORMATS / "2.toml")
    assert record.lesson.breakdowns == (
        Breakdown(0.2, 3, "Mills", 1),
        Breakdown(6, 1, "Paint booth", planned=True),
    )
    assert any(order.done for order in record.you.orders) and record.you.answered == 2
    game = played_on(
        Game.resume(record, solved(replace(record.lesson.shop, orders=()))), follows_advice
    )
    assert game.finished and game.record.sample == record.sample
    assert game.record.you.decisions[:2] == record.you.decisions


def test_a_format_3_game_goes_on_with_an_assembly():
    record = load_game(FORMATS / "3.game")
    assert record.lesson == load_lesson(FORMATS / "3.toml")
    assert (record.you.answered, record.lesson.shop.orders[0].done) == (1, (3,))
    game = played_on(Game.resume(record, solved("sample_machine_shop")), follows_advice)
    assert game.finished and game.record.sample == record.sample


@pytest.mark.parametrize(("name", "written"), [("1", 1), ("2", 2), ("3", 3)])
def test_a_lesson_keeps_its_format_and_a_game_is_saved_in_the_latest(tmp_path, name, written):
    record = load_game(FORMATS / f"{name}.game")
    save_game(record, tmp_path / "saved.game")
    save_lesson(record.lesson, tmp_path / "saved.toml")
    assert (tmp_path / "saved.toml").read_text(encoding="utf-8").startswith(f"format = {written}\n")
    assert (tmp_path / "saved.game").read_text(encoding="utf-8").startswith("format = 3\n")
    assert load_game(tmp_path / "saved.game") == record


def test_a_lesson_from_todays_book_keeps_its_dates_and_its_breakdown(tmp_path):
    book = started(replace(bundled_lessons()[0], shop=solved("sample").scenario)).situation().book
    stopped = replace(book, stops=(Stop(MONDAY, MONDAY + timedelta(days=2)),))
    today = Situation.at(solved("sample"), stopped, MONDAY + timedelta(seconds=1234.5))
    save_lesson(lesson_from_book(today, "Today"), tmp_path / "today.toml")
    copy = started(load_lesson(tmp_path / "today.toml")).situation()
    assert [o.due for o in copy.book.orders] == [o.due for o in today.book.orders]
    assert backlog_of(copy).mean_finish == pytest.approx(backlog_of(today).mean_finish, abs=1e-5)
    assert backlog_of(copy).downtime > 1.9


def test_a_lesson_can_start_from_an_empty_book():
    lesson = lesson_from_book(situation_of(solved("case1"), []), "Empty")
    assert Debrief(play(lesson, follows_advice).record).lead == 0


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("1.toml", "format = 1", "format = 4", "reads up to format 3"),
        ("1.toml", "inquiries = 6", "inquiries = 0", "inquiries: must be from 1 to 200"),
        ("1.toml", "seed = 73", "seed = -1", "seed: must be from 0"),
        ("1.toml", "seed = 73", "sead = 73", "did you mean seed"),
        ("1.toml", '"feedback"', '"easy"', "mode"),
        ("1.toml", "arrival_rate = 0.8", "arrival_rate = 0", "too few customers"),
        ("1.game", "format = 1", "format = 4", "reads up to format 3"),
        (
            "2.toml",
            'centre = "Mills"',
            'centre = "Saw"',
            r"breakdowns\[1\].centre: .* no work centre",
        ),
        ("2.toml", "machine = 1", "machine = 3", "machine: must be from 1 to 2"),
        ("2.game", "\n1001 = [", "\n1001 = [1,", "step_days: has no time for order 1001"),
        ("1.game", "customer = 0", "customer = 77", "decisions.customer"),
        ("1.game", "\n1001 = ", "\n9001 = ", "no time for order 1001"),
        ("1.game", 'move = "quote"', 'move = "decline"', "do not fit the move"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, name, old, new, cause):
    text = (FORMATS / name).read_text(encoding="utf-8")
    (tmp_path / name).write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        (load_game if name.endswith(".game") else load_lesson)(tmp_path / name)


@pytest.mark.parametrize("name", ["3-overtime", "3-quantities"])
def test_a_kept_game_with_overtime_or_late_answers_goes_on_to_its_end(name):
    record = load_game(Path(__file__).parent / "formats" / f"{name}.game")
    now = record.lesson.shop.time.after(record.lesson.opening, record.day)
    assert record.you.overtime or any(order.booked_at > now for order in record.you.orders)
    ended = played_on(Game.resume(record), follows_advice).record
    assert ended.finished and ended.you.decisions[:2] == record.you.decisions[:2]
