"""Tells a job's size from a part's, such as 120 or M12."""

import re
from typing import Literal

from salesdesk.exchange.columns.layout import Columns
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.meanings import has_word, is_own_export
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.model.product import Product
from salesdesk.model.routes import ProductStep
from salesdesk.model.scenario import Scenario

_DIMENSION = re.compile(
    r"(?:m|dn|a|ø|⌀|#) ?\d.*|.*\d ?(?:[x×/] ?\d.*|mm|cm|in|inch|\"|kg)|x*[sml]|small|medium|large",
    re.IGNORECASE,
)
# A size this many times what the shop knows is no estimate that differs, but something else.
_DOUBTFUL, _CONTRADICTS, _IMPLAUSIBLE = 1.99, 4, 10


def judge_sizes(weighing: Weighing, columns: Columns) -> Literal["job", "part", "unclear"]:
    profile, scenario = weighing.profile(columns["size"]), weighing.scenario
    if not profile.cells or is_own_export(weighing.table.headings):
        return "job"
    if profile.share(lambda cell: _DIMENSION.fullmatch(tidy(cell))) >= 1 / 3:
        return "part"
    largest, implausible = _largest_size(scenario), profile.median > largest_likely_size(scenario)
    ratios = _ratios(weighing, columns)
    if 2 * sum(ratio > _CONTRADICTS for ratio in ratios) > len(ratios) and profile.median > largest:
        return "part" if implausible else "unclear"
    heading = weighing.table.headings[columns["size"]]
    differs = 2 * sum(ratio >= _DOUBTFUL for ratio in ratios) > len(ratios)
    vague = differs and "quantity" in columns and not has_word(heading, "JOB", "ORDER")
    return "unclear" if vague or (implausible and not ratios) else "job"


def largest_likely_size(scenario: Scenario) -> float:
    return _IMPLAUSIBLE * max(_largest_size(scenario), 2)


def _largest_size(scenario: Scenario) -> float:
    return max(size for each in scenario.classes for size, _ in each.sizes)


def _ratios(weighing: Weighing, columns: Columns) -> list[float]:
    """Each row's size, as a multiple of what its hours or its product imply."""
    scenario, ratios = weighing.scenario, []
    for row in weighing.table.top_rows:
        cells: dict[str, Cell] = {name: row[at] for name, at in columns.items() if at < len(row)}
        size, hours, quantity = (
            first_reading(cells.get(n, "")) for n in ("size", "hours", "quantity")
        )
        if (
            not hours
            and quantity
            and (product := scenario.find_product(tidy(cells.get("product", ""))))
        ):
            parts: list[Product | ProductStep] = [product, *product.steps]
            hours = sum(part.setup_hours + quantity * part.hours_each for part in parts)
        if size and hours:
            ratios.append(size / scenario.size_of(hours))
    return ratios
