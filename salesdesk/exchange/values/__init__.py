"""Cells to values: text, numbers, dates, units and statuses."""
