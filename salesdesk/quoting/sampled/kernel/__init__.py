"""The compiled forecast. Only `layout` can be imported without importing numba."""
