"""How often something happened, in groups along an axis, with 95% intervals."""

from dataclasses import dataclass

import numpy as np

from salesdesk.support.arrays import Bools, Floats

Z95 = 1.96
_MOST_GROUPS = 8
_SMALLEST_GROUP = 12


@dataclass(frozen=True, eq=False)
class Shares:
    at: Floats
    """Each group's mean on the axis."""
    share: Floats
    low: Floats
    high: Floats


def shares_by(positions: Floats, happened: Bools, edges: Floats | None = None) -> Shares:
    """Without `edges`, the groups are of about equal size. The intervals are Wilson's."""
    if not len(positions):
        return Shares(*np.zeros((4, 0)))
    if edges is None:
        wanted = min(max(len(positions) // _SMALLEST_GROUP, 1), _MOST_GROUPS)
        edges = np.quantile(positions, np.linspace(0, 1, wanted + 1)[1:-1])
    _, groups, counts = np.unique(
        np.searchsorted(edges, positions), return_inverse=True, return_counts=True
    )
    share, pull = np.bincount(groups, happened) / counts, Z95**2 / counts
    centre = (share + pull / 2) / (1 + pull)
    margin = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return Shares(np.bincount(groups, positions) / counts, share, centre - margin, centre + margin)
