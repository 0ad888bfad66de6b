"""Signs that a shop's figures were mistyped or misunderstood."""

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.loads import offered_loads, resource_names
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr

# The load counts orders that a long lead time would lose. So somewhat over 100% is usual.
HIGHEST_LOAD = 2.0
LOWEST_LOAD = 0.3
_HARDLY_ANYONE = 0.05


def doubts(scenario: Scenario) -> list[str]:
    """One sentence or two for each, with what to check."""
    return [*_load_doubts(scenario), *_patience_doubts(scenario)]


def days_in_empty_shop(scenario: Scenario, class_name: str) -> float:
    """For the class's smallest order on its quickest route, waits and transit included."""
    size = min(size for size, _ in scenario.customer_class(class_name).size_mix)
    routes = (scenario.route_steps(route, size) for route, _ in scenario.route_mix(class_name))
    return min(map(scenario.longest_path, routes), default=size * scenario.processing.mean)


def _load_doubts(scenario: Scenario) -> list[str]:
    loads, found = offered_loads(scenario).tolist(), []
    for name, load in zip(resource_names(scenario), loads, strict=True):
        if load > HIGHEST_LOAD:
            message = tr(
                "“{centre}” is asked for {load:.1f} times the work that it can do, so the desk "
                "would decline most of it. Check the machines, the hours, the inquiries and how "
                "many of those are won."
            )
        elif load == max(loads) < LOWEST_LOAD and load:
            message = tr(
                "Even the busiest centre, “{centre}”, would stand idle {idle:.0%} of the time. "
                "If your work does queue, check the hours and the inquiries."
            )
        elif not load:
            message = tr("No class of customer sends work to “{centre}”.")
        else:
            continue
        found.append(message.format(centre=name, load=load, idle=1 - load))
    return found


def _patience_doubts(scenario: Scenario) -> list[str]:
    message = tr(
        "Hardly any “{name}” customer would order: with no queue at all an order takes {days:.1f} "
        "working days, and few wait more than {patience:.1f}."
    )
    return [
        message.format(name=each.name, days=days, patience=patience)
        for each in scenario.classes
        if (days := days_in_empty_shop(scenario, each.name))
        > (patience := lead_time_at(each.acceptance, _HARDLY_ANYONE))
    ]
