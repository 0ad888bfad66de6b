"""The training game and the demonstration. Both run on a simulated clock, without a store."""
