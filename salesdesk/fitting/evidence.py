"""Why the record calls for other hours or delays, in sentences."""

from salesdesk.fitting.learning import CentreLearned, FloorCorrection
from salesdesk.fitting.summary import Figure
from salesdesk.support.i18n import tr, trn


def evidence(learned: FloorCorrection, figure: Figure) -> list[str]:
    """The clearest difference in hours, and the clearest in delay."""
    slower = [each for each in learned.centres if each.factor_differs]
    lying = [each for each in learned.centres if each.delay_differs]
    sentences = [_hours(min(slower, key=lambda each: each.factor_error), figure)] if slower else []
    if lying:
        sentences.append(_delay(min(lying, key=lambda each: each.delay_error), figure))
    more = tr("Orders take {days} working days longer than the desk expects, over {jobs}.")
    less = tr("Orders take {days} working days less than the desk expects, over {jobs}.")
    days, jobs = figure(abs(learned.extra_days), 1), _jobs(learned.orders, figure)
    return sentences or [(more if learned.extra_days > 0 else less).format(days=days, jobs=jobs)]


def _hours(found: CentreLearned, figure: Figure) -> str:
    new, old = found.centre.hours_factor, found.present.hours_factor
    said = tr(
        "Work at {centre} takes {compared}, over {jobs}.",
        centre=found.centre.name,
        compared=_compared(new, figure),
        jobs=_jobs(found.jobs, figure),
    )
    before = tr("The desk counts on {share}% of the estimate.", share=figure(100 * old, 0))
    return said if old == 1 else f"{said} {before}"


def _compared(factor: float, figure: Figure) -> str:
    if factor == 1:
        return tr("as long as estimated")
    words = tr("{n}% longer than estimated") if factor > 1 else tr("{n}% less than estimated")
    return words.format(n=figure(100 * abs(factor - 1), 0))


def _delay(found: CentreLearned, figure: Figure) -> str:
    new, old = found.centre.delay_days, found.present.delay_days
    said = tr(
        "Jobs lie {days} before {centre}, over {jobs}.",
        days=_days(new, figure),
        centre=found.centre.name,
        jobs=_jobs(found.jobs, figure),
    )
    return f"{said} " + tr("The desk counts on {days}.", days=_days(old, figure)) if old else said


def _days(days: float, figure: Figure) -> str:
    return trn("{days} working day", "{days} working days", 1 + (days != 1), days=figure(days, 1))


def _jobs(count: int, figure: Figure) -> str:
    return trn("{count} job", "{count} jobs", count, count=figure(count, 0))
