"""The paper's Monte Carlo design and its extensions. Nothing here knows a data set."""
