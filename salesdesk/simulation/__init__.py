"""Simulating the shop under a quoting rule. Start from `runs`."""
