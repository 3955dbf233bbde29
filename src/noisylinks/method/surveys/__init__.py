"""Who reported what, and whose outcome is unknown. None of this is in the paper."""
