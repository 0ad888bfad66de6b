"""What the comparison assumes, as a slide and the report state it."""

from salesdesk.demonstration.comparison import Comparison
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import percent, trimmed


def assumptions(found: Comparison) -> list[tuple[str, str]]:
    """A heading and its sentences."""
    shop = found.shop
    runs = tr(
        "{years} years of {days} working days, each counted once the shop has filled. Each way of "
        "quoting meets the same customers and job times.",
        years=found.years,
        days=trimmed(found.desk.days, 0),
    )
    demand = tr(
        "{rate} inquiries a working day, at random, from {classes}. They are as patient as "
        "the desk was told.",
        rate=trimmed(sum(customer_class.arrival_rate for customer_class in shop.classes)),
        classes=trn("{n} class of customer", "{n} classes of customer", len(shop.classes)),
    )
    rivals = tr(
        "Unless stated, their settings are the best on other customers. They serve key accounts, "
        "decline nobody and keep no on-time minimum. Finite loading puts an order last."
    )
    margin = tr(
        "That of delivered orders, less the stated cost of each late day. Rush fees, "
        "reputation and fixed costs are not counted."
    )
    ranges = tr(
        "They are for the average year, and allow for luck in the simulation. Mistakes in "
        "the shop's figures may matter more."
    )
    return [
        (tr("The simulation"), runs),
        (tr("Customers"), demand),
        (tr("The shop"), f"{_work(shop)} {tr('No breakdowns and no overtime.')}"),
        (tr("The rivals"), rivals),
        (tr("Margin"), margin),
        (tr("The “95% sure” ranges"), ranges),
    ]


def _work(shop: Scenario) -> str:
    spread = percent(shop.processing.cv)
    if not shop.work_centres:
        hours = trimmed(shop.processing.mean * shop.time.hours_a_day, 1)
        text = tr("One order at a time. A job of {hours} hours varies by about {spread}.")
        return text.format(hours=hours, spread=spread)
    machines = sum(centre.machines for centre in shop.work_centres)
    return tr(
        "{machines} in {centres}, and {routes}. A step's time varies by about {spread}.",
        machines=trn("{n} machine", "{n} machines", machines),
        centres=trn("{n} work centre", "{n} work centres", len(shop.work_centres)),
        routes=trn("{n} route", "{n} routes", len(shop.routes)),
        spread=spread,
    )
