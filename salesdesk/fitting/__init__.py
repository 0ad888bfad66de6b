"""What the history shows, and the parameters that it supports."""
