"""The quoting rules. `desk_offer` is `quoting.exact.quoter` again, made for speed.

No rule reads an order's `duration` or a stream's `true_` fields: it sees what a rep would see.
"""

import math

from salesdesk.simulation.kernel.layout import (
    BY_CLASS,
    BY_PRIORITY,
    BY_QUEUE,
    INSERTING,
    LOADING,
    SAME_TIME,
    DeskRule,
    Formula,
    Shop,
)
from salesdesk.simulation.kernel.lead_times import (
    best_date,
    best_exact,
    best_remembered,
    first_safe,
)
from salesdesk.simulation.kernel.lookups import (
    outlook,
    promised,
    slice_remainder,
    stack_of,
)
from salesdesk.support.arrays import Record, Records
from salesdesk.support.compiling import llvm_inline

# The orders ahead of the new one, or DECLINE; its lead time; and its chance of being on time.
Quote = tuple[int, float, float]
DECLINE = -1


@llvm_inline
def _value(rule: DeskRule, jobs: float, age: int, older: float) -> float:
    """w(k, u), as `Solution` interpolates it."""
    values, last = rule.values, len(rule.values) - 1
    below = min(int(jobs), last - 1)
    low, high = values[below, age], values[below + 1, age]
    if older > 0:
        low += older * (values[below, age + 1] - low)
        high += older * (values[below + 1, age + 1] - high)
    forgone = max(jobs - last, 0.0) * rule.profit_per_job
    return float(low + (min(jobs, last) - below) * (high - low) - forgone)


@llvm_inline
def desk_offer(
    shop: Shop,
    rule: DeskRule,
    inserts: bool,
    attempt: int,
    state: Record,
    book: Records,
    asks: int,
    now: float,
) -> Quote:
    """Tries positions from the last forwards, until the displacement cost rules out the rest.

    A key account's `attempt` 1 leaves congestion out, and 2 is the first safe date at any cost.
    """
    tails, stream, safe = rule.tails, shop.streams[asks], attempt > 1
    head, ahead = state["head"], state["count"]
    whole, fraction = state["whole"], state["fraction"]
    jobs, slices, age, older = whole + fraction, 0, 0, 0.0
    running = shop.streams[book[head]["stream"]]
    elapsed = now - state["started"]
    if not (tails.memoryless and running["size"] == 1) and ahead and elapsed > 0:
        slices, left, overrun = slice_remainder(
            tails, running["whole"], running["fraction"], elapsed, rule.remainder
        )
        whole, fraction = whole - running["whole"], max(fraction - running["fraction"], 0.0)
        if running["size"] == 1 and not overrun and elapsed <= rule.ages[-1]:
            while rule.ages[age + 1] < elapsed:
                age += 1
            older = (elapsed - rule.ages[age]) / (rule.ages[age + 1] - rule.ages[age])
        else:
            jobs = whole + fraction + left / tails.job_mean
    congestion = _value(rule, jobs, age, older) - _value(rule, jobs + stream["size"], age, older)
    worth = stream["revenue"] - rule.weight * max(congestion, 0.0) * (attempt == 0)

    first = min(ahead, 1) if inserts else ahead
    tie = 1e-11 * (stream["revenue"] + stream["late_cost"] * tails.job_mean)
    best, to_beat, high = (DECLINE, 0.0, 0.0), 0.0, math.inf
    while safe or stream["top_chance"] * worth > to_beat:
        due_ahead = book[head + ahead - 1]["due"] - now if ahead > first else 0.0
        low = min(max(due_ahead, 0.0), high)
        with_whole, with_fraction = whole + stream["whole"], fraction + stream["fraction"]
        stack = stack_of(tails, with_whole, with_fraction)
        finish = (tails.cells, stack, rule.remainder, slices)
        if safe:
            found = first_safe(finish, stream, low, high, shop.day_ends, now)
        elif len(shop.day_ends):
            found = best_date(
                finish, shop.pieces, stream, worth, low, high, shop.day_ends, now, to_beat
            )
        elif (
            not slices
            and with_fraction < 1e-9
            and with_whole < rule.peaks.shape[1]
            and stream["first_piece"] == stream["last_piece"]
        ):
            piece, peaks = shop.pieces[stream["first_piece"]], rule.peaks[asks, int(with_whole)]
            found = best_remembered(finish, piece, stream, peaks, worth, low, high)
        else:
            found = best_exact(finish, shop.pieces, stream, worth, low, high)
        if found[0] > to_beat:
            best, to_beat = (ahead, found[1], 1 - found[2]), found[0] + tie * (not safe)
        if ahead == first or due_ahead < -SAME_TIME:
            break

        ahead -= 1
        passed, high = shop.streams[book[head + ahead]["stream"]], low
        before = stack_of(tails, whole, fraction)
        late, lateness = outlook(tails.cells, before, rule.remainder, slices, high)
        later, more_lateness = outlook(tails.cells, stack, rule.remainder, slices, high)
        if 1 - later < min(passed["protected_above"], 1 - late) - 1e-9:
            break
        worth -= passed["late_cost"] * max(more_lateness - lateness, 0.0)
        whole, fraction = whole - passed["whole"], max(fraction - passed["fraction"], 0.0)
    return best


@llvm_inline
def formula_offer(
    shop: Shop, rule: Formula, method: int, state: Record, book: Records, asks: int, now: float
) -> Quote:
    """The rivals, and the rules from the literature (4.12–4.16) with k in standard jobs."""
    stream, ahead = shop.streams[asks], state["count"]
    jobs = state["whole"] + state["fraction"]
    if method == BY_QUEUE:
        lead_time = rule.base + rule.factor * (jobs + stream["size"]) * rule.job_mean
    elif method in (BY_CLASS, LOADING):
        lead_time = stream["lead_time"]
        if method == LOADING:
            running = shop.streams[book[state["head"]]["stream"]]["size"] if ahead else 0.0
            done = min(now - state["started"], running * rule.job_mean)
            lead_time += (jobs + stream["size"]) * rule.job_mean - done
    else:
        table, last = rule.priority, len(rule.priority) - 1
        running = shop.streams[book[state["head"]]["stream"]]["size"] if ahead else 0.0
        urgent = state["urgent_jobs"] + running
        if stream["urgent"]:
            lead_time = table[min(int(urgent + max(stream["size"] - 0.5, 0.0)), last), 0]
        else:
            row, others = min(int(urgent + 0.5), last), max(jobs - urgent, 0.0)
            mean = table[row, 1] + others * table[1, 1] + stream["size"] * rule.job_mean
            variance = table[row, 2] + others * table[1, 2] + stream["size"] * rule.job_mean**2
            lead_time = max(rule.factor * mean + rule.spread * math.sqrt(variance), 0.0)
    lead_time = promised(shop.day_ends, now, lead_time)
    return orders_ahead(method, stream, state, book, now + lead_time), lead_time, math.nan


@llvm_inline
def orders_ahead(method: int, stream: Record, state: Record, book: Records, due: float) -> int:
    """Of an order whose date is settled."""
    ahead = state["count"]
    if method == BY_PRIORITY and stream["urgent"]:
        return int(min(ahead, 1) + state["urgent_count"])
    if method in (INSERTING, BY_CLASS, LOADING):
        while ahead > 1 and book[state["head"] + ahead - 1]["due"] > due + SAME_TIME:
            ahead -= 1
    return int(ahead)
