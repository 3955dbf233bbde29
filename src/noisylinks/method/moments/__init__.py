"""Peer terms, instruments and their cross-products by cluster."""
