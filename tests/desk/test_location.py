import sys
from pathlib import Path

import pytest
import sqlalchemy as sa
from keyring.errors import KeyringLocked, NoKeyringError

from salesdesk import load_scenario
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.location import parse_location
from salesdesk.support.errors import InputError, OfflineError, StoreError


@pytest.fixture
def keyring(monkeypatch):
    kept = {}
    monkeypatch.delenv("PGPORT", raising=False)
    monkeypatch.setattr("keyring.set_password", lambda _, name, secret: kept.update({name: secret}))
    monkeypatch.setattr("keyring.get_password", lambda _, name: kept.get(name))
    return kept


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("postgresql://rep:hunter2@db:5/shop", "password"),
        ("postgres://rep@db:5/shop?password=hunter2", "password"),
        ("postgres://rep@db:5/shop?sslpassword=hunter2", "sslpassword"),
        ("postgres://rep@db:5/shop?SSLPASSWORD=old&SSLPASSWORD=hunter2", "sslpassword"),
        ("postgres://rep@db:5/shop?oauth_client_secret=hunter2", "oauth_client_secret"),
    ],
)
def test_a_secret_is_not_part_of_a_locations_text(url, name):
    location = parse_location(url)
    assert str(location) == "postgresql://rep@db:5/shop"
    assert "hunter2" not in repr(location)
    assert location.find_secrets() == {name: "hunter2"}


@pytest.mark.parametrize(
    "url",
    [
        "mysql://rep:hunter2@db/x",
        "postgresql://r:hunter2@x@db/x",
        "postgresql://r:hunter2",
        "host=db dbname=x password=hunter2",
    ],
)
def test_an_unusable_url_is_not_repeated(url):
    with pytest.raises(InputError) as refusal:
        parse_location(url)
    assert "hunter2" not in str(refusal.value)


def test_a_wrong_password_is_not_repeated(server_url):
    with pytest.raises(OfflineError, match="password authentication failed") as refusal:
        Desk.open(sa.make_url(server_url).set(password="hunter2").render_as_string(False))
    assert "hunter2" not in str(refusal.value)


def test_an_unknown_option_is_named(server_url):
    with pytest.raises(InputError, match='invalid connection option "sslmod"'):
        Desk.open(f"{server_url}?sslmod=require")


def test_a_saved_password_is_found_with_or_without_the_port_and_options(keyring):
    assert (
        parse_location("postgresql://rep:hunter2@db/shop?sslmode=require").remember_secrets()
        is None
    )
    # The name under which version 1.0 saved it too.
    assert list(keyring) == ["postgresql://rep@db:5432/shop"]
    for same in ("rep@db/shop", "rep@db:5432/shop", "rep@db/shop?sslmode=verify-full"):
        assert parse_location(f"postgres://{same}").find_secrets() == {"password": "hunter2"}
    for other in ("rep@db:5433/shop", "boss@db/shop", "rep@db/shop?host=elsewhere"):
        assert parse_location(f"postgres://{other}").find_secrets() == {}


def test_the_password_of_a_key_goes_to_the_keyring_too(keyring):
    location = parse_location("postgresql://rep:one@db/shop?sslkey=rep.key&sslpassword=two")
    assert location.remember_secrets() is None
    assert parse_location(str(location)).find_secrets() == {"password": "one", "sslpassword": "two"}


def test_a_keyring_that_raises_its_own_error_counts_as_none(monkeypatch):
    def fail(*_):
        raise type("error", (Exception,), {})(1312, "CredRead", "No logon session")

    monkeypatch.setattr("keyring.set_password", fail)
    monkeypatch.setattr("keyring.get_password", fail)
    assert (
        "could not be used" in parse_location("postgresql://r:hunter2@db/shop").remember_secrets()
    )
    assert parse_location("postgresql://rep@db/shop").find_secrets() == {}


@pytest.mark.parametrize(
    ("error", "said"), [(None, "turned off"), (KeyringLocked, "locked"), (NoKeyringError, "has no")]
)
def test_a_keyring_that_keeps_nothing_says_why(monkeypatch, error, said):
    def use(*_):
        if error:
            raise error

    monkeypatch.setattr("keyring.set_password", use)
    monkeypatch.setattr("keyring.get_password", use)
    assert said in parse_location("postgresql://rep:hunter2@db/shop").remember_secrets()


def test_a_password_that_is_locked_away_is_not_called_missing(server_url, monkeypatch):
    def locked(*_):
        raise KeyringLocked

    monkeypatch.setattr("keyring.get_password", locked)
    with pytest.raises(OfflineError, match="keyring is locked"):
        Desk.open(str(parse_location(server_url)))


@pytest.mark.parametrize(
    ("url", "options", "password"),
    [
        ("://r@a:1,b:2/shop", {"host": "a,b", "port": "1,2"}, None),
        ("://r@/shop?host=a:1&host=b:2", {"host": "a,b", "port": "1,2"}, None),
        ("://r@%2Frun%2Fpg/shop", {"host": "/run/pg"}, None),
        ("://r@/shop?host=/run/my%20pg&port=6", {"host": "/run/my pg", "port": "6"}, None),
        ("://r@[::1]:6/shop", {"host": "::1", "port": "6"}, None),
        ("://r:a+b@db/shop", {"host": "db"}, "a+b"),
        ("://db:6/shop?user=r&password=a+b@c", {"host": "db", "port": "6"}, "a+b@c"),
        ("+psycopg://r:a/b?c%40@db/shop", {"host": "db"}, "a/b?c@"),
    ],
)
def test_a_url_is_read_as_libpq_reads_it_and_its_text_reads_the_same(
    keyring, url, options, password
):
    location = parse_location(f"postgresql{url}")
    assert location.options == {"user": "r", "dbname": "shop", **options}
    assert location.find_secrets().get("password") == password
    assert parse_location(str(location)) == location


def test_a_certificate_whose_space_the_release_wrote_as_a_plus_is_found(tmp_path):
    (tmp_path / "our ca.crt").touch()
    location = parse_location(f"postgresql://db/shop?sslrootcert={tmp_path}/our+ca.crt")
    assert Path(location.options["sslrootcert"]) == tmp_path / "our ca.crt"


def test_the_second_of_two_hosts_is_tried(server_url, tmp_path):
    url = sa.make_url(server_url)
    hosts = f"host={tmp_path},{url.host}&port={url.port}"
    where = f"postgresql://{url.username}:{url.password}@/{url.database}?{hosts}"
    with Desk.create(where, load_scenario("sample")) as desk:
        assert desk.revision() == 1


def test_a_url_without_the_driver_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(StoreError, match="needs its driver"):
        parse_location("postgresql://rep@db/shop")
