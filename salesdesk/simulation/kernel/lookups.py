"""Acceptance curves, day ends and the tails of stacks of work, read from their tables."""

import math

from salesdesk.quoting.remainder import CUTS, OVERRUN_CHANCE
from salesdesk.simulation.kernel.layout import (
    DECAY,
    FRACTION_STEPS,
    PARABOLA,
    SAME_TIME,
    TAIL_CELLS,
    Tails,
)
from salesdesk.support.arrays import Floats, Record, Records
from salesdesk.support.compiling import jit, llvm_inline

# A row of the tails, the stack's mean time, and its scale.
Stack = tuple[int, float, float]

_CUT_COUNT = len(CUTS)


@llvm_inline
def on_piece(piece: Record, lead_time: float) -> tuple[float, float]:
    """The chance of acceptance and its slope."""
    past = max(lead_time - piece["start"], 0.0)
    level, slope, bend = piece["level"], piece["slope"], piece["bend"]
    if piece["form"] == PARABOLA:
        return level + past * (slope + past * bend), slope + 2 * past * bend
    if piece["form"] == DECAY:
        chance = math.exp(slope * past)
        return chance, slope * chance
    share = 1 / (1 + math.exp(min(slope * (bend - past), 700.0)))
    return level * share, level * share * (1 - share) * slope


@llvm_inline
def acceptance(pieces: Records, first: int, last: int, lead_time: float) -> float:
    while first < last and lead_time > pieces[first]["end"]:
        first += 1
    if lead_time > pieces[first]["end"] + 1e-9:
        return 0.0
    return on_piece(pieces[first], lead_time)[0]


@llvm_inline
def day_end(day_ends: Floats, day: int) -> float:
    cycles, within = divmod(day, len(day_ends))
    return float(cycles * day_ends[-1] + day_ends[within])


@llvm_inline
def lead_time_from_order(day_ends: Floats, quoted: Record, now: float) -> float:
    """To the end of as many working days after the order as were named."""
    lead_time = float(quoted["lead_time"])
    if now == quoted["at"] or not len(day_ends):
        return lead_time
    days = first_day_from(day_ends, quoted["at"] + lead_time - SAME_TIME)
    days -= first_day_from(day_ends, quoted["at"] + SAME_TIME)
    return day_end(day_ends, first_day_from(day_ends, now + SAME_TIME) + days) - now


@jit
def first_day_from(day_ends: Floats, moment: float) -> int:
    """The first day that ends at the moment or later."""
    day = int(max(moment, 0.0) / day_ends[-1] * len(day_ends))
    while day > 0 and day_end(day_ends, day - 1) >= moment:
        day -= 1
    while day_end(day_ends, day) < moment:
        day += 1
    return day


@llvm_inline
def promised(day_ends: Floats, now: float, lead_time: float) -> float:
    """Where promises are dates, the lead time is rounded up to the end of a working day."""
    if not len(day_ends):
        return lead_time
    return day_end(day_ends, first_day_from(day_ends, now + max(lead_time, SAME_TIME))) - now


@llvm_inline
def stack_of(tails: Tails, whole: float, fraction: float) -> Stack:
    jobs = whole + fraction
    if tails.divisible:
        whole, fraction = 0.0, jobs
    steps = min(int(fraction * FRACTION_STEPS + 0.5), len(tails.row_by_fraction) - 1)
    row = tails.row_by_whole[min(int(whole), len(tails.row_by_whole) - 1)]
    row += tails.row_by_fraction[steps]
    scale = tails.spreads[row, 0] * math.sqrt(jobs) + tails.spreads[row, 1] * jobs
    return row, jobs * tails.job_mean, scale


@llvm_inline
def tail(cells: Floats, stack: Stack, time: float) -> tuple[float, float]:
    """The chance that the stack takes longer than `time`, and the expected excess."""
    row, mean, scale = stack
    past = time - mean + scale
    if past <= 0:
        return 1.0, mean - time
    place = TAIL_CELLS * past / (past + scale)
    cell = min(int(place), TAIL_CELLS - 1)
    share = place - cell
    survival, excess = cells[row, cell, 0], cells[row, cell, 1]
    return (
        survival + share * (cells[row, cell + 1, 0] - survival),
        scale * (excess + share * (cells[row, cell + 1, 1] - excess)),
    )


@jit
def _tail_after(
    cells: Floats, stack: Stack, remainder: Floats, slices: int, time: float
) -> tuple[float, float]:
    survival = excess = 0.0
    for index in range(slices):
        longer, by = tail(cells, stack, time - remainder[index, 0])
        survival += remainder[index, 1] * longer
        excess += remainder[index, 1] * by
    return survival, excess


@llvm_inline
def outlook(
    cells: Floats, stack: Stack, remainder: Floats, slices: int, time: float
) -> tuple[float, float]:
    """`tail` for a stack that waits for the running order's remainder, if that has slices."""
    if slices:
        return _tail_after(cells, stack, remainder, slices, time)
    return tail(cells, stack, time)


@jit
def slice_remainder(
    tails: Tails, whole: float, fraction: float, elapsed: float, remainder: Floats
) -> tuple[int, float, bool]:
    """Fill `remainder` for the running order. Gives the slices, their mean, and if it overran."""
    stack = stack_of(tails, whole, fraction)
    if tails.fixed and stack[1] - elapsed > -1e-9:
        remainder[0, 0], remainder[0, 1] = max(stack[1] - elapsed, 0.0), 1.0
        return 1, remainder[0, 0], False
    running, excess = tail(tails.cells, stack, elapsed)
    if running < OVERRUN_CHANCE:
        mean = 0.0
        for index in range(len(tails.overrun)):
            remainder[index, 0] = tails.overrun[index, 0] * math.sqrt(whole + fraction)
            remainder[index, 1] = tails.overrun[index, 1]
            mean += remainder[index, 0] * remainder[index, 1]
        return len(tails.overrun), mean, True
    # The weights are those of quoting.work.masses: the falls in the mean survival between cuts.
    mean = beyond_start = excess / running
    start, outlasts_start, survival_before = 0.0, 1.0, 1.0
    for index in range(_CUT_COUNT):
        outlasts = CUTS[index]
        end = _outlasted_by(tails.cells, stack, running * outlasts) - elapsed
        # Markov's inequality holds the cut where the table's far tail is too coarse.
        end = max(min(end, mean / outlasts), start)
        beyond = tail(tails.cells, stack, elapsed + end)[1] / running
        survival = (beyond_start - beyond) / max(end - start, 1e-300)
        survival = min(max(survival, outlasts), outlasts_start)
        remainder[index, 0], remainder[index, 1] = start, survival_before - survival
        start, beyond_start, outlasts_start, survival_before = end, beyond, outlasts, survival
    remainder[_CUT_COUNT, 0] = start + beyond_start / survival_before
    remainder[_CUT_COUNT, 1] = survival_before
    return _CUT_COUNT + 1, mean, False


@llvm_inline
def _outlasted_by(cells: Floats, stack: Stack, chance: float) -> float:
    """The time that the stack outlasts with the given chance."""
    row, mean, scale = stack
    cell, step = 0, TAIL_CELLS // 2
    while step:
        cell += step if cells[row, cell + step, 0] > chance else 0
        step //= 2
    fall = max(cells[row, cell, 0] - cells[row, cell + 1, 0], 1e-300)
    place = cell + min(max((cells[row, cell, 0] - chance) / fall, 0.0), 0.999)
    return float(mean - scale + scale * place / (TAIL_CELLS - place))
