"""Two-stage least squares on the moments: once, stacked, or for each resample."""
