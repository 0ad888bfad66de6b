import subprocess
from contextlib import suppress

import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.desk.desk import Desk
from salesdesk.quoting.on_time_map import kept_map
from salesdesk.support import folders, machine_code
from salesdesk.support.progress import Cancelled
from salesdesk.ui.common import parameters
from salesdesk.ui.common.on_time_fitting import fit_elsewhere


def test_changed_parameters_get_their_map_in_the_background_and_keep_it(
    qtbot, open_session, clock, monkeypatch, tmp_path
):
    # The other process then need not compile what this one has.
    (machine_code.cache_folder() / "compiled").mkdir(exist_ok=True)
    with suppress(OSError):
        (folders.cache_folder() / "compiled").symlink_to(machine_code.cache_folder() / "compiled")
    monkeypatch.setattr(parameters, "FIT_AFTER_MILLISECONDS", 0)
    session = open_session(Desk.create(tmp_path / "a.desk", load_scenario("case1"), clock))
    assert session.solution.on_time_map
    session.parameters.propose(replace(session.scenario, congestion_weight=0.9))
    qtbot.waitUntil(lambda: session.scenario.congestion_weight == 0.9, timeout=60_000)
    assert session.solution.on_time_map is None
    assert not session.parameters.busy
    qtbot.waitUntil(lambda: session.solution.on_time_map is not None, timeout=400_000)
    assert session.solution.on_time_map == kept_map(session.scenario)


def test_cancelling_ends_the_process(session, monkeypatch):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[0]
    )

    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        fit_elsewhere(replace(session.scenario, congestion_weight=0.9), cancel)
    assert started[0].returncode is not None
