"""The best lead time in one position: the a that maximises p(a)·(worth − c·L(a)).

L is convex, so the gain has one peak wherever log p is concave. Each search gives the gain, the
lead time and the chance of being late, with a gain of 0 where nothing pays.
"""

import math

from salesdesk.model.customer_class import SAFE_CHANCE
from salesdesk.simulation.kernel.layout import SAME_TIME, WORTH_CELLS
from salesdesk.simulation.kernel.lookups import (
    Stack,
    acceptance,
    day_end,
    first_day_from,
    on_piece,
    outlook,
    promised,
    tail,
)
from salesdesk.support.arrays import Floats, Record, Records
from salesdesk.support.compiling import jit, llvm_inline

Found = tuple[float, float, float]
# The arguments of `outlook` before the time.
Finish = tuple[Floats, Stack, Floats, int]

_PRECISION = 1e-5


@jit
def _peak(
    finish: Finish,
    piece: Record,
    late_cost: float,
    min_on_time: float,
    worth: float,
    low: float,
    high: float,
) -> float:
    """The first lead time that keeps the minimum and at which the gain falls, else `high`."""
    cells, stack, remainder, slices = finish
    trial, tried = high, 0
    while True:
        late, lateness = outlook(cells, stack, remainder, slices, trial)
        chance, slope = on_piece(piece, trial)
        rising = chance * late_cost * late + slope * (worth - late_cost * lateness) >= 0
        if 1 - late < min_on_time or (rising and chance > 0):
            low = trial
        else:
            high = trial
        if high - low <= _PRECISION * stack[1]:
            return high
        tried += 1
        trial = low if tried == 1 else (low + high) / 2


@jit
def best_exact(
    finish: Finish, pieces: Records, stream: Record, worth: float, low: float, high: float
) -> Found:
    cells, stack, remainder, slices = finish
    best = (0.0, 0.0, 0.0)
    for index in range(stream["first_piece"], stream["last_piece"] + 1):
        piece = pieces[index]
        if piece["end"] < low:
            continue
        # Before the first piece the curve is flat, so later is better there.
        start, end = min(max(low, piece["start"]), high), min(high, piece["end"])
        if on_piece(piece, start)[0] * worth < best[0]:
            break
        lead_time = _peak(
            finish, piece, stream["late_cost"], stream["min_on_time"], worth, start, end
        )
        late, lateness = outlook(cells, stack, remainder, slices, lead_time)
        gain = on_piece(piece, lead_time)[0] * (worth - stream["late_cost"] * lateness)
        if gain >= best[0] and 1 - late >= stream["min_on_time"]:
            best = (gain, lead_time, late)
        if high <= piece["end"]:
            break
    return best


@jit
def _fill_peaks(finish: Finish, piece: Record, stream: Record, peaks: Floats) -> None:
    for cell in range(WORTH_CELLS + 1):
        worth = stream["revenue"] * cell / WORTH_CELLS
        peaks[cell] = _peak(
            finish,
            piece,
            stream["late_cost"],
            stream["min_on_time"],
            worth,
            piece["start"],
            piece["end"],
        )


@llvm_inline
def best_remembered(
    finish: Finish,
    piece: Record,
    stream: Record,
    peaks: Floats,
    worth: float,
    low: float,
    high: float,
) -> Found:
    """`best_exact` for a curve of one piece and a stack that recurs: clamp the tabulated peak."""
    if math.isnan(peaks[0]):
        _fill_peaks(finish, piece, stream, peaks)
    place = WORTH_CELLS * worth / stream["revenue"]
    cell = min(int(place), WORTH_CELLS - 1)
    peak = peaks[cell] + (place - cell) * (peaks[cell + 1] - peaks[cell])
    lead_time = min(max(peak, low), high)
    late, lateness = tail(finish[0], finish[1], lead_time)
    gain = on_piece(piece, lead_time)[0] * (worth - stream["late_cost"] * lateness)
    if 1 - late < stream["min_on_time"] or lead_time > piece["end"]:
        gain = 0.0
    return gain, lead_time, late


@jit
def best_date(
    finish: Finish,
    pieces: Records,
    stream: Record,
    worth: float,
    low: float,
    high: float,
    day_ends: Floats,
    now: float,
    to_beat: float,
) -> Found:
    cells, stack, remainder, slices = finish
    first, last = stream["first_piece"], stream["last_piece"]
    high = min(high, pieces[last]["end"]) + SAME_TIME
    day = first_day_from(day_ends, now + max(low - SAME_TIME, SAME_TIME))
    # Of the dates on the flat start of the curve, only the last can be best.
    day = max(day, first_day_from(day_ends, now + min(pieces[first]["start"], high)) - 1)
    best = (0.0, 0.0, 0.0)
    while True:
        lead_time = day_end(day_ends, day) - now
        chance = acceptance(pieces, first, last, lead_time)
        if lead_time > high or chance <= 0 or chance * worth < max(best[0], to_beat):
            break
        late, lateness = outlook(cells, stack, remainder, slices, lead_time)
        gain = chance * (worth - stream["late_cost"] * lateness)
        if gain >= best[0] and 1 - late >= stream["min_on_time"]:
            best = (gain, lead_time, late)
        day += 1
    return best


@jit
def first_safe(
    finish: Finish, stream: Record, low: float, high: float, day_ends: Floats, now: float
) -> Found:
    """For a key account, where no date pays. The earlier it is, the higher its “gain”."""
    cells, stack, remainder, slices = finish
    most_late = 1 - max(stream["min_on_time"], SAFE_CHANCE)
    safe, step = math.inf, stack[2] + 0.1 * stack[1]
    for _ in range(60):
        trial = low + step if safe == math.inf else (low + safe) / 2
        if outlook(cells, stack, remainder, slices, trial)[0] <= most_late:
            safe = trial
        else:
            low, step = trial, 2 * step
        if safe - low < SAME_TIME:
            break
    safe = promised(day_ends, now, min(safe, 1e9) - SAME_TIME * (len(day_ends) > 0))
    if safe > high + SAME_TIME:
        return 0.0, 0.0, 0.0
    return 1 / (1 + safe), safe, outlook(cells, stack, remainder, slices, safe)[0]
