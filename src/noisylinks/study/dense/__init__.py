"""One group's regressors and instruments from dense matrices, for the cross-check.

These are the formulas of docs/method.md as written. From the estimator they take only the sample
as it was fitted, the rates, and under a cap the weights of those who answered.
"""
