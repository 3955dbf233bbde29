"""The first step: the rates of false and missed links."""
