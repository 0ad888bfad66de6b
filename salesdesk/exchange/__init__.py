"""Spreadsheets in and out.

A file becomes a `Table` of cells. With the user's `Choices` that becomes a `Reading` of typed
entries, and against what a desk holds already, a `Plan` of records to store.
"""
