"""salesdesk backtest"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date
from typing import Any

from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.output import print_json, print_table
from salesdesk.desk.history import read_history
from salesdesk.fitting.backtest import ForecastScore, backtest


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    add = parser.add_argument
    add("--from", dest="first", type=_day, metavar="DATE", help="weeks that begin on it or later")
    add("--to", dest="last", type=_day, metavar="DATE", help="weeks that begin on it or earlier")
    add_now(parser)


def run(arguments: Namespace) -> None:
    with open_desk(arguments, gives_dates=False) as desk:
        scenario, history = desk.state().scenario, desk.read(read_history, desk.clock())
    found = backtest(scenario, history, arguments.first, arguments.last, arguments.progress)
    if arguments.json:
        weeks = [
            {"week": each.day.isoformat()} | _both(each.unlearned, each.learned)
            for each in found.weeks
        ]
        cautions = [found.caution] if found.caution else []
        print_json(_both(found.unlearned, found.learned) | {"weeks": weeks, "cautions": cautions})
    elif found.unlearned and found.learned:
        print("The chance of being done within 5, 10 and 15 working days, for every open job.\n")
        rows = [(each.day.isoformat(), each.unlearned, each.learned) for each in found.weeks]
        print_table(
            ["week of", "forecasts", "met", "plain: shown", "Brier", "learned: shown", "Brier"],
            (
                [week, plain.forecasts, plain.met, plain.shown, plain.brier, new.shown, new.brier]
                for week, plain, new in (*rows, ("all", found.unlearned, found.learned))
            ),
        )
        print("\nPlain has no hours factor and no delay. Learned has those known by that week.")
        print("A lower Brier score is better. Always saying 50% scores 0.25.")
    else:
        print(found.caution)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a date such as 2027-01-11") from None


def _both(plain: ForecastScore | None, learned: ForecastScore | None) -> dict[str, Any]:
    return {
        name: {key: getattr(score, key, None) for key in ("shown", "met", "brier")}
        | {"forecasts": score.forecasts if score else 0}
        for name, score in (("plain", plain), ("learned", learned))
    }
