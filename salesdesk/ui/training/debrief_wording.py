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
        "shorter_than_route": (
            tr("You promise less time than the route takes"),
            tr("Add up the order's waits and steps first. A free machine shortens none of them."),
        ),
        "refused_key_account": (
            tr("You turn key accounts away"),
            tr("They always get a date, even if it is a late one."),
        ),
        "too_late": (
            tr("You promise too late"),
            tr("Allow for its own waits and queues, and little more. Each day loses orders."),
        ),
        "would_not_overtake": (
            tr("You put every order at the back of the queue"),
            tr("Go ahead of orders that have time to spare."),
        ),
        "missed_overtime": (
            tr("You leave overtime unused"),
            tr("Where a shift makes their date safe, sell the date with the shift."),
        ),
        "one_date_for_all_quantities": (
            tr("You give different quantities the same date"),
            tr("More pieces take longer. Work each quantity out by itself."),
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
        "below_minimum": (
            tr("You break the on-time minimum"),
            tr("Quote only dates that the shop is likely to keep."),
        ),
        "one_lead_time": (
            _usual_answer(found.lead_time),
            tr("Fit the date to the customer, and to how busy the shop is."),
        ),
    }[found.name]
    count = trn("{n} time", "{n} times", found.times)
    if round(found.cost, formats.decimals):
        count = tr("{times}, giving up {cost}", times=count, cost=formats.money(found.cost))
    return name, f"{count}. {cure}"


def _usual_answer(lead_time: float) -> str:
    if lead_time in (0, 1):
        return tr("You always say tomorrow") if lead_time else tr("You always say today")
    if lead_time < 1:
        return tr("You always say less than a day")
    return tr("You always say about {time}", time=working_days(round(lead_time)))


def headline(debrief: Debrief) -> str:
    """Judges the decisions. What they happened to earn is for `outcome` to say."""
    formats, made = formats_of(debrief.record), len(debrief.record.you.decisions)
    if debrief.sound == made:
        return trn("Your {n} decision was good", "All {n} of your decisions were good", made)
    if debrief.sound:
        count = trn(
            "{n} of your {made} decisions was good",
            "{n} of your {made} decisions were good",
            debrief.sound,
            made=made,
        )
    else:
        count = trn("Your {n} decision was not good", "None of your {n} decisions was good", made)
    if not round(debrief.you.given_up, formats.decimals):
        return count
    cost = formats.money(debrief.you.given_up)
    return tr("{count}: you gave up {cost}", count=count, cost=cost)


def outcome(debrief: Debrief) -> str:
    """The score against the desk's, and whether the decisions deserved it."""
    lead, gap = _shown_lead(debrief), debrief.gap
    all_good = debrief.sound == len(debrief.record.you.decisions)
    if not lead:
        text = tr("You finished level with the desk.")
    elif lead < 0 and all_good:
        text = tr("You still finished {gap} behind the desk: chance was against you this time.")
    elif lead < 0:
        text = tr("You finished {gap} behind the desk.")
    elif all_good:
        text = tr("Chance was on your side too: you finished {gap} ahead of the desk.")
    elif gap.luck + gap.delays >= lead:
        text = tr(
            "You still finished {gap} ahead of the desk, but that was luck. It will not last."
        )
    else:
        text = tr("You still finished {gap} ahead of the desk, which says little after one game.")
    return text.format(gap=formats_of(debrief.record).money(abs(lead)))


def causes(debrief: Debrief) -> list[tuple[str, str]]:
    """A caption and an amount. As they are shown, they add up to the difference in score."""
    formats, gap, record = formats_of(debrief.record), debrief.gap, debrief.record
    captions = [
        tr("Your decisions"),
        tr("The breakdown, and job times")
        if record.lesson.breakdowns
        else tr("Jobs that ran long or short"),
        tr("Luck in who said yes"),
        tr("Effects of earlier answers on later calls"),
    ]
    parts = gap.decisions, gap.delays, gap.luck, gap.knock_on
    amounts = [round(each, formats.decimals) for each in parts]
    # The first stands in the headline too, so the largest of the others takes up the rounding.
    amounts[max((1, 2, 3), key=lambda part: abs(parts[part]))] += _shown_lead(debrief) - sum(
        amounts
    )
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


def _shown_lead(debrief: Debrief) -> float:
    decimals = formats_of(debrief.record).decimals
    return round(debrief.shown_score - round(debrief.desk.margin, decimals), decimals)


def figures(debrief: Debrief) -> list[tuple[str, str, str]]:
    """A caption, the trainee's figure and the desk's."""
    formats, you, desk = formats_of(debrief.record), debrief.you, debrief.desk
    return [
        (tr("Orders won"), number(you.won), number(desk.won)),
        (tr("Delivered late"), _late(you), _late(desk)),
        (tr("Margin"), formats.money(you.margin), formats.money(desk.margin)),
        (tr("Shop time left to sell"), formats.signed_money(debrief.handover), ""),
        (tr("Score"), formats.money(debrief.shown_score), formats.money(desk.margin)),
    ]


def _late(score: Score) -> str:
    """The orders that the lesson started with count too."""
    return tr("{late} of {all}", late=number(score.late), all=number(score.delivered))


def particulars(record: GameRecord) -> str:
    seed = tr("customer set {n}", n=record.lesson.seed)
    facts = (record.trainee, record.lesson.title, modes()[record.mode][0], seed)
    return " · ".join(filter(None, facts))
