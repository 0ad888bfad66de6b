"""The Insights page: what the history shows, and the parameters that it supports."""
