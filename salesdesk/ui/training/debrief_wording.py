"""What the debrief says, in the window and on paper."""

from salesdesk.support.i18n import tr, trn
from salesdesk.training.debrief import Debrief, Habit, Score
from salesdesk.training.record import GameRecord
from salesdesk.ui.common.formats import Formats, days, number, working_days
from salesdesk.ui.training.wording import formats_of, modes

_MOST_HABITS = 4


def habits(debrief: Debrief) -> list[tuple[str, str]]:
    """The name of each, and how often it showed and what to do about it."""
    formats = formats_of(debrief.record)
    found = [_habit(formats, each) for each in debrief.habits[:_MOST_HABITS]]
    return found or [(tr("You made no mistake twice"), "")]


def _habit(formats: Formats, found: Habit) -> tuple[str, str]:
    name, cure = {
        "too_early": (tr("You promise too early"), tr("Leave room for jobs that run long.")),
        "too_early_when_busy": (
            tr("You promise too early when the shop is busy"),
            tr("First look at when the work in the shop will be done."),
        ),
        "too_late": (
            tr("You promise too late"),
            tr("Go ahead of orders that have time to spare."),
        ),
        "took_poor_work": (
            tr("You take work that does not pay"),
            tr("The busier the shop, the more an order must bring."),
        ),
        "refused_good_work": (tr("You turn good work away"), tr("Try a later date first.")),
        "asked_too_little": (
            tr("You sell rush dates too cheaply"),
            tr("Charge for the lateness that a rush causes."),
        ),
        "asked_too_much": (tr("You ask too much for a rush"), tr("Ask less, and keep the order.")),
        "under_floor": (
            tr("You break the on-time floor"),
            tr("Quote only dates that the shop is likely to keep."),
        ),
        "one_lead_time": (
            tr("You always say about {time}", time=working_days(found.lead_time)),
            tr("Fit the date to the customer, and to how busy the shop is."),
        ),
    }[found.name]
    count = trn("{n} time", "{n} times", found.times)
    if round(found.cost, formats.decimals):
        count = tr("{times}, giving up {cost}", times=count, cost=formats.money(found.cost))
    return name, f"{count}. {cure}"


def headline(debrief: Debrief) -> str:
    lead = _shown_lead(debrief)
    gap = formats_of(debrief.record).money(abs(lead))
    if not lead:
        return tr("You finished level with the desk")
    if lead > 0:
        return tr("You finished {gap} ahead of the desk", gap=gap)
    return tr("You finished {gap} behind the desk", gap=gap)


def causes(debrief: Debrief) -> list[tuple[str, str]]:
    """A caption and an amount. As they are shown, they add up to the headline's figure."""
    formats, gap, record = formats_of(debrief.record), debrief.gap, debrief.record
    made = len(record.you.decisions)
    captions = [
        tr("Your decisions ({sound} of {made} were good)", sound=debrief.sound, made=made),
        tr("The breakdown, and job times")
        if record.lesson.breakdowns
        else tr("Jobs that ran long or short"),
        tr("Luck in who said yes"),
        tr("Knock-on effects on later calls"),
    ]
    amounts = [round(each, formats.decimals) for each in (gap.decisions, gap.delays, gap.luck)]
    amounts.append(_shown_lead(debrief) - sum(amounts))
    return list(zip(captions, map(formats.signed_money, amounts), strict=True))


def about_causes(debrief: Debrief) -> str:
    if debrief.gap.delays < 0 and debrief.you.late > debrief.desk.late:
        return tr("Delays are not just bad luck: the tighter your promises, the more they cost.")
    return tr("Each decision is judged on what you could know at the time.")


def handover(debrief: Debrief) -> str:
    formats = formats_of(debrief.record)
    if not round(debrief.handover, formats.decimals):
        return ""
    if debrief.handover < 0:
        text = tr(
            "After the last call you had {work} more work than the desk. Later customers would "
            "have brought about {amount} for that time, so it comes off your score."
        )
    else:
        text = tr(
            "After the last call you had {work} less work than the desk. Later customers would "
            "bring about {amount} for that time, so it is added to your score."
        )
    amount = formats.money(abs(debrief.handover))
    return text.format(work=days(abs(debrief.extra_work)), amount=amount)


def _shown_score(debrief: Debrief) -> float:
    decimals = formats_of(debrief.record).decimals
    return round(debrief.you.profit, decimals) + round(debrief.handover, decimals)


def _shown_lead(debrief: Debrief) -> float:
    decimals = formats_of(debrief.record).decimals
    return round(_shown_score(debrief) - round(debrief.desk.profit, decimals), decimals)


def figures(debrief: Debrief) -> list[tuple[str, str, str]]:
    """A caption, the trainee's figure and the desk's."""
    formats, you, desk = formats_of(debrief.record), debrief.you, debrief.desk
    return [
        (tr("Orders won"), number(you.won), number(desk.won)),
        (tr("Delivered late"), _late(you), _late(desk)),
        (tr("Profit"), formats.money(you.profit), formats.money(desk.profit)),
        (tr("Shop time left to sell"), formats.signed_money(debrief.handover), ""),
        (tr("Score"), formats.money(_shown_score(debrief)), formats.money(desk.profit)),
    ]


def _late(score: Score) -> str:
    """The orders that the lesson started with count too."""
    return tr("{late} of {all}", late=number(score.late), all=number(score.delivered))


def particulars(record: GameRecord) -> str:
    seed = tr("customer set {n}", n=record.lesson.seed)
    facts = (record.trainee, record.lesson.title, modes()[record.mode][0], seed)
    return " · ".join(filter(None, facts))
