"""The loop for a shop with routes. It is compiled apart, so one machine never waits for it."""
