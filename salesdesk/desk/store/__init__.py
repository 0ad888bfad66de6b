"""Keeping a desk in SQLite or PostgreSQL."""
