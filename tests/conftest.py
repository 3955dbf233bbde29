import os

# Tests run side by side, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["NOISYLINKS_OFFLINE"] = "1"
