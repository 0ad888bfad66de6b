"""The training game's sentences."""

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.scenario import CustomerClass
from salesdesk.support.i18n import tr, trn
from salesdesk.training.debrief import Debrief, Habit, slip_of
from salesdesk.training.lesson import Mode
from salesdesk.training.record import Decision, GameRecord, Terms
from salesdesk.ui.common.formats import Formats, chance, days, number, working_days


def modes() -> dict[Mode, tuple[str, str]]:
    """The name and the meaning of each."""
    return {
        "coached": (tr("Coached"), tr("You see the advice while you choose.")),
        "feedback": (tr("Feedback"), tr("You see the advice after each answer.")),
        "exam": (tr("Exam"), tr("You see no advice until the debrief.")),
    }


def formats_of(record: GameRecord) -> Formats:
    return Formats(record.lesson.shop, record.lesson.opening)


def patience(kind: CustomerClass) -> str:
    keenest = float(kind.acceptance.probability(0.0))
    most, half = (days(lead_time_at(kind.acceptance, share * keenest)) for share in (0.9, 0.5))
    return tr("Most buyers of this kind will wait {most}, and half {half}.", most=most, half=half)


def caller(record: GameRecord, decision: Decision) -> str:
    asked = record.cast.customers[decision.customer].inquiry
    return f"{decision.customer + 1}. {asked.customer} ({asked.class_name})"


def answer(formats: Formats, terms: Terms | None) -> str:
    if terms is None:
        return tr("Say no")
    extra = f" {formats.signed_money(terms.surcharge)}" if terms.surcharge else ""
    return formats.promise(terms.due) + extra


def reply(record: GameRecord, decision: Decision) -> str:
    formats, terms = formats_of(record), decision.terms
    name = record.cast.customers[decision.customer].inquiry.customer
    if terms is None:
        return tr("You said no to {name}.", name=name)
    if decision.reply == "ordered":
        return tr("{name} orders, for {terms}.", name=name, terms=answer(formats, terms))
    if decision.reply == "countered":
        return tr("{name} cannot wait that long, and names a deadline.", name=name)
    if decision.reply == "last_offer":
        amount = formats.money(decision.offered or 0.0)
        return tr("{name} will pay {amount} extra, and no more.", name=name, amount=amount)
    if decision.move == "ask":
        return tr("{name} finds that far too dear, and hangs up.", name=name)
    return tr("{name} cannot wait that long, and goes elsewhere.", name=name)


def verdict(record: GameRecord, decision: Decision) -> str:
    """The decision against the advice, in a sentence or two."""
    if slip_of(record, decision) is None:
        if decision.terms == decision.advised:
            return tr("The desk would have done the same.")
        return tr("That was as good as the desk's answer.")
    if not decision.given_up:
        return why(record, decision)
    loss = formats_of(record).money(decision.given_up)
    return f"{tr('That gave up {loss}.', loss=loss)} {why(record, decision)}"


def why(record: GameRecord, decision: Decision) -> str:
    """One sentence on what was wrong with a decision."""
    formats, slip = formats_of(record), slip_of(record, decision)
    yours, best = decision.terms or decision.advised, decision.advised or decision.terms
    if slip is None or yours is None or best is None:
        return ""
    revenue = record.cast.customers[decision.customer].inquiry.revenue
    more_delay = yours.displacement_cost - best.displacement_cost
    crowds_out = yours.congestion_cost >= yours.late_cost + yours.displacement_cost
    if slip == "too_early" and more_delay > yours.late_cost - best.late_cost:
        text = tr("{day} delayed other orders at a cost of {delay}; {best} would have paid better.")
    elif slip == "took_poor_work" and not crowds_out:
        text = tr("The order brought {brings}, against an expected {lateness} in late deliveries.")
    else:
        text = {
            "too_early": tr(
                "With {work} of work in the shop, {day} had a {on_time} chance of being met, "
                "against {best_on_time} for {best}."
            ),
            "too_late": tr(
                "Only {accept} of such customers wait until {day}; {best_accept} take {best}, "
                "which had a {best_on_time} chance of being met."
            ),
            "took_poor_work": tr(
                "The order brought {brings}, but with {work} of work in the shop its time would "
                "have earned about {congestion} from later inquiries."
            ),
            "refused_good_work": tr(
                "Promised for {best}, the order was worth {best_worth} after every cost."
            ),
            "asked_too_little": tr(
                "Their deadline called for {best_extra} extra, and you asked for {extra}."
            ),
            "asked_too_much": tr(
                "Asking {extra} extra put at risk an order that paid well at {best_extra} extra."
            ),
            "under_floor": tr("{day} put this order or another under the shop's on-time floor."),
        }[slip]
    return text.format(
        day=formats.promise(yours.due),
        best=formats.promise(best.due),
        work=days(decision.work_ahead),
        on_time=chance(yours.on_time),
        best_on_time=chance(best.on_time),
        accept=chance(yours.acceptance),
        best_accept=chance(best.acceptance),
        brings=formats.money(revenue + yours.surcharge),
        delay=formats.money(yours.displacement_cost),
        lateness=formats.money(yours.late_cost + yours.displacement_cost),
        congestion=formats.money(yours.congestion_cost),
        best_worth=formats.money(best.worth + best.surcharge),
        extra=formats.money(yours.surcharge),
        best_extra=formats.money(best.surcharge),
    )


