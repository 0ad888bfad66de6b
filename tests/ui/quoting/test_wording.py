import dataclasses

from salesdesk.ui.quoting import fee_wording, wording
from tests.shops import advice_for, situation_of, solved


def test_the_answer_says_whether_later_orders_are_counted():
    unfitted = dataclasses.replace(solved("sample"), on_time_map=None)
    notes = [wording.raw_chance_note(situation_of(each)) for each in (unfitted, solved("sample"))]
    assert notes == ["Chances do not count later orders yet.", ""]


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
