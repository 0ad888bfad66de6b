"""The shop's on-time map and choice of congestion cost, kept in the desk for all its reps."""

from salesdesk.desk.store.database import Database
from salesdesk.desk.store.records import Records, documents
from salesdesk.model.checks import Frozen
from salesdesk.quoting.on_time_map import MapTable, keep_map, kept_map, map_name

_KEY = "on_time_map"


class _Stored(Frozen, frozen=True):
    name: str
    table: MapTable


_STORED = documents(_Stored)


def take_shared_map(records: Records) -> bool:
    """Into this computer's cache. False if the desk has none for its present parameters."""
    stored, scenario = records.get(_STORED, _KEY), records.scenario
    if stored is None or stored.name != map_name(scenario):
        return False
    if (own := kept_map(scenario)) is None or own.table != stored.table:
        keep_map(scenario, stored.table)
    return True


def share_map(database: Database, rep: str) -> None:
    """This computer's, unless a colleague was first. It is no action, so no undo meets it."""
    with database.writing(rep) as connection:
        records = Records(connection)
        if not take_shared_map(records) and (own := kept_map(records.scenario)):
            records.put(_STORED, _KEY, _Stored(map_name(records.scenario), own.table))
