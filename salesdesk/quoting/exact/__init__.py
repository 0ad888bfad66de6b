"""The exact forecaster, for plain jobs on one machine."""
