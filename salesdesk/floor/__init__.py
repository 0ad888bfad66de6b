"""The shop floor as it changes: which step starts where and when, and what follows its end."""
