"""The command line, one small module a command."""

import os

# Before NumPy is imported. Its matrices here are small, and while the simulator fills every core,
# its threads wait for each other with the GIL held, which stalls the window.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
