"""The first-come-first-served problem of each work centre, which prices congestion."""
