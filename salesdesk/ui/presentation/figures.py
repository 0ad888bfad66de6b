"""The charts that the slides and the report share. `size` is that of their text."""

import numpy as np
from PySide6.QtCore import QRectF

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import chance, percent
from salesdesk.ui.common.theme import class_colour
from salesdesk.ui.drawing.canvas import RIGHT, Canvas
from salesdesk.ui.drawing.chart import Chart
from salesdesk.ui.presentation.story import Story

_MOST_CURVES, _MOST_CLASS_COLUMNS = 5, 4
# As shares of the table's width.
_NAMES, _COLUMN = 0.3, 0.085


def patience_chart(canvas: Canvas, box: QRectF, story: Story, size: float) -> None:
    """The acceptance curves of the classes that bring most, each cut by its lead time."""
    scheme, shop = canvas.scheme, story.comparison.shop
    classes = largest_classes(shop, _MOST_CURVES)
    shown = [(class_colour(shop, each.name, scheme), each) for each in classes]
    waits = {each.name: wait for each in classes if (wait := story.wait(each.name)) is not None}
    reach = 1.08 * max([*waits.values(), *(lead_time_at(k.acceptance, 0.02) for k in classes)])
    legend = [(colour, customer_class.name) for colour, customer_class in shown]
    chart = Chart(canvas, box, reach, [1.0], percent, size, legend, story.wait_axis)
    days, ends = np.linspace(0.0, reach, 200), [chart.area.top() - 0.6 * size, chart.area.bottom()]
    for x in map(chart.x, set(waits.values())):
        canvas.line([x, x], ends, scheme.text, size / 9, dashed=True)
    for colour, customer_class in shown:
        chart.line(days, customer_class.chance_of_order(days), colour, size / 4.5)
    for colour, customer_class in shown:
        if (wait := waits.get(customer_class.name)) is not None:
            x, y = chart.x(wait), chart.y(float(customer_class.chance_of_order(wait)))
            canvas.dot(x, y, 0.58 * size, scheme.card)
            canvas.dot(x, y, 0.44 * size, colour)


def race_chart(
    canvas: Canvas, box: QRectF, story: Story, size: float, frame: int | None = None
) -> None:
    """The margin so far in the typical year: up to `frame`, or whole and with a legend."""
    found = story.comparison
    colours = [story.colour(rule, canvas.scheme) for rule in found.racers]
    legend = list(zip(colours, map(story.name, found.racers), strict=True)) if frame is None else []
    profits = np.array([each.profit for each in found.race])
    chart = Chart(canvas, box, found.desk.days, profits, story.money, size, legend)
    upto = slice(None if frame is None else frame + 1)
    for trace, colour in zip(found.race, colours, strict=True):
        days, profit = trace.days[upto], trace.profit[upto]
        chart.line(days, profit, colour, size / 5)
        canvas.dot(chart.x(days[-1]), chart.y(profit[-1]), 0.4 * size, colour)


def results_table(canvas: Canvas, box: QRectF, story: Story, size: float) -> None:
    """A row a rule: its margin a year as a bar, the desk's lead, and who is served on time."""
    scheme, found, small = canvas.scheme, story.comparison, 0.8 * size
    rules, top, width = found.rules, box.top() + 2.6 * size, box.width()
    height = (box.bottom() - top) / len(rules)
    classes = [each.name for each in largest_classes(found.shop, _MOST_CLASS_COLUMNS)]
    service = 1 - _COLUMN * (len(classes) + 1)
    lead = service - 0.11

    def cell(start: float, end: float, y: float) -> QRectF:
        return QRectF(box.left() + start * width, y - 0.7 * size, (end - start) * width, 1.4 * size)

    def columns(y: float, texts: list[str], size: float, ink: str, bold: bool = False) -> None:
        edges = [lead, *(service + n * _COLUMN for n in range(len(texts)))]
        for start, end, text in zip(edges, edges[1:], texts, strict=False):
            canvas.one_line(cell(start + 0.005, end, y), text, size, ink, bold=bold, align=RIGHT)

    upper, lower = box.top() + 0.6 * size, box.top() + 1.7 * size
    canvas.one_line(cell(_NAMES, lead, lower), tr("Margin a year"), small, scheme.muted)
    columns(
        upper,
        [tr("The desk"), *[tr("On time")] * len(classes), tr("Inquiries")],
        small,
        scheme.muted,
    )
    columns(lower, [tr("against it"), *classes, tr("won")], small, scheme.muted)
    most = max(*(rule.profit.mean for rule in rules), 1e-9)
    widest = max(canvas.width_of(story.margin(rule), size, bold=True) for rule in rules) / width
    room = max(lead - _NAMES - widest - 0.01, 0.0)
    for index, rule in enumerate(rules):
        edge, bold, constants = top + index * height, rule is found.desk, story.constants(rule)
        y = edge + height / 2
        canvas.line([box.left(), box.right()], [edge, edge], scheme.line, size / 22)
        name = cell(0, _NAMES - 0.01, y - (0.5 * size if constants else 0))
        canvas.one_line(name, story.name(rule), size, bold=bold)
        canvas.one_line(name.translated(0, 1.05 * size), constants, 0.74 * size, scheme.muted)
        end = _NAMES + room * max(rule.profit.mean, 0.0) / most
        canvas.box(cell(_NAMES, end, y), story.colour(rule, scheme), size / 5)
        canvas.one_line(cell(end + 0.008, lead + 0.01, y), story.margin(rule), size, bold=bold)
        served = (rule.classes[name] for name in classes)
        on_time = [chance(each.on_time) if each.delivered else "–" for each in served]
        columns(y, [story.lead_over(rule), *on_time, percent(rule.win_rate)], size, "", bold)


def largest_classes(shop: Scenario, most: int) -> list[CustomerClass]:
    """Those whose inquiries would bring most, in the shop's own order."""
    ranked = sorted(shop.classes, key=lambda each: -each.order_rate * each.revenue)[:most]
    return [each for each in shop.classes if each in ranked]
