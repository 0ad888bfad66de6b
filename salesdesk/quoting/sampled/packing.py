"""Turns a shop and its book into the arrays of `kernel.layout`."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np
import scipy

from salesdesk.floor.shop_floor import DUE_DECIMALS, earliest_start
from salesdesk.model.checks import LAST_YEAR, MOST_DAYS
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.processing import EmpiricalTime, LognormalTime, Processing, UniformTime
from salesdesk.model.scenario import Scenario
from salesdesk.model.timetable import Timetable, timetable
from salesdesk.model.working_time import Promise
from salesdesk.quoting.delayed_steps import lying_steps
from salesdesk.quoting.remainder import OVERRUN_CHANCE, overrun_days
from salesdesk.quoting.sampled.kernel import layout
from salesdesk.quoting.sampled.kernel.layout import Book
from salesdesk.quoting.work import split, work_tail
from salesdesk.support.arrays import Bools, Floats, Ints, Records

_TABLE_SIZE = 4096
# A longer sum of jobs is close to the gamma with its mean and variance.
_MOST_JOBS_DRAWN = 32
# A held slot never starts, so it lets the real orders choose their machines first.
_HELD_OPENS_AT = 1e-7
_BEYOND_THE_BOOK = 260.0


@dataclass(frozen=True, eq=False)
class PackedSteps:
    """Unfinished steps, an order after the other."""

    steps: Records
    times: Records
    links: Ints
    numbers: Ints
    """Each step's number in its order. The delay before a step is a wait with its negative."""
    counts: Ints
    """By order."""
    overrun: Bools
    """By order: a step that is under way has outlasted every usual time."""


def pack_orders(scenario: Scenario, book: OrderBook, now: datetime) -> PackedSteps:
    rows: list[tuple[float, ...]] = []
    links: list[int] = []
    time, lying = scenario.time, lying_steps(scenario, book, now)
    for place, order in enumerate(book.orders):
        seed, opens_at = _seed(order.reference), 0.0
        if start := earliest_start(scenario, order):
            opens_at = max(time.days_between(now, start), 0.0)
        opens_at = max(opens_at, _HELD_OPENS_AT * (order.status == "held"))
        later_days = scenario.days_after(order.inquiry.steps)
        places: dict[int, int] = {}
        for each in (each for each in order.operations if not each.state.done):
            step, state, later = each.uncounted, each.state, later_days[each.number - 1]
            before = [places[index] for index in each.after if index in places]
            elapsed = max(book.days_under_way(each, scenario, now) - each.counted_days, 0.0)
            machine = state.machine - 1 if each.running and order.status == "open" else layout.NONE
            if lying and (lain := lying.get((place, each.id))):
                centre, machine, elapsed = scenario.centre(step.at), layout.NONE, 0.0
                links += [end for earlier in before for end in (earlier, len(rows))]
                delay = layout.WAIT, place, machine, len(before), -each.number, seed - each.id
                before, mean = [len(rows)], (centre.delay_days, 0.0, centre.delay_cv)
                rows.append((*delay, later, opens_at, 0.0, *mean, *lain))
            places[each.number - 1] = len(rows)
            links += [end for earlier in before for end in (earlier, len(rows))]
            rows.append(
                (
                    layout.WAIT if step.wait else scenario.centre_index(step.at),
                    place,
                    machine,
                    len(before),
                    each.number,
                    seed + each.id,
                    later,
                    0.0 if state.started_at else opens_at,
                    time.days_between(now, step.until) if step.until else 0.0,
                    scenario.days_of(step),
                    scenario.jobs_of(step),
                    step.cv,
                    elapsed,
                    0.0,
                )
            )
    return packed_rows(scenario.processing, np.array(rows, ROW), links, len(book.orders))


def packed_rows(job: Processing, fields: Records, links: Sequence[int], orders: int) -> PackedSteps:
    """From records of `ROW`, and pairs of an earlier row and one that follows it."""
    steps = np.zeros(len(fields), layout.STEP)
    for name in set(ROW.names or ()) & set(layout.STEP.names or ()):
        steps[name] = fields[name]
    earlier, later = np.array(links, np.intp).reshape(-1, 2).T
    followers = np.bincount(earlier, minlength=len(steps))
    steps["first_link"], steps["end_link"] = followers.cumsum() - followers, followers.cumsum()
    times, overrun = _times(job, fields)
    return PackedSteps(
        steps,
        times,
        later[np.argsort(earlier, kind="stable")],
        fields["number"],
        np.bincount(fields["order"], minlength=orders),
        np.bincount(fields["order"], overrun, orders) > 0,
    )


