"""The Desk page: the timeline, the quote, negotiation and corrections."""
