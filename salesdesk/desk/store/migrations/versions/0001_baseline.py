"""The first format. New desks are made from schema.py, so there is nothing to upgrade from."""

revision = "0001"
down_revision = None


def upgrade() -> None:
    pass
