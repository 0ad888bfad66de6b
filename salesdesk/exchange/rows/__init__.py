"""Rows to entries: an order, a quote or a stretch of work, each with its lines."""
