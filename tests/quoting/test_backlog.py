"""Lateness against closed forms and against drawing the times."""

import numpy as np
import pytest
from scipy.special import gammaincc

from salesdesk.model import processing as times
from salesdesk.quoting.exact.backlog import Backlog

JOBS = [
    times.ExponentialTime(1.0),
    times.GammaTime(1.0, 0.05),
    times.GammaTime(1.0, 3.0),
    times.LognormalTime(1.0, 0.5),
    times.LognormalTime(1.0, 1.5),
    times.UniformTime(0.2, 1.8),
    times.EmpiricalTime((0.31, 0.57, 0.83, 1.09, 2.2)),
]


def backlog(job, sizes, due_in, elapsed=0.0, **more):
    sizes, due_in = np.array(sizes, float), np.array(due_in, float)
    return Backlog(job, sizes, due_in, np.ones(len(sizes)), np.zeros(len(sizes)), elapsed, **more)


def draw(job, size, rng, count):
    whole = sum(job.sample(rng, count) for _ in range(int(size)))
    return whole + rng.gamma(size % 1 / job.cv**2, job.mean * job.cv**2, count)


def test_exponential_times_follow_the_erlang_formula():
    j, due = np.arange(1, 6), np.array([0.3, 2.0, 1.0, 9.0, 4.0])
    on_time, lateness = backlog(times.ExponentialTime(0.8), [1] * 5, due, elapsed=3).standing
    assert on_time == pytest.approx(1 - gammaincc(j, due / 0.8))
    assert lateness == pytest.approx(
        j * 0.8 * gammaincc(j + 1, due / 0.8) - due * gammaincc(j, due / 0.8)
    )


@pytest.mark.parametrize("job", JOBS, ids=str)
@pytest.mark.parametrize(("running", "elapsed"), [(1, 0.0), (1, 0.6), (2.5, 1.9)])
def test_lateness_matches_drawn_times(job, running, elapsed):
    rng = np.random.default_rng(7)
    sizes = [running, 0.4, 1, 3.3, 2]
    first = draw(job, running, rng, 300_000)
    first = first[first > elapsed] - elapsed
    finishes = np.cumsum([first, *(draw(job, size, rng, len(first)) for size in sizes[1:])], axis=0)
    due = finishes.mean(axis=1) + np.array([0.1, -0.3, 0.4, -1, 1]) * finishes.std(axis=1)
    on_time, lateness = backlog(job, sizes, due, elapsed).standing
    assert on_time == pytest.approx((finishes <= due[:, None]).mean(axis=1), abs=0.01)
    drawn = np.maximum(finishes - due[:, None], 0).mean(axis=1)
    assert lateness == pytest.approx(drawn, abs=0.015 * finishes[-1].std())


def test_a_long_sum_matches_drawn_times():
    job, rng = times.LognormalTime(1.0, 0.8), np.random.default_rng(3)
    finish = draw(job, 100, rng, 100_000)
    on_time, lateness = backlog(job, [100], [104]).standing
    assert on_time[0] == pytest.approx((finish <= 104).mean(), abs=0.005)
    assert lateness[0] == pytest.approx(np.maximum(finish - 104, 0).mean(), rel=0.02)


@pytest.mark.parametrize("job", JOBS, ids=str)
def test_an_overdue_order_is_late_by_its_mean_finish_and_more(job):
    on_time, lateness = backlog(job, [1, 2], [-1, -0.5]).standing
    assert on_time == pytest.approx([0, 0], abs=1e-9)
    assert lateness == pytest.approx([2, 3.5], rel=1e-6)


@pytest.mark.parametrize(
    "job", [times.FixedTime(1), times.UniformTime(0.5, 1.5), JOBS[1], JOBS[-1]], ids=str
)
def test_an_overrun_order_is_flagged_and_has_a_quarter_of_a_job_left(job):
    book = backlog(job, [1, 1], [0, 0], elapsed=7)
    assert book.remainder.overrun
    assert book.standing[1] == pytest.approx([0.25, 1.25], rel=1e-3)


def test_a_stop_puts_everything_back():
    job = times.GammaTime(1, 0.4)
    stopped = backlog(job, [1, 2], [3, 5], 0.3, downtime=2).standing
    assert np.allclose(stopped, backlog(job, [1, 2], [1, 3], 0.3).standing)
