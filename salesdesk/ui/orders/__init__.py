"""The book as lists: orders, new dates, work lists and the weekly report."""
