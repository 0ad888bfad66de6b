import dataclasses

from salesdesk.ui.quoting.wording import chance_note
from tests.shops import advice_for, situation_of, solved


def note_with(on_time_map):
    solution = dataclasses.replace(solved("sample"), on_time_map=on_time_map)
    advice = advice_for(situation_of(solution), "Rush")
    return chance_note(advice, advice.best)


def test_the_answer_says_what_later_orders_do_to_its_chance():
    assert note_with(None) == "Chances do not count later orders yet."
    assert note_with(lambda names, on_time, *_: on_time) == ""
    assert "under the 85% minimum" in note_with(lambda names, on_time, *_: 0.8 * on_time)
