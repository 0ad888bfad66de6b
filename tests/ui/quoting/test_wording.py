import dataclasses

from salesdesk.ui.quoting import fee_wording, wording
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


def test_the_lines_add_up_to_the_surcharge():
    advice = advice_for(situation_of(solved("sample")), "Economy")
    *lines, (caption, total) = fee_wording.surcharge_lines(advice, advice.negotiate(3.0))

    def amount(text):
        return float(text.replace("€", "").replace(",", "").replace("−", "-"))

    assert (caption, len(lines) > 1) == ("Surcharge", True)
    assert abs(sum(amount(text) for _, text in lines) - amount(total)) <= 2


def test_a_hopeless_date_is_not_for_sale():
    advice = advice_for(situation_of(solved("sample")), "Economy", size=3, late_cost=1)
    terms, formats = advice.negotiate(1.0), wording.formats_of(advice.situation)
    chance = terms.offer.on_time_probability
    said = fee_wording.fee_advice(formats, 50, terms, on_time=chance, safe=True, key_account=False)
    assert (chance < 0.01, said.headline) == (True, "It cannot be done by then")
    assert fee_wording.reply_to_offer(advice, terms, 1e6, None)[0].startswith("Do not take it")
