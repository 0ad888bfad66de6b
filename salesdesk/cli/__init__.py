"""The command line, one small module a command."""

import gc
import os

# Before NumPy is imported. Its matrices here are small, and while the simulator fills every core,
# its threads wait for each other with the GIL held, which stalls the window.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Reading a long book makes many records and no cycles. The default of 700 looks through all of
# memory for them again and again.
gc.set_threshold(50_000)
