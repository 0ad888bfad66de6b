"""Sets what a file says against what the desk holds, and stores the difference."""
