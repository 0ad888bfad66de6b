"""The mathematics: lateness, the FCFS solver, H1 and H2, negotiation and risk."""
