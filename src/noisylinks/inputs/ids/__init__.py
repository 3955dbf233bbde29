"""Ids, matched across tables that spell or store them differently."""
