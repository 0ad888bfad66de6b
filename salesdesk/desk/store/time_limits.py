"""How long the store waits, in seconds. They are read at each use, so tests can shorten them."""

LOCK: float = 30
"""For the write lock."""
IDLE_TRANSACTION: float = 10
"""After this, a server ends a writer's transaction in which nothing happens."""
CONNECT: int = 4
"""For each of a server's addresses."""
SILENCE: float = 5
"""For an answer from a server that cannot be seen to be at work."""
STATUS_INTERVAL: float = 1
"""How often a server is asked why an answer takes long."""
