"""A formula, turned into columns. Start at `parsing`, and end at `model_matrix`."""
