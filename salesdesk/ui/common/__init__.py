"""What every page uses: the session, background work, the look, and shared widgets."""
