"""Why an offer's date is what it is."""

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.causes import Cause, causes
from salesdesk.quoting.offer import Offer
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import days, trimmed
from salesdesk.ui.quoting.wording import formats_of


def cause_of_date(advice: Advice, offer: Offer) -> str:
    """Material until 29 Dec, then 2 days' queue at Mills, then 5 days' anodising."""
    parts = [_describe(advice, cause) for cause in causes(advice, offer)]
    return tr(", then ").join(parts) + "."


def _describe(advice: Advice, cause: Cause) -> str:
    name, length = cause.name[:40], _days_of(cause.days)
    situation = advice.situation
    if cause.until and cause.until > situation.now:
        day = formats_of(situation).day(situation.time.local(cause.until).date())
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
    what = tr("{days} queue") if cause.spent_on == "queue" else tr("{days} work")
    what = what.format(days=length)
    return tr("{what} at {centre}", what=what, centre=name) if name else what


def _is_thing(wait: str) -> bool:
    """One waits for material or paint, but not for anodising."""
    return not wait.endswith("ing")


def _days_of(count: float) -> str:
    shown = trimmed(count, 0 if count >= 3 else 1 if count >= 0.1 else 2)
    return trn("{days} day's", "{days} days'", 1 if shown == "1" else 2, days=shown)
