"""The main window: navigation, menus, choosing a desk, and help."""
