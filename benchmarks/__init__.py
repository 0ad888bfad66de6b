import salesdesk.cli  # noqa: F401  It limits NumPy's threads, as in the app.
