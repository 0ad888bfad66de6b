from datetime import timedelta

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.fitting.curves import answers_in, fit_curve
from salesdesk.fitting.demand import size_mix
from salesdesk.fitting.history import History
from salesdesk.fitting.job_times import fit_job_time
from salesdesk.fitting.likelihood import CustomerAnswers
from salesdesk.fitting.proposal import propose
from salesdesk.model.acceptance import ExponentialCurve, LinearCurve, LogisticCurve, QuadraticCurve
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.processing import ExponentialTime, FixedTime, GammaTime, LognormalTime
from tests.fitting.round_trip import TRUE, WRONG, fitted_shop, profit_under
from tests.shops import MONDAY

PRESENT = LinearCurve(1, 4)
CLASS = replace(TRUE.classes[0], acceptance=PRESENT)
NONE = np.zeros(0)


def answers_to(curve, lead_times, rng):
    won = rng.random(len(lead_times)) < curve.probability(lead_times)
    return CustomerAnswers(lead_times[won], lead_times[~won], NONE, NONE, 0)


def quote(day=0.0, status="won", lead_time=2.0, size=1.0, **details):
    inquiry, at = make_inquiry(TRUE, "rush", size=size), MONDAY + timedelta(day)
    return Quote(number="", at=at, inquiry=inquiry, status=status, lead_time=lead_time, **details)


def rush_fit(quotes):
    return propose(TRUE, History(quotes, [], [], MONDAY)).classes[0]


def test_fitted_parameters_earn_nearly_what_the_true_ones_do():
    best = profit_under(TRUE)
    assert profit_under(WRONG) < 0.8 * best
    for seed in (1, 2, 3):
        assert profit_under(fitted_shop(seed)) >= 0.97 * best


@pytest.mark.parametrize(
    "curve",
    [LinearCurve(4, 10), QuadraticCurve(2, 12), ExponentialCurve(2, 4), LogisticCurve(7, 1.2, 0.6)],
)
def test_each_shape_is_recovered(curve):
    rng, days = np.random.default_rng(1), np.linspace(0.5, 14, 50)
    fit = fit_curve(answers_to(curve, rng.uniform(0, 14, 20_000), rng), CLASS)
    assert type(fit.curve) is type(curve)
    assert fit.win_rate * fit.curve.probability(days) == pytest.approx(
        curve.probability(days), abs=0.02
    )


def test_the_band_covers_the_truth_and_narrows_with_data():
    curve, rng, widths = LogisticCurve(7, 1.5, 0.8), np.random.default_rng(2), {}
    for count in (100, 1600):
        covered, widths[count] = [], 0
        for _ in range(20):
            band = fit_curve(answers_to(curve, rng.uniform(0, 14, count), rng), CLASS).band
            low, high = (
                np.interp([3, 6, 9], band.lead_times, edge) for edge in (band.low, band.high)
            )
            truth = curve.probability([3, 6, 9])
            covered += list((low <= truth) & (truth <= high))
            widths[count] += (high - low).mean()
        assert np.mean(covered) >= 0.87
    assert widths[1600] < widths[100] / 3


def test_deadlines_alone_give_the_curve():
    patience = np.random.default_rng(3).uniform(4, 10, 400)
    fit = fit_curve(CustomerAnswers(NONE, NONE, patience, NONE, 0), CLASS)
    assert fit.curve.probability([4, 7, 10]) == pytest.approx([1, 0.5, 0], abs=0.06)


@pytest.mark.parametrize(
    ("lead_times", "cause"),
    [
        (NONE, "Too little data"),
        (np.linspace(1, 12, 12), "Too little data"),
        (np.linspace(6.5, 7.5, 500), "Too narrow"),
        (np.linspace(0, 3, 500), "hardly any quote was lost"),
        (np.linspace(11, 30, 500), "hardly any quote was won"),
    ],
)
def test_weak_data_keep_the_present_curve_and_say_why(lead_times, cause):
    fit = fit_curve(answers_to(LinearCurve(4, 10), lead_times, np.random.default_rng(4)), CLASS)
    assert fit.curve == PRESENT
    assert cause in fit.caution


