"""The paper's application: the Banerjee et al. archive, and specifications on it."""
