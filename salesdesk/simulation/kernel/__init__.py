"""The compiled event loop. Only `layout` can be imported without importing numba."""
