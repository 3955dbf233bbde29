"""The paper's Monte Carlo design, its extensions, and the synthetic archive."""
