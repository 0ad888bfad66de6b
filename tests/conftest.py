import os
import uuid
from datetime import timedelta

import pytest

import salesdesk.cli  # noqa: F401  It limits NumPy's threads, as in the app.
from salesdesk.quoting.fcfs import solver
from salesdesk.quoting.on_time_map import USUAL_CHOICE
from salesdesk.simulation import congestion_choice
from salesdesk.simulation.result_cache import ResultCache
from salesdesk.support import machine_code
from tests.shops import MONDAY

os.environ["QT_QPA_PLATFORM"] = os.environ.get("SALESDESK_TEST_PLATFORM", "offscreen")
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"
SERVER = os.environ.get("SALESDESK_TEST_POSTGRESQL")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own folders."""
    monkeypatch.setenv("SALESDESK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True, scope="session")
def machine_code_cache(pytestconfig, tmp_path_factory):
    """Kernels are compiled once for all runs of the tests, and again when their source changes."""
    cache = getattr(pytestconfig, "cache", None)
    folder = cache.mkdir("kernels") if cache else tmp_path_factory.mktemp("kernels")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(machine_code, "cache_folder", lambda: folder)
        yield folder


_SOLVED = {}


@pytest.fixture(autouse=True)
def solved_once(request, monkeypatch):
    """Tests share the solver's results, since most shops take longer to solve than to test."""
    if request.node.get_closest_marker("solves_afresh"):
        return
    solve = solver._solve_centre

    def remembered(problem, roughly, progress):
        progress(0.0)
        if (problem, roughly) not in _SOLVED:
            _SOLVED[problem, roughly] = solve(problem, roughly, progress)
        return _SOLVED[problem, roughly]

    monkeypatch.setattr(solver, "_solve_centre", remembered)


@pytest.fixture(autouse=True)
def no_choosing(request, monkeypatch):
    """Simulating a shop of a test's own in order to choose for it would take seconds each time."""
    if not request.node.get_closest_marker("chooses"):
        monkeypatch.setattr(congestion_choice, "choose", lambda *_: USUAL_CHOICE)
        monkeypatch.setattr(congestion_choice, "_chosen", ResultCache(1))


@pytest.fixture(autouse=True)
def no_waiting_for_files(monkeypatch):
    monkeypatch.setattr("salesdesk.desk.link.guards.SETTLE_SECONDS", 0.0)


class Clock:
    """Stands still until it is moved."""

    def __init__(self):
        self.now = MONDAY

    def __call__(self):
        return self.now

    def advance(self, **length):
        self.now += timedelta(**length)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def server_admin():
    """A connection to the PostgreSQL server for tests."""
    if not SERVER:
        pytest.skip("no PostgreSQL server; set SALESDESK_TEST_POSTGRESQL to its URL")
    import psycopg

    with psycopg.connect(SERVER, autocommit=True) as connection:
        yield connection


@pytest.fixture
def server_url(server_admin):
    """An empty database of this test's own."""
    name = f"salesdesk_test_{uuid.uuid4().hex}"
    server_admin.execute(f"CREATE DATABASE {name}")
    yield f"{SERVER.rpartition('/')[0]}/{name}"
    server_admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def where(request, tmp_path):
    """A place for a new desk, on each database in turn."""
    if request.param == "sqlite":
        return str(tmp_path / "shop.desk")
    return request.getfixturevalue("server_url")


@pytest.fixture(scope="session")
def qapp():
    from salesdesk.ui.common.application import application

    return application()
