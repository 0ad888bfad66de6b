"""Step times. Each depends on its own seed and the future's number, and on nothing else."""

import math
from typing import Any

import numpy as np

from salesdesk.support.arrays import Floats, Record, Records
from salesdesk.support.compiling import entry, jit, llvm_inline

# The state of a SplitMix64 generator.
State = Any

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_MOST_TRIES = 400


@llvm_inline
def _mixed(state: State) -> State:
    state = (state ^ (state >> np.uint64(30))) * _FIRST
    state = (state ^ (state >> np.uint64(27))) * _SECOND
    return state ^ (state >> np.uint64(31))


@llvm_inline
def _uniform(state: State) -> tuple[float, State]:
    """Strictly between 0 and 1."""
    state += _STRIDE
    return float(np.int64(_mixed(state) >> np.uint64(12)) + 0.5) * 2.0**-52, state


@llvm_inline
def _normal(state: State) -> tuple[float, State]:
    while True:
        x, state = _uniform(state)
        y, state = _uniform(state)
        x, y = 2 * x - 1, 2 * y - 1
        radius = x * x + y * y
        if radius < 1:
            return x * math.sqrt(-2 * math.log(radius) / radius), state


@llvm_inline
def _gamma(shape: float, state: State) -> tuple[float, State]:
    """Marsaglia and Tsang's method."""
    factor = 1.0
    if shape < 1:
        factor, state = _uniform(state)
        factor, shape = factor ** (1 / shape), shape + 1
    middle = shape - 1 / 3
    spread = 1 / math.sqrt(9 * middle)
    while True:
        normal, state = _normal(state)
        chance, state = _uniform(state)
        root, square = 1 + spread * normal, normal * normal
        cube = root * root * root
        if cube > 0 and (
            chance < 1 - 0.0331 * square * square
            or math.log(chance) < square / 2 + middle * (1 - cube + math.log(cube))
        ):
            return factor * middle * cube, state


@jit
def _gamma_beyond(shape: float, past: float, state: State) -> float:
    """By how much a gamma exceeds `past`, given that it does."""
    if past < max(shape - 1, 0.0) + max(math.sqrt(shape), 0.1):
        for _ in range(100 * _MOST_TRIES):
            value, state = _gamma(shape, state)
            if value > past:
                return value - past
        return 0.0
    # Far in the tail few draws would get there, but an exponential lies close above the density.
    bend = max(shape - 1, 0.0) / past
    while True:
        excess, state = _uniform(state)
        chance, state = _uniform(state)
        excess = -math.log(excess) / (1 - bend)
        if math.log(chance) <= (shape - 1) * math.log1p(excess / past) - bend * excess:
            return excess


@llvm_inline
def remaining_days(time: Record, job_table: Floats, future: int) -> float:
    """What is left of a step in one future, given how long it has run."""
    shape, scale, elapsed = time["shape"], time["scale"], time["elapsed"]
    if shape == 0:
        return float(max(scale - elapsed, 0.0))
    state = _mixed(np.uint64(time["seed"]) + np.uint64(future) * _STRIDE)
    if time["over"] > 0:
        chance, state = _uniform(state)
        if chance < time["over"]:
            return 0.0
    for _ in range(_MOST_TRIES if time["jobs"] else 0):
        days = 0.0
        for _ in range(time["jobs"]):
            pick, state = _uniform(state)
            days += time["job_days"] * job_table[int(pick * len(job_table))]
        if time["rest_shape"] > 0:
            rest, state = _gamma(time["rest_shape"], state)
            days += scale * rest
        if days > elapsed:
            return float(days - elapsed)
    if elapsed > 0:
        return float(scale * _gamma_beyond(shape, elapsed / scale, state))
    return float(scale * _gamma(shape, state)[0])


@entry
def draw_futures(times: Records, job_table: Floats, futures: Floats, first: int) -> None:
    """Fill `futures`, by step and by future from the `first` on."""
    for future in range(len(futures)):
        for step in range(len(times)):
            futures[future, step] = remaining_days(times[step], job_table, first + future)
