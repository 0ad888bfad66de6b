"""Routes, steps and the other new optional fields of the records; role and action id in the trail.

The records are JSON and stay as they are, so the trail's earlier entries can still be undone.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name in ("role", "action_id"):
        op.add_column("trail", sa.Column(name, sa.Text, nullable=False, server_default=""))
        if op.get_bind().dialect.name == "postgresql":
            # Without a default, an older salesdesk that is still connected cannot store an action,
            # which would drop the new fields.
            op.alter_column("trail", name, server_default=None)
    op.create_index("ix_trail_action_id", "trail", ["action_id"])
