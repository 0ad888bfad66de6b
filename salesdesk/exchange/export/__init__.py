"""The book and the history as CSV or XLSX."""
