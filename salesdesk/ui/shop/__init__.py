"""The Shop page: every parameter, and the policy that follows from them."""
