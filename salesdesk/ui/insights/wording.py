"""The answers to an owner's questions in words, said once for the screen and for paper."""

from datetime import date
from typing import NamedTuple

from PySide6.QtCore import QLocale

from salesdesk.fitting.backtest import Backtest
from salesdesk.fitting.earnings import FEWEST_DAYS, Earnings, SalesTotals
from salesdesk.fitting.insights import Insights
from salesdesk.fitting.last_year import Replay
from salesdesk.fitting.shares import Shares
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common import replay_wording
from salesdesk.ui.common.formats import Formats, number, percent, qdate, share_of
from salesdesk.ui.common.theme import Colours

_MOST_GROUPS = 200
# A chance that is this near to the share met is as good as a forecast of this kind gets.
_NEAR = 0.05
_FEWEST_CHANCES = 20


class KeyFigure(NamedTuple):
    caption: str
    figure: str
    detail: str


class ChanceSeries(NamedTuple):
    shares: Shares
    colour: str
    sign: str
    """Dots alone, a broken line or a whole one, so that colour is not all that tells them apart."""
    caption: str


def questions() -> tuple[str, str, str]:
    return tr("Can I trust its dates?"), tr("Is it paying?"), tr("Would it have worked?")


def month_name(day: date) -> str:
    return QLocale().toString(qdate(day), "MMM yyyy")


def trust_headline(found: Insights) -> str:
    chances = found.chances
    if not chances or chances.count < _FEWEST_CHANCES:
        message = tr("Too early to tell: it takes {n} finished orders that were quoted here.")
        return message.format(n=_FEWEST_CHANCES)
    if abs(chances.shown - chances.met) <= max(chances.luck, _NEAR):
        return tr("Its dates were kept about as often as it said.")
    if chances.met < chances.shown:
        return tr("Its dates were kept less often than it said.")
    return tr("Its dates were kept more often than it said.")


def promise_figures(found: Insights) -> list[KeyFigure]:
    kept, chances = found.kept, found.chances

    def counted(caption: str, count: int) -> KeyFigure:
        detail = tr("{count} delivered", count=_out_of(count, kept.finished))
        return KeyFigure(caption, share_of(count, kept.finished), detail)

    shown, met = "–", tr("no finished order has one")
    if chances:
        shown = percent(chances.shown)
        met = tr("{share} of {n} were kept", share=percent(chances.met), n=number(chances.count))
    return [
        counted(tr("Kept the date first promised"), kept.on_time_first),
        counted(tr("Kept the date last promised"), kept.on_time),
        KeyFigure(tr("Chance shown when quoting"), shown, met),
        KeyFigure(
            tr("Open and overdue today"), number(found.overdue), tr("not yet in these shares")
        ),
    ]


def chance_series(found: Insights, test: Backtest | None, scheme: Colours) -> list[ChanceSeries]:
    series = (
        (found.chances, scheme.accent, "●", tr("quotes")),
        (test and test.unlearned, scheme.series[0], "- -", tr("back-test, from estimates alone")),
        (test and test.learned, scheme.series[2], "━", tr("back-test, after learning")),
    )
    return [ChanceSeries(each.groups, *look) for each, *look in series if each]


def backtest_text(test: Backtest) -> str:
    if not (test.unlearned and test.learned):
        return test.caution
    gap = test.learned.shown - test.learned.met
    verdict = tr("too hopeful") if gap > 0 else tr("too cautious")
    return tr(
        "The back-test went back to the start of each week, and gave every open job its chance of "
        "being done in 5, 10 and 15 working days. Of {count} such forecasts, {met} came true. From "
        "your estimates alone, the desk would have said {plain}. Learning from the weeks before, "
        "it would have said {learned}, which on average is {verdict}.",
        count=number(test.learned.forecasts),
        met=percent(test.learned.met),
        plain=percent(test.unlearned.shown),
        learned=percent(test.learned.shown),
        verdict=tr("about right") if abs(gap) <= _NEAR else verdict,
    )


