"""From the answers to the set-up wizard to a scenario, and whether a scenario is plausible."""
