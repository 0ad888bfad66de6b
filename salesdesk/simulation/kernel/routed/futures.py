"""What the rules may believe about the steps' times, and what those cost in congestion."""

from salesdesk.quoting.sampled.kernel.draws import remaining_days
from salesdesk.quoting.sampled.kernel.layout import WAIT, Search
from salesdesk.simulation.kernel.routed.layout import Congestion, Floor, Routes
from salesdesk.support.arrays import Floats, Ints, Record, Records
from salesdesk.support.compiling import jit, llvm_inline


@llvm_inline
def draw(routes: Routes, time: Record, work: Record, step: int, future: int, now: float) -> float:
    """What remains of a step. `time` is room to work in."""
    planned = routes.times[work["planned"]]
    time["shape"], time["scale"] = planned["shape"], planned["scale"]
    time["jobs"], time["job_days"] = planned["jobs"], planned["job_days"]
    time["rest_shape"], time["elapsed"] = planned["rest_shape"], work["age"]
    time["seed"] = (int(now * 2.0**20) << 18) + step
    return remaining_days(time, routes.job_table, future)


@jit
def draw_futures(
    routes: Routes,
    congestion: Congestion,
    floor: Floor,
    steps: Records,
    rows: Ints,
    new_first: int,
    time: Record,
    search: Search,
    now: float,
) -> float:
    """Fill the search's futures. Gives the inquiry's congestion cost."""
    count = len(search.futures)
    for centre in congestion.centres:
        centre["work_left"] = centre["new_work"] = 0.0
    for step in range(len(steps)):
        work, kept = floor.work[rows[step]], floor.draws[rows[step]]
        age, total = work["age"], 0.0
        futures = search.futures if step < new_first else search.new_futures
        column = step if step < new_first else step - new_first
        for future in range(count):
            # A draw that the step has not yet outlasted is still a fair one.
            if step >= new_first or kept[future] < age:
                kept[future] = age + draw(routes, time, work, step, future, now)
            futures[future, column] = kept[future] - age
            total += kept[future] - age
        if steps[step]["centre"] != WAIT:
            centre = congestion.centres[steps[step]["centre"]]
            days = total / count if age > 0 else routes.mean_days[work["planned"]]
            centre["work_left"] += days * (step < new_first)
            centre["new_work"] += days * (step >= new_first)
    crews, centres = congestion.operators.shape
    for crew in range(crews):
        own = congestion.centres[centres + crew]
        for index in range(centres):
            operators, centre = congestion.operators[crew, index], congestion.centres[index]
            own["work_left"] += operators * centre["work_left"]
            own["new_work"] += operators * centre["new_work"]
    cost = 0.0
    for centre in congestion.centres:
        before = _value(congestion.values, centre, centre["work_left"])
        after = _value(congestion.values, centre, centre["work_left"] + centre["new_work"])
        cost += max(before - after, 0.0)
    return congestion.weight * cost


@jit
def _value(values: Floats, centre: Record, days: float) -> float:
    """w(k), as `CentreValues` interpolates it."""
    jobs = max(days - centre["head_start"], 0.0) / centre["job_days"]
    last = centre["last"] - centre["first"]
    below = min(int(jobs), last - 1)
    low, high = values[centre["first"] + below], values[centre["first"] + below + 1]
    forgone = max(jobs - last, 0.0) * centre["job_profit"]
    return float(low + (min(jobs, last) - below) * (high - low) - forgone)
