"""The wizard that sets up a new shop in plain words."""
