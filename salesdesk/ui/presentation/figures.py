"""The charts that the slides and the report share. `size` is that of their text."""

import numpy as np
from PySide6.QtCore import QRectF

from salesdesk.model.acceptance import lead_time_at
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.theme import class_colour
from salesdesk.ui.drawing.canvas import RIGHT, Canvas
from salesdesk.ui.drawing.chart import Chart
from salesdesk.ui.presentation.story import Story

_MOST_CURVES = 5


def patience_chart(canvas: Canvas, box: QRectF, story: Story, size: float) -> None:
    """The acceptance curves of the classes that bring most, cut by the one lead time."""
    scheme, classes = canvas.scheme, story.comparison.shop.classes
    largest = sorted(
        classes, key=lambda customer_class: -customer_class.arrival_rate * customer_class.revenue
    )[:_MOST_CURVES]
    shown = [
        (class_colour(story.comparison.shop, customer_class.name, scheme), customer_class)
        for customer_class in classes
        if customer_class in largest
    ]
    reach = 1.08 * max(story.wait, *(lead_time_at(k.acceptance, 0.02) for k in largest))
    legend = [(colour, customer_class.name) for colour, customer_class in shown]
    axis = tr("Working days (dashed: the wait until the promised day ends)")
    chart = Chart(
        canvas,
        box,
        reach,
        [1.0],
        percent,
        size,
        legend,
        axis if story.comparison.shop.time.whole_days else "",
    )
    days, x = np.linspace(0.0, reach, 200), chart.x(story.wait)
    ends = [chart.area.top() - 0.6 * size, chart.area.bottom()]
    canvas.line([x, x], ends, scheme.text, size / 9, dashed=True)
    for colour, customer_class in shown:
        chart.line(days, customer_class.acceptance.probability(days), colour, size / 4.5)
    for colour, customer_class in shown:
        y = chart.y(float(customer_class.acceptance.probability(story.wait)))
        canvas.dot(x, y, 0.58 * size, scheme.card)
        canvas.dot(x, y, 0.44 * size, colour)


def race_chart(
    canvas: Canvas, box: QRectF, story: Story, size: float, frame: int | None = None
) -> None:
    """Profit so far in the typical year: up to `frame`, or whole and with a legend."""
    found = story.comparison
    colours = [story.colour(rule, canvas.scheme) for rule in found.rules]
    legend = list(zip(colours, map(story.name, found.rules), strict=True)) if frame is None else []
    profits = np.array([each.profit for each in found.race])
    chart = Chart(canvas, box, found.desk.days, profits, story.money, size, legend)
    upto = slice(None if frame is None else frame + 1)
    for trace, colour in zip(found.race, colours, strict=True):
        days, profit = trace.days[upto], trace.profit[upto]
        chart.line(days, profit, colour, size / 5)
        canvas.dot(chart.x(days[-1]), chart.y(profit[-1]), 0.4 * size, colour)


def results_table(canvas: Canvas, box: QRectF, story: Story, size: float) -> None:
    """A row a rule: its profit a year as a bar, its on-time share and its win rate."""
    scheme, rules = canvas.scheme, story.comparison.rules
    top, width = box.top() + 1.9 * size, box.width()
    height = (box.bottom() - top) / len(rules)

    def cell(start: float, end: float, y: float) -> QRectF:
        return QRectF(box.left() + start * width, y, (end - start) * width, 1.6 * size)

    small = 0.82 * size
    canvas.text(cell(0.28, 0.7, box.top()), tr("Profit a year"), small, scheme.muted)
    canvas.text(cell(0.75, 0.86, box.top()), tr("On time"), small, scheme.muted, align=RIGHT)
    canvas.text(cell(0.86, 1, box.top()), tr("Inquiries won"), small, scheme.muted, align=RIGHT)
    means = [rule.profit.mean for rule in rules]
    most = max(*means, 1e-9)
    room = 0.48 - max(canvas.width_of(story.profit(r), size, bold=True) for r in rules) / width
    for index, (rule, mean) in enumerate(zip(rules, means, strict=True)):
        edge, bold = top + index * height, rule is story.comparison.desk
        y = edge + height / 2 - 0.6 * size
        canvas.line([box.left(), box.right()], [edge, edge], scheme.line, size / 22)
        canvas.text(cell(0, 0.27, y), story.name(rule), size, bold=bold)
        end = 0.28 + max(room, 0.05) * max(mean, 0.0) / most
        bar = cell(0.28, end, y).adjusted(0, -0.2 * size, 0, -0.2 * size)
        canvas.box(bar, story.colour(rule, scheme), size / 5)
        canvas.text(cell(end + 0.01, 0.78, y), story.profit(rule), size, bold=bold)
        on_time = percent(rule.on_time) if rule.delivered else "–"
        canvas.text(cell(0.78, 0.86, y), on_time, size, bold=bold, align=RIGHT)
        canvas.text(cell(0.86, 1, y), percent(rule.win_rate), size, bold=bold, align=RIGHT)