def pack_inquiries(scenario: Scenario, inquiries: Sequence[Inquiry], now: datetime) -> PackedSteps:
    """As orders that have not begun, and are due when they are wanted."""
    never = Promise(now.replace(year=LAST_YEAR - 1, day=1))
    orders = [Order(reference="-", inquiry=each, due=never, booked_at=now) for each in inquiries]
    packed = pack_orders(scenario, OrderBook(tuple(orders)), now)
    # No order has an empty reference, so these draws are the inquiry's own.
    packed.times["seed"] = _seed("") + packed.numbers
    return packed


def pack_book(
    scenario: Scenario,
    book: OrderBook,
    now: datetime,
    packed: PackedSteps,
    due_in: Floats,
    *,
    by_due_date: bool,
) -> Book:
    """With a place for a new order, which `with_new_order` fills."""
    hours = timetable(scenario, book.stops, now, _reach(packed, due_in))
    steps = in_open_days(packed.steps, hours)
    orders = np.zeros(len(packed.counts) + 1, layout.ORDER)
    orders["first"][1:], orders["due"][:-1] = packed.counts.cumsum(), due_in
    centres = pack_centres(scenario, hours)

    # A copy of the book that has not been settled may name a machine that is gone or taken.
    free = [(1 << centre.machines) - 1 for centre in scenario.centres]
    for index in np.flatnonzero(steps["machine"] != layout.NONE).tolist():
        centre, bit = steps["centre"][index], 1 << int(steps["machine"][index])
        if not free[centre] & bit:
            steps["machine"][index] = layout.NONE
        free[centre] &= ~bit

    steps["due"] = due_in[steps["order"]] - steps["later_days"] if by_due_date else steps["order"]
    step_of_rank = _rank(steps, centres)
    return Book(steps, orders, _with_heaps(centres, steps), hours, step_of_rank, packed.links)


def with_new_order(book: Book, new: PackedSteps, *, by_due_date: bool) -> Book:
    own = in_open_days(new.steps, book.timetable)
    own["order"] = len(book.orders) - 1
    own["later_days"] *= by_due_date
    own["first_link"] += len(book.links)
    own["end_link"] += len(book.links)
    steps = np.concatenate([book.steps, own], dtype=layout.STEP)
    links = np.append(book.links, new.links + len(book.steps))
    return book._replace(steps=steps, centres=_with_heaps(book.centres, steps), links=links)


def _reach(packed: PackedSteps, due_in: Floats) -> float:
    """Extra shifts count for so many working days, which the book and a usual inquiry fit in."""
    days = (packed.times["scale"] * np.maximum(packed.times["shape"], 1.0))[
        packed.steps["centre"] >= 0
    ]
    return min(max(due_in.max(initial=0.0), days.sum() / 2) + _BEYOND_THE_BOOK, MOST_DAYS)


def _seed(reference: str) -> int:
    """A step's draws are seeded with this plus its id."""
    return 64 * int.from_bytes(hashlib.blake2b(reference.encode(), digest_size=7).digest()) - 1


def _with_heaps(centres: Records, steps: Records) -> Records:
    centres, works = centres.copy(), steps["centre"][steps["centre"] != layout.WAIT]
    room = np.bincount(works, minlength=len(centres)) + 1
    centres["first_arrival"] = room.cumsum() - room
    return centres


@lru_cache(maxsize=4)
def job_table(job: Processing) -> Floats:
    """Equally likely times of one job, with a mean of 1. Empty where a gamma serves."""
    middles = (np.arange(_TABLE_SIZE) + 0.5) / _TABLE_SIZE
    if isinstance(job, EmpiricalTime):
        return np.asarray(np.sort(job.samples) / job.mean)
    if isinstance(job, UniformTime):
        return (job.low + middles * (job.high - job.low)) / job.mean
    if isinstance(job, LognormalTime):
        variance = math.log1p(job.cv**2)
        table: Floats = np.exp(math.sqrt(variance) * scipy.special.ndtri(middles) - variance / 2)
        # The last entry stands for the whole far tail.
        table[-1] += _TABLE_SIZE - table.sum()
        return table
    return np.zeros(0)


