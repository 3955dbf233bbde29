"""Who stays in the network, their roles and clusters, and the regressors."""
