"""Steps that branch and have their own states, lines, deliveries and holds.

The records stay as they are, so the trail's earlier entries can still be undone. An order of an
earlier format is upgraded whenever it is read.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("trail", sa.Column("format", sa.Text, nullable=False, server_default=""))
    if op.get_bind().dialect.name == "postgresql":
        # Without a default, an older salesdesk that is still connected cannot store an action.
        op.alter_column("trail", "format", server_default=None)