ROW = np.dtype(
    [(name, "i8") for name in ("centre", "order", "machine", "waits_for", "number", "seed")]
    + [(name, "f8") for name in ("later_days", "opens_at", "not_before", "days", "jobs", "cv")]
    + [("elapsed", "f8"), ("over", "f8")]
)


def _times(job: Processing, rows: Records) -> tuple[Records, Bools]:
    """The steps' distributions, and which steps have overrun."""
    times, works = np.zeros(len(rows), layout.TIME), rows["centre"] != layout.WAIT
    jobs = np.where(works, rows["jobs"], 1.0)
    spread = np.where(works, job.cv, rows["cv"]) ** 2 * (rows["days"] > 0)
    varies = spread > 0
    times["shape"][varies] = jobs[varies] / spread[varies]
    times["scale"] = rows["days"] / np.where(varies, times["shape"], 1.0)
    times["job_days"] = rows["days"] / jobs
    times["elapsed"], times["over"], times["seed"] = rows["elapsed"], rows["over"], rows["seed"]
    whole, fraction = split(jobs)
    if len(job_table(job)) and job.cv:
        times["jobs"] = np.where(works & (whole <= _MOST_JOBS_DRAWN), whole, 0)
        times["rest_shape"] = fraction / job.cv**2

    overrun = works & (rows["elapsed"] > 0)
    speed = job.mean / times["job_days"][overrun]
    # A fixed time that has just run out has not overrun.
    age = (rows["elapsed"][overrun] * speed - 1e-8)[:, None]
    lasting = work_tail(job, whole[overrun], fraction[overrun], age)[0][:, 0]
    overrun[overrun] = lasting < OVERRUN_CHANCE
    for index in np.flatnonzero(overrun).tolist():
        days = overrun_days(times["job_days"][index], jobs[index])
        times[index] = (1.0, days, 0.0, 0.0, 0.0, 0.0, 0, times["seed"][index])
    return times, overrun


def _rank(steps: Records, centres: Records) -> Ints:
    """Give each step of work its place in its centre's sequence. Gives the step of each rank."""
    priority = steps["due"].round(DUE_DECIMALS)
    # The sort is stable, and the steps are in booking order.
    ordered = np.lexsort((priority, steps["centre"]))
    ordered = ordered[steps["centre"][ordered] != layout.WAIT]
    centre = steps["centre"][ordered]
    counts = np.bincount(centre, minlength=len(centres))
    words = counts // 64 + 1
    centres["first_word"] = words.cumsum() - words
    within = np.arange(len(ordered)) - (counts.cumsum() - counts)[centre]
    steps["rank"][ordered] = 64 * centres["first_word"][centre] + within
    step_of_rank = np.zeros(64 * words.sum(), np.intp)
    step_of_rank[steps["rank"][ordered]] = ordered
    return step_of_rank


def pack_centres(scenario: Scenario, timetable: Timetable) -> Records:
    centres = np.zeros(len(scenario.centres), layout.CENTRE)
    scarce = {crew.name: index for index, crew in enumerate(scenario.scarce_crews)}
    crews = [
        scarce.get(c.name, layout.NONE) if (c := scenario.crew_of(e)) else layout.NONE
        for e in scenario.centres
    ]
    centres["machines"] = [centre.machines for centre in scenario.centres]
    centres["operators"] = [centre.operators for centre in scenario.centres]
    centres["crew"], centres["next_in_crew"] = crews, range(len(centres))
    centres["crew_size"] = 1
    for crew in scarce.values():
        served = np.flatnonzero(centres["crew"] == crew)
        centres["next_in_crew"][served] = np.roll(served, -1)
        centres["crew_size"][served] = len(served)
    always_open = ((timetable.open == timetable.open[-1]) & (timetable.stop_ahead == 0)).all(axis=0)
    centres["is_unconstrained"] = always_open & (centres["crew"] == layout.NONE)
    return centres


def in_open_days(steps: Records, timetable: Timetable) -> Records:
    steps = steps.copy()
    for field in ("opens_at", "not_before") if len(timetable.stretches) > 2 else ():
        steps[field] = timetable.open_days(steps[field])
    return steps
