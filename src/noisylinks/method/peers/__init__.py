"""The kinds of peer term, one a module, and the reports that they are built from."""
