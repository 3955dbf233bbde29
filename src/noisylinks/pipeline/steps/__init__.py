"""One module a workflow step. Each has `run`, which loads, calls pure functions and saves."""
