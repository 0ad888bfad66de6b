"""The What-if page: simulations of a copy of the shop."""
