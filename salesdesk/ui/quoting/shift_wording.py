"""Shifts, people and overtime in a rep's words."""

from msgspec.structs import replace
from PySide6.QtCore import QLocale

from salesdesk.model.centres import ExtraShift, Shift, WorkCentre
from salesdesk.model.hours import WEEKDAYS
from salesdesk.quoting.overtime import OvertimePlan
from salesdesk.quoting.overtime_offers import OvertimeOffer, Rescue
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats, chance, trimmed
from salesdesk.ui.quoting.wording import formats_of

_MOST_NAMED = 4


def people(count: float) -> str:
    return trn("{count} person", "{count} people", 1 + (count != 1), count=trimmed(count))


def day_names(days: tuple[str, ...]) -> str:
    """Mon–Thu, or Mon, Wed."""
    numbers = sorted(WEEKDAYS.index(day) + 1 for day in days)
    names = [QLocale().dayName(n, QLocale.FormatType.ShortFormat) for n in numbers]
    in_a_row = len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    return f"{names[0]}–{names[-1]}" if in_a_row else ", ".join(names)


def describe_shift(centre: WorkCentre, shift: Shift, formats: Formats) -> str:
    said = trn(
        "{day} {hours} on {n} machine",
        "{day} {hours} on {n} machines",
        centre.machines_on(shift),
        day=formats.day(shift.date) if shift.date else day_names(shift.days),
        hours=", ".join(shift.hours).replace("-", "–"),
    )
    order = shift.order if isinstance(shift, ExtraShift) else ""
    return tr("{shift}, for {order}", shift=said, order=order) if order else said


def overtime_on_offer(offer: OvertimeOffer, *advice: str) -> str:
    """Saturday on two mills costs $640. That makes Thursday 92% on time."""
    helped, formats = offer.advice, formats_of(offer.advice.situation)
    effect = tr(
        "{cost}. That makes {day} {chance} on time.",
        cost=_cost(offer.plan),
        day=formats.promise(helped.promise(offer.terms.offer)),
        chance=chance(helped.on_time_forecast(offer.terms.offer)),
    )
    return "\n".join([" ".join(filter(None, [effect, *advice])), *_list(offer.plan)])


def overtime_offer(offer: OvertimeOffer, offered: float | None) -> str:
    """With what to ask for it."""
    formats, sentences = formats_of(offer.advice.situation), [_relief(offer.plan)]
    sentences.append(tr("Ask {fee}.", fee=formats.money(offer.fee)) * bool(offer.fee))
    if offered is not None:
        reply = tr("Take their {amount} only if they will go no higher.")
        if offered >= offer.fee:
            reply = tr("Their {amount} covers it.")
        elif offer.terms.verdict(offered) == "refuse":
            reply = tr("With their {amount}, the shop would be worse off.")
        sentences.append(reply.format(amount=formats.money(offered)))
    return overtime_on_offer(offer, *sentences)


def rescue_offer(found: Rescue) -> str:
    names = ", ".join(found.saved[:_MOST_NAMED]) + "…" * bool(found.saved[_MOST_NAMED:])
    saves = tr("Or work overtime. {cost}. That saves {names}.", cost=_cost(found.plan), names=names)
    sentences = f"{saves} {_relief(found.plan)}"
    return "\n".join([sentences.strip(), *_list(found.plan)])


def _cost(plan: OvertimePlan) -> str:
    cost, (first, *others) = formats_of(plan.situation).money(plan.cost), _named(plan)
    said = tr("{n} shifts cost {cost}") if others else tr("{shift} costs {cost}")
    return said.format(shift=first, n=len(plan.shifts), cost=cost)


def _list(plan: OvertimePlan) -> list[str]:
    """One shift alone is named in the sentence."""
    named = _named(plan)
    if named[_MOST_NAMED:]:
        named[_MOST_NAMED - 1 :] = [tr("and {n} more", n=len(named) - _MOST_NAMED + 1)]
    return [f"• {each}" for each in named if named[1:]]


def _named(plan: OvertimePlan) -> list[str]:
    scenario, formats = plan.situation.scenario, formats_of(plan.situation)
    return [
        tr(
            "{shift} at {centre}",
            centre=name,
            shift=describe_shift(scenario.centre(name), replace(shift, order=""), formats),
        )
        for name, shift in plan.shifts
    ]


def _relief(plan: OvertimePlan) -> str:
    formats = formats_of(plan.situation)
    if round(plan.relief, formats.decimals) <= 0:
        return ""
    return tr("It spares booked orders {amount} of lateness.", amount=formats.money(plan.relief))
