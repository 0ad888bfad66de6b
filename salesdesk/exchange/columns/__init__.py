"""Columns to fields: what each column means."""
