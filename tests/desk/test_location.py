import pytest
import sqlalchemy as sa

from salesdesk.desk.desk import Desk
from salesdesk.desk.store.location import parse_location
from salesdesk.support.errors import InputError, OfflineError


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
    assert parse_location("postgresql://rep:hunter2@db/shop?sslmode=require").remember_secrets()
    # The name under which version 1.0 saved it too.
    assert list(keyring) == ["postgresql://rep@db:5432/shop"]
    for same in ("rep@db/shop", "rep@db:5432/shop", "rep@db/shop?sslmode=verify-full"):
        assert parse_location(f"postgres://{same}").find_secrets() == {"password": "hunter2"}
    for other in ("rep@db:5433/shop", "boss@db/shop", "rep@db/shop?host=elsewhere"):
        assert parse_location(f"postgres://{other}").find_secrets() == {}


def test_the_password_of_a_key_goes_to_the_keyring_too(keyring):
    location = parse_location("postgresql://rep:one@db/shop?sslkey=rep.key&sslpassword=two")
    assert location.remember_secrets()
    assert parse_location(str(location)).find_secrets() == {"password": "one", "sslpassword": "two"}


def test_a_keyring_that_raises_its_own_error_counts_as_none(monkeypatch):
    def fail(*_):
        raise type("error", (Exception,), {})(1312, "CredRead", "No logon session")

    monkeypatch.setattr("keyring.set_password", fail)
    monkeypatch.setattr("keyring.get_password", fail)
    assert not parse_location("postgresql://rep:hunter2@db/shop").remember_secrets()
    assert parse_location("postgresql://rep@db/shop").find_secrets() == {}
