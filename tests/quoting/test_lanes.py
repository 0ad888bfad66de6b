from itertools import pairwise

import pytest
from msgspec.structs import replace

from salesdesk.floor.starting_book import starting_book
from salesdesk.model.loads import machine_counts
from salesdesk.model.order_book import Stop
from salesdesk.quoting.lanes import machine_lanes
from salesdesk.quoting.risk import forecast
from salesdesk.quoting.situation import Situation
from tests.routed_shops import machine_shop
from tests.shops import MONDAY, situation_of, solved


def test_lanes_hold_all_the_work_one_step_at_a_time_and_a_stop_adds_none():
    shop = machine_shop(25)
    stop = Stop(MONDAY, shop.time.after(MONDAY, 3), "", "Mills", 1)
    book = replace(starting_book(shop, MONDAY), stops=(stop,))
    situation = Situation.at(solved(machine_shop()), book, MONDAY)
    centres = machine_lanes(situation, forecast(situation))
    work = situation.forecaster.work_left / machine_counts(shop)
    assert [centre.days_of_work for centre in centres] == pytest.approx(work)
    assert [lane.stops for lane in centres[0].lanes] == [[stop], [], []]
    assert 0 < centres[0].load <= 0.9 + 1e-9
    for lane in (lane for centre in centres for lane in centre.lanes):
        assert all(a.span.end <= b.span.start + 1e-9 for a, b in pairwise(lane.slots))


def test_a_shop_of_one_machine_has_one_lane():
    situation = situation_of(solved("sample"))
    [centre] = machine_lanes(situation, forecast(situation))
    assert [slot.row.order for slot in centre.lanes[0].slots] == list(situation.book.orders)
    assert centre.days_of_work == pytest.approx(situation.days_of_work)
