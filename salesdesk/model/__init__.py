"""Plain frozen data: the shop's parameters, its calendar, its orders and its quotes."""
