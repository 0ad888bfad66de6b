"""Spreadsheets in and out.

An import has four stages, with a folder each. `tables` makes a file into a `Table` of cells.
`columns` finds its `Layout`, and `rows` makes that a `Reading` of entries, with the help of
`values`. `plans` sets those against what a desk holds, as a `Plan` of records to store.
"""
