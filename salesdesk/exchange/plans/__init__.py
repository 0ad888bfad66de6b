"""Entries to a plan: what an import would do to a desk."""
