from collections import Counter

import pytest
from msgspec.structs import replace

from salesdesk.support.errors import InputError
from salesdesk.training.class_results import by_lesson
from salesdesk.training.kept import read_games
from salesdesk.training.lesson import bundled_lessons
from tests.training import classroom


def test_reps_are_ranked_by_their_decisions_and_not_by_their_luck(tmp_path):
    (results,) = by_lesson(read_games(classroom.fill(tmp_path))[0])
    first, second, *others = results.reps
    assert (first.name, first.good, first.given_up) == ("Follower", 10, 0)
    assert (second.name, second.good) == ("A day later", 10) and results.rank(second) == 2
    assert all(each.good < 10 for each in others)
    (early,) = (each for each in others if each.name == "Left early")
    assert (early.good, early.score) == (2, None)


def test_the_calls_that_divided_the_room_have_the_smallest_majorities(tmp_path):
    (results,) = by_lesson(read_games(classroom.fill(tmp_path))[0])
    verdicts = [Counter(call.mistake for _, call in results.answers_to(n)) for n in range(10)]
    dissent = [each.total() - max(each.values()) for each in verdicts]
    assert [dissent[n] for n in results.divided] == sorted(dissent, reverse=True)[:3]
    assert min(dissent[n] for n in results.divided) > 0


def test_a_room_that_agrees_is_not_divided_and_shares_its_rank(tmp_path):
    reps = dict.fromkeys(("Kim", "kim"), classroom.REPS["Follower"])
    (results,) = by_lesson(read_games(classroom.fill(tmp_path, reps=reps))[0])
    assert results.divided == []
    assert [results.rank(rep) for rep in results.reps] == [1, 1, 3]
    assert len({rep.name.lower() for rep in results.reps}) == 3


def test_other_customer_sets_stand_apart_and_a_damaged_file_costs_only_itself(tmp_path):
    classroom.fill(tmp_path)
    classroom.fill(tmp_path, replace(bundled_lessons()[0], seed=999), {})
    (tmp_path / "broken.GAME").write_text("format = 3\nmode =")
    (tmp_path / "._hidden.game").write_bytes(b"\0")
    games, problems = read_games(tmp_path)
    assert [len(each.reps) for each in by_lesson(games)] == [6, 1]
    assert len(problems) == 1 and "broken.GAME" in problems[0]
    with pytest.raises(InputError, match="gone"):
        read_games(tmp_path / "gone")
