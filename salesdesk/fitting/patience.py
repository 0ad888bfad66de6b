"""The longest lead time that each past customer would have taken, drawn to agree with what they
did."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from salesdesk.fitting.curves import answer_to, answers_in, fit_curve
from salesdesk.fitting.likelihood import CustomerAnswers
from salesdesk.model.acceptance import lead_time_grid
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.history import Quote
from salesdesk.support.arrays import Floats

# The patience of a customer whom no date wins.
NEVER = -1.0
_A_MOMENT = 1e-4


class Patience:
    """Of some quotes of one class. The curve is fitted to `evidence`, if that says enough."""

    def __init__(
        self,
        customer_class: CustomerClass,
        quotes: Sequence[Quote],
        evidence: Sequence[Quote],
        now: datetime,
    ) -> None:
        answers = answers_in(evidence, now)
        fit = fit_curve(answers, customer_class)
        self.is_fitted, win_rate = not fit.caution, fit.win_rate
        if fit.caution:
            win_rate = min(win_rate, _win_rate_seen(answers, customer_class))
        grid = lead_time_grid(fit.curve, 400)
        self._days = np.concatenate([[NEVER], grid, [grid[-1] + _A_MOMENT]])
        self._shares = np.concatenate([[1.0], win_rate * fit.curve.probability(grid), [0.0]])
        self._bounds = np.array([_bounds(quote, now) for quote in quotes]).T

    def draw(self, rng: np.random.Generator) -> Floats:
        """By quote. An answer that the curve rules out gets the least that agrees with it."""
        most, least = np.interp(self._bounds, self._days, self._shares)
        reluctance = least + (most - least) * rng.random(len(most))
        days = np.interp(-reluctance, -self._shares, self._days)
        days[reluctance >= self._shares[1]] = NEVER
        return np.asarray(days.clip(*self._bounds))


def _bounds(quote: Quote, now: datetime) -> tuple[float, float]:
    quoted = quote.lead_time or 0.0
    named = max(quote.deadline or 0.0, quoted * (quote.status == "won")) + _A_MOMENT
    return {
        "won": (quoted + _A_MOMENT, MOST_DAYS),
        "too_late": (0.0, quoted - _A_MOMENT),
        "lost": (NEVER, quoted - _A_MOMENT),
        "deadline": (named, named),
        "otherwise": (NEVER, NEVER),
        None: (NEVER, MOST_DAYS),
    }[answer_to(quote, now)]


def _win_rate_seen(answers: CustomerAnswers, customer_class: CustomerClass) -> float:
    """Losses beyond what the curve explains must not pass for orders that a day less would win."""
    quoted = np.concatenate([answers.won, answers.lost, answers.too_late])
    expected = float(customer_class.acceptance.probability(quoted).sum())
    return (len(answers.won) + 1) / (expected + 1)
