"""The Quotes page and the quote document."""
