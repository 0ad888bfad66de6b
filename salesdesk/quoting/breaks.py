"""A date for each quantity of an RFQ's lines. More pieces are never promised sooner."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from msgspec.structs import replace as edited

from salesdesk.model.checks import refuse
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.lines import Line, RfqLine, line_work
from salesdesk.model.rfq import Rfq
from salesdesk.model.working_time import Promise
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Break, Deal
from salesdesk.quoting.order_list import part_text
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Progress, unwatched


def with_breaks(advice: Advice, deal: Deal, rfq: Rfq, progress: Progress = unwatched) -> Deal:
    """`deal` is for the first quantities, and stays as it is."""
    if not rfq.has_breaks:
        return replace(deal, rfq=rfq)
    lines = rfq.breaks(advice.situation.scenario)
    firsts, found = [each[0] for each in lines], []
    for index, line in enumerate(lines):
        dated = [(advice, deal)] * len(line)
        rising = [n for _, n in sorted((each.quantity, n) for n, each in enumerate(line))]
        first = rising.index(0)
        for places, bound in ((rising[first + 1 :], max), (rising[:first][::-1], min)):
            dues = deal.dues
            for place in places:
                progress(index / len(lines))
                chosen = [*firsts[:index], line[place], *firsts[index + 1 :]]
                own = Advice(advice.situation, _inquiry(advice, rfq, chosen))
                dated[place] = own, _within(own, dues, bound)
                dues = dated[place][1].dues
        found.append(
            tuple(as_break(*pair, index, each) for pair, each in zip(dated, line, strict=True))
        )
    return replace(deal, rfq=rfq, breaks=tuple(found), together=_together(advice, rfq, found))


def _together(advice: Advice, rfq: Rfq, breaks: Sequence[Sequence[Break]]) -> tuple[Promise, ...]:
    largest = [max(line, key=lambda each: each.line.asked.quantity) for line in breaks]
    if sum(each is not line[0] for each, line in zip(largest, breaks, strict=True)) < 2:
        return ()
    whole = Advice(advice.situation, _inquiry(advice, rfq, [each.line.asked for each in largest]))
    by_delivery = zip(*(each.deal.dues for each in largest), strict=True)
    latest = tuple(max(dues, key=lambda due: due.at) for dues in by_delivery)
    if all(whole.is_safe(part.offer) for part in whole.deal_on(latest).parts):
        return ()
    dues = _within(whole, latest, max).dues
    return () if dues == latest else dues


def as_break(advice: Advice, deal: Deal, index: int, line: RfqLine) -> Break:
    shipped = [each.quantities[index] for each in advice.whole.deliveries] or [1.0]
    delivery = max((n for n, count in enumerate(shipped) if count), key=lambda n: deal.dues[n].at)
    return Break(
        line_work(advice.situation.scenario, advice.customer_class, line),
        deal,
        delivery,
        advice.on_time_forecast(deal.parts[delivery].offer),
        None if advice.best else advice.shortfall(deal.worth),
    )


def _inquiry(advice: Advice, rfq: Rfq, lines: Sequence[RfqLine]) -> Inquiry:
    try:
        inquiry = rfq.inquiry(advice.situation.scenario, advice.situation.now, lines)
    except InputError as error:
        raise refuse(part_text(Line(n.part, n.quantity) for n in lines)[:120], str(error)) from None
    inquiry = inquiry.with_material_ready(advice.whole.material_ready)
    return edited(inquiry, ordered_by=advice.whole.ordered_by)


def _within(advice: Advice, others: Sequence[Promise], bound: Callable[..., Promise]) -> Deal:
    """Its own best dates, bounded by those of the neighbouring quantity."""
    deal = advice.deal(advice.best_or_safe)
    dues = [bound(pair, key=lambda due: due.at) for pair in zip(deal.dues, others, strict=True)]
    return deal if tuple(dues) == deal.dues else advice.deal_on(dues)
