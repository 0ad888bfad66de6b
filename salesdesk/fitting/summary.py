"""A proposal as rows of words, for the window and the command line alike."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from salesdesk.fitting.demand import Range
from salesdesk.fitting.proposal import ClassFit, Part, Proposal
from salesdesk.model.acceptance import Curve, lead_time_at
from salesdesk.model.scenario import CustomerClass
from salesdesk.support.i18n import tr, trn

# Writes a number with at most so many decimals.
Figure = Callable[[float, int], str]


class Row(NamedTuple):
    part: Part
    class_name: str | None
    parameter: str
    present: str
    proposed: str
    interval: str
    basis: str
    """What the estimate rests on, or why the present value stays."""


def summarise(proposal: Proposal, figure: Figure) -> list[Row]:
    rows = [row for fit in proposal.classes for row in _class_rows(fit, figure)]
    return rows + list(_time_rows(proposal, figure))


def _class_rows(fit: ClassFit, figure: Figure) -> Iterator[Row]:
    present, proposed, curve = fit.present, fit.proposed(), fit.acceptance
    name, stays = present.name, tr("stays")
    inquiries = trn(
        "{count} inquiry", "{count} inquiries", fit.inquiries, count=figure(fit.inquiries, 0)
    )
    yield Row(
        "demand",
        name,
        tr("Inquiries a day"),
        figure(present.arrival_rate, 3),
        figure(proposed.arrival_rate, 3) if fit.rate else stays,
        _interval(fit.rate, figure, 3),
        fit.caution or inquiries,
    )
    yield Row(
        "demand",
        name,
        tr("Mean size"),
        figure(present.mean_size, 2),
        figure(proposed.mean_size, 2) if fit.sizes else stays,
        "",
        _mix(proposed, figure) if fit.sizes else tr("Too few inquiries state a size."),
    )
    answers = trn(
        "{count} answer", "{count} answers", curve.answers, count=figure(curve.answers, 0)
    )
    yield Row(
        "curves",
        name,
        tr("Lead time that wins half"),
        _half_way(present.acceptance, figure),
        stays if curve.caution else _half_way(curve.curve, figure),
        _interval(_half_way_range(fit), figure, 1),
        curve.caution or answers,
    )


def _time_rows(proposal: Proposal, figure: Figure) -> Iterator[Row]:
    fit, present = proposal.job_time, proposal.present.processing
    basis = trn("{count} job", "{count} jobs", fit.jobs, count=figure(fit.jobs, 0))
    basis = fit.caution or (f"{basis}: {fit.activity}" if fit.activity else basis)
    hours = proposal.present.time.hours_a_day
    for parameter, before, after, found, decimals in (
        (
            tr("Hours a usual job"),
            present.mean * hours,
            fit.processing.mean * hours,
            fit.mean_hours,
            1,
        ),
        (tr("Spread of job times (cv)"), present.cv, fit.processing.cv, fit.cv, 2),
    ):
        proposed = tr("stays") if fit.caution else figure(after, decimals)
        interval = _interval(found, figure, decimals)
        yield Row(
            "processing", None, parameter, figure(before, decimals), proposed, interval, basis
        )


def _interval(found: Range | None, figure: Figure, decimals: int) -> str:
    return f"{figure(found.low, decimals)} – {figure(found.high, decimals)}" if found else ""


def _mix(customer_class: CustomerClass, figure: Figure) -> str:
    return ", ".join(
        tr("{share}% size {size}", share=figure(100 * share, 0), size=figure(size, 2))
        for size, share in customer_class.size_mix
    )


def _half_way(curve: Curve, figure: Figure) -> str:
    return figure(lead_time_at(curve, 0.5), 1) if curve.probability(0.0) >= 0.5 else tr("none")


def _half_way_range(fit: ClassFit) -> Range | None:
    band = fit.acceptance.band
    if band is None or fit.acceptance.caution or band.high[-1] >= 0.5 or band.high[0] < 0.5:
        return None
    low = band.lead_times[band.low >= 0.5].max(initial=0.0)
    high = band.lead_times[band.high < 0.5].min()
    return Range(lead_time_at(fit.acceptance.curve, 0.5), float(low), float(high))
