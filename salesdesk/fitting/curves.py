"""What a class's quotes say about its acceptance curve, and whether they say enough."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from salesdesk.fitting.likelihood import Band, CustomerAnswers, most_likely_curve
from salesdesk.fitting.shares import Shares, shares_by
from salesdesk.model.acceptance import Curve, lead_time_at
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.history import Quote
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

FEWEST_ANSWERS = 30
_FEWEST_OF_EACH = 5
# The middle 80% of the lead times must span this share of their median.
_NARROWEST = 0.25

AnswerKind = Literal["won", "lost", "too_late", "deadline", "otherwise"]


@dataclass(frozen=True, eq=False)
class CurveFit:
    curve: Curve
    """The present one, if there is a `caution`."""
    win_rate: float
    answers: int
    caution: str
    observed: Shares
    band: Band | None


def answer_to(quote: Quote, now: datetime) -> AnswerKind | None:
    """A quote that lapsed was refused. One that is open, or was declined, is no answer."""
    refused = quote.status == "lost" or quote.expired(now)
    if refused and quote.loss_reason in ("price", "cancelled"):
        return "otherwise"
    if quote.deadline is not None:
        # Whether it was then won turned on the surcharge, not on the date.
        return "deadline"
    if quote.lead_time is None:
        return None
    if refused and not quote.surcharge:
        return "too_late" if quote.loss_reason == "date" else "lost"
    return "won" if quote.status == "won" else None


def answers_in(quotes: Iterable[Quote], now: datetime) -> CustomerAnswers:
    days = defaultdict[AnswerKind | None, list[float]](list)
    for quote in quotes:
        answer = answer_to(quote, now)
        days[answer].append((quote.deadline if answer == "deadline" else quote.lead_time) or 0.0)
    won, lost, named = _days(days["won"]), _days(days["lost"]), _days(days["deadline"])
    return CustomerAnswers(won, lost, named, _days(days["too_late"]), len(days["otherwise"]))


def _days(lead_times: list[float]) -> Floats:
    return np.array(lead_times, float).clip(0.0)


def win_rates(answers: CustomerAnswers) -> Shares:
    lead_times = np.concatenate([answers.won, answers.lost, answers.too_late])
    return shares_by(lead_times, np.arange(len(lead_times)) < len(answers.won))


def fit_curve(answers: CustomerAnswers, customer_class: CustomerClass) -> CurveFit:
    present, win_rate = customer_class.acceptance, customer_class.win_rate
    seen, observed, caution = answers.lead_times, win_rates(answers), _caution(answers)
    if len(seen) < _FEWEST_OF_EACH:
        return CurveFit(present, win_rate, len(seen), caution, observed, None)
    reach = 1.1 * max(float(np.quantile(seen, 0.995)), lead_time_at(present, 0.02), 0.01)
    curve, found, band = most_likely_curve(answers, customer_class, reach)
    if len(seen) + answers.otherwise >= FEWEST_ANSWERS and caution:
        # The losses that no date would have won show without the curve.
        found = min(win_rate, round(len(seen) / (len(seen) + answers.otherwise), 2))
    elif caution:
        found = win_rate
    return CurveFit(present if caution else curve, found, len(seen), caution, observed, band)


def _caution(answers: CustomerAnswers) -> str:
    seen, named = answers.lead_times, len(answers.deadlines)
    if len(seen) < FEWEST_ANSWERS:
        message = tr("Too little data: {count} of the {fewest} answered quotes that it takes.")
        return message.format(count=len(seen), fewest=FEWEST_ANSWERS)
    low, middle, high = np.quantile(seen, [0.1, 0.5, 0.9])
    if high - low <= _NARROWEST * middle and named < FEWEST_ANSWERS:
        message = tr(
            "Too narrow a range of lead times: most lie from {low:.3g} to {high:.3g} days. "
            "Quote some shorter and longer ones."
        )
        return message.format(low=low, high=high)
    if len(answers.lost) + len(answers.too_late) + named < _FEWEST_OF_EACH:
        return tr(
            "Too little data: hardly any quote was lost, so nothing shows where patience ends."
        )
    if len(answers.won) + named < _FEWEST_OF_EACH:
        return tr("Too little data: hardly any quote was won.")
    return ""
