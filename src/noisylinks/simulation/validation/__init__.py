"""The validation study: every estimator and option on samples whose true effects are known."""