def test_what_counts_as_an_answer():
    answers = answers_in(
        [
            quote(lead_time=1),
            quote(status="lost", lead_time=2),
            quote(status="open", lead_time=3, expires_at=MONDAY),
            quote(status="open", lead_time=4, expires_at=MONDAY + timedelta(1)),
            quote(status="declined", lead_time=None),
            quote(status="lost", lead_time=5, deadline=5.5, surcharge=900),
            quote(status="lost", lead_time=6, surcharge=900),
            quote(status="lost", lead_time=7, loss_reason="date"),
            quote(status="lost", lead_time=8, loss_reason="price"),
        ],
        MONDAY,
    )
    assert [np.ravel(each).tolist() for each in vars(answers).values()] == [
        [1],
        [2, 3],
        [5.5],
        [7],
        [1],
    ]


def test_declined_inquiries_are_arrivals_and_long_silences_are_not_counted():
    days = [*np.arange(0, 50, 0.5), *np.arange(400, 450, 0.5)]
    fit = rush_fit([quote(day, "declined", None) for day in days])
    assert (fit.rate.value, fit.acceptance.answers) == (pytest.approx(2), 0)
    assert fit.rate.low < 2 < fit.rate.high


def test_quotes_without_dates_or_sizes_leave_those_parameters_alone():
    fit = rush_fit([quote(day, undated=True, unsized=True) for day in range(100)])
    assert (fit.rate, fit.sizes) == (None, None)


def test_size_mixes_keep_the_mean():
    assert size_mix(np.array([1, 1, 1, 3.0])) == ((1, 0.75), (3, 0.25))
    sizes = np.random.default_rng(5).lognormal(0, 0.8, 1000)
    mix = size_mix(sizes)
    assert len(mix) == 6
    assert sum(size * share for size, share in mix) == pytest.approx(sizes.mean(), rel=0.005)


def test_job_times_are_summed_by_job_scaled_for_size_and_of_one_activity():
    rng = np.random.default_rng(6)
    sizes = rng.choice([0.5, 1, 4], 3000)
    hours = rng.gamma(sizes / 0.4**2, 16 * 0.4**2)
    log = [
        LoggedWork(key="", job=str(job), hours=part, activity=activity, size=size)
        for job, (size, total) in enumerate(zip(sizes, hours, strict=True))
        for activity, part in (("Mill", total / 4), ("Mill", 3 * total / 4), ("Pack", size))
    ]
    fit = fit_job_time(log, None, ExponentialTime(1), 8)
    assert (fit.activity, fit.jobs, type(fit.processing)) == ("Mill", 3000, GammaTime)
    assert (fit.processing.mean, fit.processing.cv) == pytest.approx((2, 0.4), rel=0.03)
    assert fit.mean_hours.low < 16 < fit.mean_hours.high
    assert fit.cv.low < 0.4 < fit.cv.high
    assert fit_job_time(log, "pack", ExponentialTime(1), 8).processing == FixedTime(1 / 8)
    few = fit_job_time(log[:30], None, ExponentialTime(1), 8)
    assert (few.processing, "10 of the 20" in few.caution) == (ExponentialTime(1), True)


@pytest.mark.parametrize("job", [ExponentialTime(2), LognormalTime(2, 0.7)])
def test_the_shape_of_job_times(job):
    times = job.sample(np.random.default_rng(7), 2000)
    log = [LoggedWork(key="", job=str(n), hours=24 * days) for n, days in enumerate(times)]
    assert type(fit_job_time(log, None, FixedTime(1), 24).processing) is type(job)


def test_no_history_proposes_the_present_shop():
    shop = replace(TRUE, name="Unchanged")
    assert propose(shop, History([], [], [], MONDAY)).scenario() == shop


def test_losses_on_price_give_the_win_rate_and_say_nothing_about_patience():
    rng, curve = np.random.default_rng(8), LinearCurve(4, 10)
    days = rng.uniform(0, 14, 1500)
    told = [
        quote(lead_time=each)
        if rng.random() < curve.probability(each)
        else quote(status="lost", lead_time=each, loss_reason="date")
        for each in days
    ]
    # All at long lead times, where they would look like impatience.
    on_price = [quote(status="lost", lead_time=8.0, loss_reason="price")] * 2250
    fit = rush_fit(told + on_price).acceptance
    assert fit.win_rate == pytest.approx(0.4, abs=0.02)
    assert fit.curve.probability([4, 7, 8, 10]) == pytest.approx([1, 0.5, 0.33, 0], abs=0.06)


def test_the_time_to_answer_is_in_whole_working_days():
    won = [quote(answered_at=MONDAY + timedelta(days, hours=1)) for days in (0, 4, 8) * 4]
    assert rush_fit(won).proposed().answer_days == 4
    assert rush_fit(won[:9]).answer_days is None
