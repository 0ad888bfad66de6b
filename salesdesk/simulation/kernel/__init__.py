"""The compiled event loops. Only the `layout` modules can be imported without importing numba."""
