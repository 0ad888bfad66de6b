"""Brings a desk of an earlier format up to date."""

from pathlib import Path

import sqlalchemy as sa

SCRIPTS = Path(__file__).parent


def upgrade(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    command.upgrade(config, "head")
