"""A shop whose rare huge orders keep a constant lead time from being as punctual as H2."""

UNEVEN_SHOP = """
format = 1
name = "Uneven"

[processing]
distribution = "gamma"
mean = 1
cv = 0.4

[[classes]]
name = "rush"
arrival_rate = 0.3
revenue = 3000
late_cost = 2000
acceptance = { shape = "linear", sure_until = 1, gone_at = 10 }
sizes = [[1, 0.9], [200, 0.1]]
"""