def paying_headline(earnings: Earnings, formats: Formats) -> str:
    if not earnings.desk_began:
        return tr("No quote has been made on this desk yet. Quote here to have a comparison.")
    if not earnings.before:
        return tr(
            "To compare, import some months of quotes from before {day}, each with its date, lead "
            "time, outcome, margin and date of delivery.",
            day=formats.day(earnings.desk_began),
        )
    if not earnings.with_desk:
        message = tr(
            "To compare, the period needs {n} days since the desk's first quote, on {day}."
        )
        return message.format(n=FEWEST_DAYS, day=formats.day(earnings.desk_began))
    message = tr("With the desk, {now} of margin a month after late costs. Before it, {before}.")
    now, before = earnings.with_desk, earnings.before
    if not (now.delivered and before.delivered):
        # Late costs that nobody recorded would count as none.
        return tr(
            "With the desk, {now} of margin won a month. Before it, {before}. To compare late "
            "costs too, both need dates of delivery.",
            now=formats.money(now.margin / now.months),
            before=formats.money(before.margin / before.months),
        )
    return message.format(
        now=formats.money(now.net_a_month), before=formats.money(before.net_a_month)
    )


def paying_figures(total: SalesTotals, formats: Formats) -> list[KeyFigure]:
    _, _, won, margin, fees, late_costs, _, overrides, given_up = earnings_row("", total, formats)
    counted = tr("of those answered")
    if expired := total.expired:
        counted = trn("{n} expired counts as lost", "{n} expired count as lost", expired)
    declined = tr("{count} declined by the shop", count=number(total.declined))
    late = tr("{count} late", count=_out_of(total.delivered - total.on_time, total.delivered))
    return [
        KeyFigure(tr("Inquiries"), number(total.inquiries), declined),
        KeyFigure(tr("Quotes won"), won, counted),
        KeyFigure(tr("Margin won"), margin, trn("{n} order", "{n} orders", total.won)),
        KeyFigure(tr("Rush fees"), fees, trn("{n} order", "{n} orders", total.with_rush_fee)),
        KeyFigure(tr("Late costs, assumed"), late_costs, late),
        KeyFigure(tr("Cost of overrides"), given_up, tr("Overridden: {count}", count=overrides)),
    ]


def earnings_headings() -> list[str]:
    money = tr("Margin won"), tr("Rush fees"), tr("Late costs")
    return [
        "",
        tr("Inquiries"),
        tr("Won"),
        *money,
        tr("On time"),
        tr("Overrides"),
        tr("Their cost"),
    ]


def comparison_rows(earnings: Earnings, formats: Formats) -> list[list[str]]:
    sides = (
        (tr("A month with the desk"), earnings.with_desk),
        (tr("A month before it"), earnings.before),
    )
    return [earnings_row(name, totals, formats) for name, totals in sides if totals]


def groupings() -> tuple[str, str, str]:
    return tr("By month"), tr("By class"), tr("By rep")


def grouped_rows(earnings: Earnings, formats: Formats) -> list[list[list[str]]]:
    """A table for each of the `groupings`."""
    months = {month_name(m) if m else tr("No date"): t for m, t in earnings.by_month.items()}
    return [
        [
            earnings_row(name or tr("Unnamed"), groups[name], formats)
            for name in list(groups)[:_MOST_GROUPS]
        ]
        for groups in (months, earnings.by_class, earnings.by_rep)
    ]


def paying_basis(total: SalesTotals) -> str:
    return tr(
        "Recorded: outcomes, rush fees and dates. On time is by the date first promised. Assumed: "
        "late costs are days late times the order's cost a day, by default its class's; a margin "
        "that nobody gave is the class's usual one ({count} orders won have that); the cost of an "
        "override is the expected gain given up. Demand and prices change too, so a difference "
        "need not be the desk's doing.",
        count=_out_of(total.assumed_margins, total.won),
    )


def earnings_row(name: str, totals: SalesTotals, formats: Formats) -> list[str]:
    def money(amount: float, known: object = True) -> str:
        return formats.money(amount / totals.months) if known else "–"

    overrides = _out_of(totals.overridden / totals.months, totals.advised / totals.months)
    return [
        name,
        number(totals.inquiries / totals.months),
        share_of(totals.won, totals.answered),
        money(totals.margin),
        money(totals.rush_fees),
        money(totals.late_costs, totals.delivered),
        share_of(totals.on_time, totals.delivered),
        overrides if totals.advised else "–",
        money(totals.given_up, totals.advised),
    ]


def replay_texts(replay: Replay | None) -> tuple[str, str]:
    """A headline, and what goes under it."""
    if replay is None:
        detail = tr("Your own inquiries, replayed as they were quoted and as the desk would quote.")
        return tr("Would it have worked on my last year?"), detail
    if replay.caution:
        return tr("Choose a longer period, or import past quotes"), replay.caution
    return replay_wording.headline(replay), replay_wording.detail(replay)


def _out_of(count: float, total: float) -> str:
    return tr("{count} of {total}", count=number(count), total=number(total))
