"""A date and an overtime offer in a shop with a crew and a night shift.

python -m benchmarks.people_and_shifts
"""

import statistics
import time

from msgspec.structs import replace

from benchmarks.measuring import report
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.centres import Crew, ExtraShift, Overtime
from salesdesk.quoting.overtime_offers import overtime_for, rescue
from salesdesk.quoting.situation import Situation
from tests.routed_shops import SATURDAY, machine_shop
from tests.shops import MONDAY, advice_for, solved

NIGHTS = ExtraShift(days=("mon", "tue", "wed", "thu"), hours=("17:00-23:00",), machines=2)
FRIDAY_EVENING = Overtime(days=("fri",), hours=("17:00-21:00",), cost_an_hour=30)


def staffed(shop):
    """Two people for three machines, and overtime twice a week at every centre."""
    centres = [
        replace(
            each,
            crew="Machinists",
            extra_shifts=(NIGHTS,) * (each.name == "Mills"),
            overtime=(SATURDAY, FRIDAY_EVENING),
        )
        for each in shop.work_centres
    ]
    people = 2 * sum(each.machines for each in centres) / 3
    return replace(shop, work_centres=tuple(centres), crews=(Crew("Machinists", people),))


def timed(work, *arguments):
    began = time.perf_counter()
    return work(*arguments), 1000 * (time.perf_counter() - began)


def measure(scale, books):
    solution = solved(staffed(machine_shop(0, scale=scale)))
    dates, offers, rescues, found = [], [], [], 0

    def quote(book):
        advice = advice_for(Situation.at(solution, book, MONDAY), "jobbing", hours=30)
        return advice, advice.best_or_safe

    for seed in range(books):
        book = starting_book(staffed(machine_shop(50, seed, scale)), MONDAY)
        (advice, _), spent = timed(quote, book)
        dates.append(spent)
        for sooner in (1, 2, 4):
            deadline = advice.nearest_lead_time(advice.first_safe.lead_time - sooner)
            offer, spent = timed(overtime_for, advice, advice.terms_to_suggest(deadline))
            offers.append(spent)
            found += offer is not None
        rescues.append(timed(rescue, advice.situation, 0.7)[1])
    return dates, offers, rescues, found


def main():
    measure(1, 1)
    for scale in (1, 3):
        dates, offers, rescues, found = measure(scale, 8)
        shop = f"50 orders, {6 * scale} machines"
        report(f"{shop}: a date, the slowest", max(dates), "ms", 100)
        searches = f"{shop}: {len(offers)} searches for overtime, of which {found} found some"
        report(f"{searches}: the median", statistics.median(offers), "ms", None)
        report(f"{searches}: the slowest", max(offers), "ms", 1000)
        report(f"{shop}: overtime for the orders at risk, the slowest", max(rescues), "ms", None)


if __name__ == "__main__":
    main()
