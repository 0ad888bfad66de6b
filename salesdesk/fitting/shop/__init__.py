"""The whole shop, as a production log shows it: work centres, machines, routes and waits."""
