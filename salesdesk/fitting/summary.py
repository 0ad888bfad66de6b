"""A proposal as rows of words, for the window and the command line alike."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from salesdesk.fitting.demand import FEWEST_ORDERS, Range
from salesdesk.fitting.job_times import too_few_jobs
from salesdesk.fitting.proposal import ClassFit, Part, Proposal
from salesdesk.model.acceptance import Curve, lead_time_at
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr, trn

# Writes a number with at most so many decimals.
Figure = Callable[[float, int], str]


class ParameterRow(NamedTuple):
    part: Part
    class_name: str | None
    parameter: str
    present: str
    proposed: str
    interval: str
    basis: str
    """What the estimate rests on, or why the present value stays."""


def summarise(proposal: Proposal, figure: Figure) -> list[ParameterRow]:
    rows = [row for fit in proposal.classes for row in _class_rows(proposal.present, fit, figure)]
    return rows + list(_time_rows(proposal, figure))


def _class_rows(shop: Scenario, fit: ClassFit, figure: Figure) -> Iterator[ParameterRow]:
    present, proposed, curve = fit.present, fit.proposed(), fit.acceptance
    name, stays = present.name, tr("stays")
    days = sum(share * route.work_days for route, share in shop.route_mix(name))
    hours = (days or shop.processing.mean) * shop.time.hours_a_day
    inquiries = trn(
        "{count} inquiry", "{count} inquiries", fit.inquiries, count=figure(fit.inquiries, 0)
    )
    yield ParameterRow(
        "demand",
        name,
        tr("Inquiries a day"),
        figure(present.arrival_rate, 3),
        figure(proposed.arrival_rate, 3) if fit.rate else stays,
        _interval(fit.rate, figure, 3),
        fit.caution or inquiries,
    )
    yield ParameterRow(
        "demand",
        name,
        tr("Hours an order"),
        figure(hours * present.mean_size, 1),
        figure(hours * proposed.mean_size, 1) if fit.sizes else stays,
        "",
        _mix(proposed, hours, figure) if fit.sizes else tr("Too few inquiries state a size."),
    )
    answers = trn(
        "{count} answer", "{count} answers", curve.answers, count=figure(curve.answers, 0)
    )
    yield ParameterRow(
        "curves",
        name,
        tr("Lead time that loses half"),
        _half_way(present.acceptance, figure),
        stays if curve.caution else _half_way(curve.curve, figure),
        _interval(_half_way_range(fit), figure, 1),
        curve.caution or answers,
    )
    unmoved = curve.caution and curve.win_rate == present.win_rate
    yield ParameterRow(
        "curves",
        name,
        tr("Won at the shortest lead time, %"),
        figure(100 * present.win_rate, 0),
        stays if unmoved else figure(100 * curve.win_rate, 0),
        "",
        tr("As the curve.") if unmoved else answers,
    )
    few = tr("It takes {n} quotes that were won on this desk.", n=FEWEST_ORDERS)
    yield ParameterRow(
        "curves",
        name,
        tr("Days until they order"),
        figure(present.answer_days, 1),
        figure(proposed.answer_days, 1) if fit.answer_days else stays,
        _interval(fit.answer_days, figure, 1),
        tr("The quotes that were won") if fit.answer_days else few,
    )


def _time_rows(proposal: Proposal, figure: Figure) -> Iterator[ParameterRow]:
    def row(
        name: str, before: float, after: float | None, found: Range | None, basis: str
    ) -> ParameterRow:
        proposed = tr("stays") if after is None else figure(after, 1)
        interval = _interval(found, figure, 1)
        return ParameterRow("processing", None, name, figure(before, 1), proposed, interval, basis)

    def jobs(count: int) -> str:
        return trn("{count} job", "{count} jobs", count, count=figure(count, 0))

    learned = proposal.learned
    for each in learned.centres:
        old, new, basis = each.present, each.centre, jobs(each.jobs)
        factor, delay = 100 * new.hours_factor, new.delay_days
        percents = Range(*(100 * value for value in each.factor))
        name = tr("Hours at {centre}, % of those stated", centre=old.name)
        yield row(
            name,
            100 * old.hours_factor,
            factor if learned.calls_for_change else None,
            percents,
            basis,
        )
        name = tr("Days lying before {centre}", centre=old.name)
        yield row(
            name, old.delay_days, delay if learned.calls_for_change else None, each.delay, basis
        )
    if proposal.present.work_centres and not learned.centres:
        name, why = tr("Hours and days lying, by work centre"), too_few_jobs(learned.orders)
        yield ParameterRow("processing", None, name, "", tr("stays"), "", why)
    fit, present = proposal.job_time, proposal.present.processing
    basis = fit.caution or ": ".join(filter(None, [jobs(fit.jobs), fit.activity]))
    if not proposal.present.work_centres:
        hours = proposal.present.time.hours_a_day
        taken = None if fit.caution else fit.processing.mean * hours
        yield row(tr("Hours a job"), present.mean * hours, taken, fit.mean_hours, basis)
    spread = None if fit.caution else 100 * fit.processing.cv
    found = fit.cv and Range(*(100 * each for each in fit.cv))
    yield row(tr("Spread of job times, %"), 100 * present.cv, spread, found, basis)


def _interval(found: Range | None, figure: Figure, decimals: int) -> str:
    return f"{figure(found.low, decimals)} – {figure(found.high, decimals)}" if found else ""


def _mix(customer_class: CustomerClass, hours: float, figure: Figure) -> str:
    return ", ".join(
        tr("{share}% take {hours} h", share=figure(100 * share, 0), hours=figure(size * hours, 1))
        for size, share in customer_class.size_mix
    )


def _half_way(curve: Curve, figure: Figure) -> str:
    return figure(lead_time_at(curve, 0.5), 1) if curve.probability(0.0) >= 0.5 else tr("none")


def _half_way_range(fit: ClassFit) -> Range | None:
    band, half = fit.acceptance.band, fit.acceptance.win_rate / 2
    if band is None or fit.acceptance.caution or band.high[-1] >= half or band.high[0] < half:
        return None
    low = band.lead_times[band.low >= half].max(initial=0.0)
    high = band.lead_times[band.high < half].min()
    return Range(lead_time_at(fit.acceptance.curve, 0.5), float(low), float(high))
