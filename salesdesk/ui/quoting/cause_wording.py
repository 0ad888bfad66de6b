"""Why an offer's date is what it is, and how it stands to the dates that are wanted."""

from dataclasses import replace

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.causes import Cause, causes, deciding_line
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.order_list import part_text
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import chance, days, shortened, trimmed
from salesdesk.ui.quoting.wording import formats_of

_LONGEST_PARTS = 34


def cause_of_date(advice: Advice, offer: Offer) -> str:
    """Material until 29 Dec, then 2 days' queue at Mills, then 5 days' anodising."""
    parts = [_describe(advice, cause) for cause in causes(advice, offer)]
    cause, line = tr(", then ").join(parts) + ".", deciding_line(advice, offer)
    if advice.meets_wanted(offer):
        return tr("In time for the date that they want. {cause}", cause=cause)
    if not line:
        return cause
    return tr(
        "{part} decides it: {cause}",
        part=shortened(advice.inquiry.lines[line - 1].product),
        cause=cause,
    )


def describe_deliveries(advice: Advice, first: Offer) -> list[str]:
    """A line for each of several, the doubtful ones first where there are many."""
    formats, deliveries = formats_of(advice.situation), advice.deliveries(first)
    if len(deliveries) == 1:
        if not (wanted := advice.inquiry.wanted) or not advice.misses_wanted(first):
            return []
        sentence = tr("They want {day}, which would be {chance} on time. Negotiate has its terms.")
        return [sentence.format(day=formats.day(wanted), chance=_chance_as_wanted(advice))]
    lines = []
    for own, offer, on_time in sorted(deliveries, key=lambda each: each.offer.lead_time):
        parts, missed = part_text(own.inquiry.lines), own.misses_wanted(offer)
        facts = [
            formats.promise(own.promise(offer)),
            chance(own.on_time_forecast(replace(offer, on_time_probability=on_time))),
            parts if len(parts) <= _LONGEST_PARTS else parts[: _LONGEST_PARTS - 1] + "…",
        ]
        if missed and own.inquiry.wanted:
            day, reached = formats.day(own.inquiry.wanted), _chance_as_wanted(own)
            facts.append(tr("wanted {day} ({chance})", day=day, chance=reached))
        lines.append((len(deliveries) > 6 and not missed, " · ".join(facts)))
    return [text for _, text in sorted(lines, key=lambda each: each[0])]


def _chance_as_wanted(advice: Advice) -> str:
    wanted_in = advice.wanted_in
    return chance(0.0 if wanted_in is None else advice.on_time_forecast(advice.near(wanted_in)))


def _describe(advice: Advice, cause: Cause) -> str:
    name, length = cause.name[:40], _days_of(cause.days)
    situation = advice.situation
    if cause.until and cause.until > situation.now:
        day = formats_of(situation).day(situation.time.local(cause.until).date())
        if cause.spent_on == "release":
            return tr("Not started before {day}", day=day)
        return tr("{wait} until {day}", wait=name, day=day)
    if cause.spent_on == "transit":
        return tr("{days} in transit", days=days(cause.days))
    if cause.spent_on == "wait":
        # A name with capitals of its own, such as a firm's, keeps them.
        wait = name.lower() if name[1:].islower() else name
        return (
            tr("{days} wait for {wait}", days=length, wait=wait)
            if _is_thing(wait)
            else tr("{days} {wait}", days=length, wait=wait)
        )
    if cause.spent_on == "delay":
        return tr("{days} wait to reach {centre}", days=length, centre=name)
    if cause.spent_on == "people":
        return tr("{days} wait for one of the {crew}", days=length, crew=name)
    what = tr("{days} queue") if cause.spent_on == "queue" else tr("{days} work")
    what = what.format(days=length)
    return tr("{what} at {centre}", what=what, centre=name) if name else what


def _is_thing(wait: str) -> bool:
    """One waits for material or paint, but not for anodising."""
    return not wait.endswith("ing")


def _days_of(count: float) -> str:
    shown = trimmed(count, 0 if count >= 3 else 1 if count >= 0.1 else 2)
    return trn("{days} day's", "{days} days'", 1 if shown == "1" else 2, days=shown)
