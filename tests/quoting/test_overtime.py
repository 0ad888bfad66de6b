"""Overtime that makes a deadline safe or cheaper, in a shop whose times can be checked by hand."""

from datetime import date

import pytest
from msgspec.structs import replace

from salesdesk.model.centres import Absence, Crew, ExtraShift
from salesdesk.model.processing import GammaTime
from salesdesk.model.routes import Step
from salesdesk.quoting.causes import causes
from salesdesk.quoting.lanes import machine_lanes
from salesdesk.quoting.overtime_offers import overtime_for, rescue
from salesdesk.quoting.risk import forecast
from salesdesk.quoting.weekly_load import weekly_loads
from salesdesk.quoting.work_list import work_lists
from tests.routed_shops import SATURDAY, overtime_shop, with_centre
from tests.shops import MONDAY, advice_for, situation_of, solved

NOW = MONDAY.replace(hour=8)
NEXT_MONDAY = date(2027, 1, 18)


def situation(shop):
    return situation_of(solved(replace(shop, orders=())), shop.orders, now=NOW)


def asked(shop, *hours):
    steps = [Step(at="Mills", hours=each, after=()) for each in hours]
    return advice_for(situation(shop), "all", steps=steps, revenue=3000, late_cost=500)


def offer_for(advice, deadline=NEXT_MONDAY):
    return overtime_for(advice, advice.terms_to_suggest(deadline))


def shifts(plan):
    return [(centre, s.date.day, s.machines, s.cost) for centre, s in plan.shifts]


def test_a_saturday_is_worked_on_no_more_machines_than_the_deadline_needs():
    advice = asked(overtime_shop(), 54, 54)
    offer = offer_for(advice)
    assert shifts(offer.plan) == [("Mills", 16, 2, 640)]
    assert advice.negotiate(NEXT_MONDAY).offer.on_time_probability == 0
    assert offer.terms.offer.on_time_probability == 1
    assert offer.terms.z2 == pytest.approx(3000 - offer.terms.offer.congestion_cost - 640)
    assert (
        offer.fee >= offer.terms.surcharge == pytest.approx(max(offer.terms.z1 - offer.terms.z2, 0))
    )


@pytest.mark.parametrize("hours", [40, 57])
def test_none_is_offered_for_an_easy_deadline_or_a_hopeless_one(hours):
    assert offer_for(asked(overtime_shop(), hours)) is None


def test_the_cheaper_of_two_shifts_is_chosen_and_a_holiday_is_not_worked():
    sunday = replace(SATURDAY, days=("sun",), cost_an_hour=30)
    shop = with_centre(overtime_shop(), "Mills", overtime=(SATURDAY, sunday))
    assert shifts(offer_for(asked(shop, 54)).plan) == [("Mills", 17, 1, 240)]
    assert [day for _, day, _, _ in shifts(offer_for(asked(shop, 60)).plan)] == [16, 17]
    closed = replace(shop, calendar=replace(shop.calendar, closed=(date(2027, 1, 17),)))
    assert shifts(offer_for(asked(closed, 54)).plan) == [("Mills", 16, 1, 320)]


def test_a_machine_that_works_that_day_anyway_costs_nothing():
    worked = ExtraShift(date=date(2027, 1, 16), hours=("08:00-12:00",), machines=1)
    shop = with_centre(overtime_shop(), "Mills", extra_shifts=(worked,))
    assert shifts(offer_for(asked(shop, 54, 54)).plan) == [("Mills", 16, 2, 480)]


def test_the_good_that_it_does_to_other_orders_enters_z2():
    offer = offer_for(asked(overtime_shop((64, 6)), 54))
    # The booked order has the first mill, so it gets the Saturday too, and is a day less late.
    late_cost = offer.advice.situation.book.orders[0].inquiry.late_cost
    assert (offer.plan.cost, offer.plan.relief) == (640, pytest.approx(late_cost))
    assert offer.terms.z2 == pytest.approx(offer.terms.offer.worth - 640 + late_cost)


def test_it_saves_the_orders_that_it_can():
    found = rescue(situation(overtime_shop((54, 6), (200, 6), (8, 9))), 0.7)
    assert (found.saved, shifts(found.plan)) == (
        ["1001"],
        [("Mills", 16, 1, 320)],
    )
    assert rescue(situation(overtime_shop((8, 9))), 0.7) is None


def test_a_date_can_be_for_want_of_people():
    shop = overtime_shop((24, 3), (24, 3))
    for people, waits in ((2, [("people", "Machinists", 3)]), (3, [])):
        advice = asked(replace(shop, crews=(Crew("Machinists", people),)), 8)
        found = [(c.spent_on, c.name, round(c.days, 6)) for c in causes(advice, advice.best)]
        assert found == [*waits, ("work", "Mills", 1)]


def test_loads_count_shifts_and_who_is_away():
    nights = ExtraShift(days=("mon", "tue"), hours=("16:00-23:00",), machines=1)
    away = Absence(first=date(2027, 1, 14), last=date(2027, 1, 18))
    shop = with_centre(overtime_shop((40, 9)), "Mills", extra_shifts=(nights,))
    live = situation(replace(shop, crews=(Crew("Machinists", 3, (away,)),)))
    mills, *_, crew = weekly_loads(live)
    assert (mills.weeks[0].capacity, mills.weeks[0].planned) == (3 * 40 + 14, 40)
    assert [week.capacity for week in crew.weeks[:3]] == [120 - 16, 120 - 8, 120]
    assert crew.weeks[0].planned == 40 - 14
    mills, *_, crew = machine_lanes(live, forecast(live))
    assert [lane.closed[:1] for lane in mills.lanes] == [[], *[[(1, pytest.approx(15 / 8))]] * 2]
    assert (crew.lanes, crew.load) == ([], pytest.approx(26 / (240 - 24)))


def test_a_wait_is_shown_at_its_length_beside_night_shifts():
    nights = ExtraShift(days=("mon", "tue", "wed"), hours=("16:00-23:00",))
    shop = with_centre(overtime_shop(), "Mills", extra_shifts=(nights,))
    shop = replace(shop, processing=GammaTime(1.0, 0.4))
    advice = advice_for(situation(shop), "all", steps=[Step(at="Lathes", hours=9)], transit=1)
    assert causes(advice, advice.best)[-1].days == pytest.approx(1, abs=0.002)


def test_two_hours_of_overtime_do_not_make_one_person_two():
    evening = replace(SATURDAY, days=("mon",), hours=("16:00-18:00",))
    shop = with_centre(overtime_shop((80, 10)), "Mills", overtime=(evening,))
    advice = asked(replace(shop, crews=(Crew("Machinists", 1),)), 72)
    assert offer_for(advice, date(2027, 1, 22)) is None


def test_a_step_stands_still_while_everybody_is_away():
    away = Absence(first=date(2027, 1, 12), last=date(2027, 1, 22))
    live = situation(replace(overtime_shop((40, 5)), crews=(Crew("Machinists", 1, (away,)),)))
    [(_, [task]), *_] = work_lists(live)
    assert task.end == NOW.replace(day=28, hour=16)
