"""What is said of a replay of the shop's own inquiries, as plain text."""

import math

from salesdesk.fitting.last_year import Replay, ReplayResult
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, chance, number, numeric_day, working_days


def headline(replay: Replay) -> str:
    """Or why there is no estimate."""
    if replay.caution:
        return replay.caution
    low, high = (_rounded(replay, end) for end in (replay.gain.low, replay.gain.high))
    if replay.contradicts_record:
        return tr("No reliable estimate: the replay does not match your record")
    if low > 0:
        text = tr("The desk would have earned an estimated {low} to {high} more")
    elif high < 0:
        text, low, high = (
            tr("The desk would have earned an estimated {low} to {high} less"),
            -high,
            -low,
        )
    else:
        text, low = tr("No clear difference: an estimated {low} less to {high} more"), -low
    return text.format(low=_money(replay, low), high=_money(replay, high))


def detail(replay: Replay) -> str:
    """For under the headline."""
    if replay.caution:
        return ""
    return tr(
        "Your {count} inquiries from {first} to {last}, replayed {draws} times.",
        count=number(replay.inquiries),
        first=numeric_day(replay.first),
        last=numeric_day(replay.last),
        draws=replay.draws,
    )


def table_headings() -> tuple[str, str, str]:
    return "", tr("As quoted"), tr("With the desk")


def table_rows(replay: Replay) -> list[tuple[str, str, str]]:
    """A name, the figure as quoted, and the figure with the desk."""

    def cells(side: ReplayResult) -> list[str]:
        service = [chance(side.on_time), working_days(side.lead_time)]
        return [
            number(side.orders),
            _money(replay, side.margin),
            *(service if side.orders else "––"),
        ]

    names = [tr("Orders won"), tr("Margin less late costs"), tr("On time"), tr("Mean lead time")]
    columns = names, cells(replay.as_quoted), cells(replay.with_desk)
    return [] if replay.caution else list(zip(*columns, strict=True))


def caveats(replay: Replay) -> list[str]:
    """The check against the record comes first."""
    if replay.caution:
        return []
    patience = tr(
        "Nobody knows how long each customer would have waited. That is drawn to agree with what "
        "they did. The range covers this and the luck of job times, not mistakes in the shop's "
        "figures."
    )
    if replay.assumed_classes:
        assumed = tr(
            "For {classes}, the quotes say too little, so patience is as the desk was told."
        )
        patience += " " + assumed.format(classes=", ".join(replay.assumed_classes))
    desk = tr("The desk quotes by today's parameters, and does not negotiate.")
    if replay.rush_fees:
        fees = tr("Rush fees of {amount} count for the real quotes only.")
        desk += " " + fees.format(amount=Formats(replay.scenario).money(replay.rush_fees))
    if replay.quoted_on_desk:
        already = tr("{count} of the real quotes were already made on the desk.")
        desk += " " + already.format(count=number(replay.quoted_on_desk))
    shop = tr(
        "Each order counts with its own margin. Sizes, steps and late costs are grouped. The shop "
        "starts empty, and has no overtime, breakdowns or orders that came without a quote."
    )
    return [_check(replay), patience, desk, shop]


def _check(replay: Replay) -> str:
    if replay.recorded_on_time is None:
        return tr("Too few deliveries are recorded to check the replay against.")
    text = tr("Your record has {recorded} on time, and the replay of your quotes {replayed}.")
    text = text.format(
        recorded=chance(replay.recorded_on_time), replayed=chance(replay.as_quoted.on_time)
    )
    if replay.contradicts_record:
        advice = tr("Check the shop's hours and job times, and that the history has all its work.")
        return f"{text} {advice}"
    return f"{text} {tr('Your quotes are charged no more for lateness than the record shows.')}"


def _rounded(replay: Replay, amount: float) -> float:
    return round(amount, _digits(replay))


def _money(replay: Replay, amount: float) -> str:
    return Formats(replay.scenario).money(_rounded(replay, amount), max(_digits(replay), 0))


def _digits(replay: Replay) -> int:
    """In steps of at most a quarter of the range."""
    first = -math.floor(math.log10(replay.gain.half_width / 2 or 1e-9))
    return min(first, replay.scenario.money_decimals)