def habit(formats: Formats, found: Habit) -> tuple[str, str]:
    """Its name, and how often it showed and what to do about it."""
    name, cure = {
        "too_early": (tr("You promise too early"), tr("Leave room for jobs that run long.")),
        "too_early_when_busy": (
            tr("You promise too early when the shop is busy"),
            tr("Start from when the work ahead will be done."),
        ),
        "too_late": (
            tr("You promise too late"),
            tr("Look for a place in line where the orders behind have time to spare."),
        ),
        "took_poor_work": (
            tr("You take work that does not pay"),
            tr("The fuller the book, the more an order has to bring."),
        ),
        "refused_good_work": (tr("You turn good work away"), tr("Try a later date first.")),
        "asked_too_little": (
            tr("You sell rush dates too cheaply"),
            tr("Charge for the lateness that a rush causes."),
        ),
        "asked_too_much": (tr("You ask too much for a rush"), tr("A sure order is worth a lot.")),
        "under_floor": (
            tr("You break the on-time floor"),
            tr("It may pay today, but the shop has promised better."),
        ),
        "one_lead_time": (
            tr("You always say about {time}", time=working_days(found.lead_time)),
            tr("Let the date follow the book and the customer."),
        ),
    }[found.name]
    count = trn("{n} time", "{n} times", found.times)
    if round(found.cost, formats.decimals):
        count = tr("{times}, giving up {cost}", times=count, cost=formats.money(found.cost))
    return name, f"{count}. {cure}"


def headline(debrief: Debrief) -> str:
    formats = formats_of(debrief.record)
    gap = formats.money(abs(debrief.lead))
    if not round(debrief.lead, formats.decimals):
        return tr("You finished level with the desk")
    if debrief.lead > 0:
        return tr("You finished {gap} ahead of the desk", gap=gap)
    return tr("You finished {gap} behind the desk", gap=gap)


def skill_and_luck(debrief: Debrief) -> str:
    formats, made = formats_of(debrief.record), len(debrief.record.you.decisions)
    parts = [tr("Sound decisions: {sound} of {made}.", sound=debrief.sound, made=made)]
    if round(debrief.you.given_up, formats.decimals):
        loss = formats.money(debrief.you.given_up)
        parts.append(tr("Skill: your decisions gave up an expected {loss}.", loss=loss))
    if round(debrief.luck, formats.decimals):
        luck = formats.signed_money(debrief.luck)
        parts.append(tr("Luck with customers and job times: {luck}.", luck=luck))
    return " ".join(parts)


def handover(debrief: Debrief) -> str:
    if not round(debrief.handover, formats_of(debrief.record).decimals):
        return ""
    if debrief.handover < 0:
        text = tr("You ended with {work} more work than the desk, which costs later orders.")
    else:
        text = tr("You ended with {work} less work than the desk, which leaves room for more.")
    return text.format(work=days(abs(debrief.extra_work)))


def figures(debrief: Debrief) -> list[tuple[str, str, str]]:
    """A caption, the trainee's figure and the desk's."""
    formats, you, desk = formats_of(debrief.record), debrief.you, debrief.desk
    return [
        (tr("Orders won"), number(you.won), number(desk.won)),
        (tr("Delivered late"), number(you.late), number(desk.late)),
        (tr("Profit"), formats.money(you.profit), formats.money(desk.profit)),
        (tr("Room left for later orders"), formats.signed_money(debrief.handover), ""),
        (tr("Score"), formats.money(debrief.score), formats.money(desk.profit)),
    ]


def particulars(record: GameRecord) -> str:
    seed = tr("seed {seed}", seed=record.lesson.seed)
    facts = (record.trainee, record.lesson.title, modes()[record.mode][0], seed)
    return " · ".join(filter(None, facts))
