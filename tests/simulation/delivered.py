"""The chances that the desk shows, against the shares delivered on time."""

from salesdesk.quoting.on_time_map import kept_map
from salesdesk.simulation.on_time_fit import shown_chances

BANDS = {"80-90": (0.8, 0.9), "90-97": (0.9, 0.97), "above 97": (0.97, 1.0)}


def gaps_by_class(outcome):
    """Shown at booking less delivered."""
    seen, shown = _observed(outcome, at_booking=True)
    return {
        name: shown[seen["class"] == index].mean() - figures.on_time
        for index, (name, figures) in enumerate(outcome.classes.items())
    }


def gaps_by_band(outcome, at_booking, fewest):
    """Shown less delivered, in the bands with enough orders to tell."""
    seen, shown = _observed(outcome, at_booking)
    within = {name: (low <= shown) & (shown < high) for name, (low, high) in BANDS.items()}
    return {
        name: shown[band].mean() - seen["on_time"][band].mean()
        for name, band in within.items()
        if band.sum() >= fewest
    }


def _observed(outcome, at_booking):
    seen = outcome.observations[outcome.observations["as_quoted"] == at_booking]
    return seen, shown_chances(outcome, seen, kept_map(outcome.rule.adopted_by(outcome.scenario)))
