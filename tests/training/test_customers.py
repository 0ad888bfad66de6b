import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.model import acceptance
from salesdesk.model.scenario_file import load_bundled
from salesdesk.training.customers import draw_sample, patience_of
from salesdesk.training.lesson import MOST_INQUIRIES, lesson_from
from salesdesk.training.workshop import opening_book


@pytest.mark.parametrize(
    "curve",
    [
        acceptance.LinearCurve(1, 4),
        acceptance.QuadraticCurve(6, 16),
        acceptance.ExponentialCurve(2, 3),
        acceptance.LogisticCurve(5, 1, 0.8),
        acceptance.PointsCurve(((0, 0.9), (2, 0.6), (4, 0.6), (6, 0.3))),
    ],
)
def test_patience_is_the_inverse_of_the_curve(curve):
    own = replace(load_bundled("sample").classes[0], acceptance=curve, win_rate=0.6)
    patience = patience_of(own, (np.arange(2000) + 0.5) / 2000)
    for lead_time in np.linspace(0, 17, 24):
        share = np.mean(patience >= lead_time)
        assert share == pytest.approx(0.6 * curve.probability(lead_time), abs=1 / 2000)


def test_drawn_customers_come_and_accept_at_the_stated_rates():
    lesson = replace(lesson_from(load_bundled("sample"), "many"), inquiries=MOST_INQUIRIES)
    book = opening_book(lesson)
    samples = [draw_sample(replace(lesson, seed=seed), book) for seed in range(15)]
    customers = [each for sample in samples for each in sample.customers]
    days = sum(sample.customers[-1].arrives for sample in samples)

    def within_noise(hits, chance):
        return abs(np.mean(hits) - chance) <= 3.5 * np.sqrt(chance * (1 - chance) / len(hits))

    assert within_noise([each.limit is not None for each in customers], lesson.counter_share)
    for customer_class in lesson.shop.classes:
        theirs = [each for each in customers if each.inquiry.class_name == customer_class.name]
        assert len(theirs) == pytest.approx(
            customer_class.arrival_rate * days, abs=3.5 * len(theirs) ** 0.5
        )
        for lead_time in (1, 4, 7, 10, 15, 20, 27):
            chance = float(customer_class.acceptance.probability(lead_time))
            assert within_noise([each.accepts(lead_time) for each in theirs], chance)


def test_an_order_that_has_overrun_every_time_still_has_some_left():
    shop = load_bundled("sample")
    lesson = lesson_from(
        replace(shop, orders=(replace(shop.orders[0], under_way_for=50),)), "stuck"
    )
    assert draw_sample(lesson, opening_book(lesson)).step_days["1001"][0] > 50
